//! A blend of many pictures, by weights for shape and for colour. docs/developers/method.md gives the method.

mod average;
mod carried;
mod carrying;
mod correspondence;
mod job;
mod landmarks;
mod maps;
mod matching;
mod member;
mod playback;
mod points;
mod reel;
mod requests;
mod roster;
mod stages;
mod subjects;
mod surroundings;
#[cfg(test)]
mod tests;
mod view;
mod weights;

pub use self::correspondence::Correspondence;
pub use self::job::{Blend, BlendInput};
pub use self::landmarks::read_landmarks;
pub use self::playback::{BlendPlayback, anchors_around};
pub use self::points::{Feature, PointKeys, Points};
pub use self::reel::{BlendFootage, VisitBlend};
pub use self::surroundings::BlendSurroundings;
pub use self::weights::{Weights, shares};
pub use crate::render::MOST_PICTURES;
use crate::settings::{CONTROLS, Control};

/// The controls that a blend obeys.
pub fn controls() -> impl Iterator<Item = &'static Control> {
    const IDS: [&str; 19] = [
        "subject",
        "holdFraming",
        "preset",
        "meaning",
        "quality",
        "stiffness",
        "matchColor",
        "guideStrength",
        "exactGuides",
        "pin",
        "followFootage",
        "solveEvery",
        "maskChannel",
        "filter",
        "prefilter",
        "mix",
        "invertMask",
        "inputEncoding",
        "fit",
    ];
    CONTROLS.iter().filter(|control| IDS.contains(&control.id))
}
