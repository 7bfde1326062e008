//! The two pretrained networks, their files, and the few operators that both are written in.

pub mod algebra;
mod attention;
pub mod dino;
mod disk_cache;
mod inference;
mod layers;
pub mod location;
mod model;
pub mod sam;
#[cfg(test)]
mod tests;
pub mod weights;

pub use dino::Dino;
pub use disk_cache::{Arrays, DiskCache, DiskKey};
pub use inference::Features;
pub use model::{Model, Models, Stamp};
pub use sam::Sam;

use glam::Vec3;

/// The mean and the deviation of the pictures that both networks learnt from.
pub const MEAN: Vec3 = Vec3::new(0.485, 0.456, 0.406);
pub const DEVIATION: Vec3 = Vec3::new(0.229, 0.224, 0.225);
