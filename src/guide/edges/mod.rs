//! Fitting drawn curves to a picture's edges. The interface is in domain units, and the work in the map's texels.

pub mod checks;
mod map;
mod polyline;
mod relax;
mod scissors;
mod search;
mod snake;
#[cfg(test)]
mod tests;

pub use map::{EdgeMap, tensors};
pub use scissors::scissors;
pub use snake::snake;
