//! The stages in order, and their cache.

mod bench;
pub mod blend;
mod cache;
mod engine;
mod exposure;
mod field_file;
mod footage;
mod given;
mod job;
mod matte;
mod on_device;
mod stages;
#[cfg(test)]
mod tests;

pub use bench::Timings;
pub use engine::{Engine, devices};
pub use exposure::Exposure;
pub use footage::{Footage, Shot, Step, Visit, anchors_around};
pub use given::GivenFields;
pub use job::{Morph, Source, fitted};
pub use matte::Matte;
pub use on_device::DeviceImage;
pub use stages::{NOTHING_TO_SUGGEST, PlateLoader, SUGGESTED_PAIRS, Stages, Survey};

pub use crate::render::{Rates, copy_placed, curves as rate_curves, gallery};
