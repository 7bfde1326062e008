//! Colour and shape, each split into a low and a high band (section 4 of Liao et al. 2016).

pub mod checks;
mod color;
mod crests;
mod shape;
mod smooth;
mod spread;
#[cfg(test)]
mod tests;
mod trace;

pub use color::ColorBands;
pub use shape::ShapeBands;
