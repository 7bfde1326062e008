//! The stages in order, and their cache.

mod bench;
mod cache;
mod engine;
mod job;
mod on_device;
mod stages;
#[cfg(test)]
mod tests;

pub use bench::Timings;
pub use engine::{Engine, devices};
pub use job::{Morph, Source, fitted};
pub use on_device::DeviceImage;
pub use stages::Stages;

pub use crate::prepare::PathGrids as Correspondence;
pub use crate::render::{Rates, copy_placed, untouched_input};
