mod motion;
mod steps;
