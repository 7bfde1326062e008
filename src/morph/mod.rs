//! The stages in order, and their cache.

mod bench;
pub mod blend;
mod cache;
pub mod checks;
mod drift;
mod engine;
mod exposure;
mod field_file;
mod footage;
mod given;
mod job;
mod kept;
mod matte;
mod nearby_sets;
mod on_device;
mod picture_file;
mod plan;
mod remembered;
mod requests;
mod source;
mod stage;
mod stages;
#[cfg(test)]
mod tests;
mod trail;

pub use bench::Timings;
pub use engine::{Engine, devices};
pub use exposure::Exposure;
pub use field_file::FieldFile;
pub use footage::{
    Alone, ENDLESS, FollowedPlaces, Footage, LONGEST_FREEZE, Need, Playback, Shot, Surroundings, TrackingStep, Visit,
    anchors_around, ends_of, keys_around, reach_of_subject,
};
pub use job::{Morph, fitted};
pub use matte::Matte;
pub use on_device::DeviceImage;
pub use plan::Verdict;
pub use remembered::Remembered;
pub use source::Source;
pub use stage::PlateLoader;
pub use stages::{MatchProblem, NOTHING_TO_SUGGEST, OPPOSITE, SUGGESTED_PAIRS, Stages, Survey};
pub use trail::Trail;

pub use crate::render::{Rates, Spread, copy_placed, curves as rate_curves, gallery, letters, marks};
