//! Telling the keyframes that tracking has set from the artist's own.

use std::collections::BTreeSet;

use glam::DVec2;

use super::names::TRACKED_MARKS;
use super::pairs::{self, End};
use super::parameters::Parameters;
use crate::guide::Side;

/// Tracked places are whole numbers of this many parts of a pixel, so a host that stores them roughly changes no mark.
pub const PIXEL_PARTS: f64 = 256.0;

/// Stored in projects, so it never changes.
fn mark(end: End, frame: f64, place: DVec2) -> String {
    let parts = (place * PIXEL_PARTS).round().as_i64vec2();
    let described = format!("{} {frame} {} {}", end.id(), parts.x, parts.y);
    format!("{:08x}", xxhash_rust::xxh3::xxh3_64(described.as_bytes()) as u32)
}

/// A mark for each keyframe that tracking has set. Any other is the artist's, and so is one that has since been moved.
pub struct TrackedMarks(BTreeSet<String>);

impl TrackedMarks {
    pub fn read(parameters: Parameters) -> Self {
        let text = parameters.params.get::<String>(TRACKED_MARKS.id, 0.0).unwrap_or_default();
        Self(text.split_whitespace().map(str::to_owned).collect())
    }

    pub fn holds(&self, end: End, frame: f64, place: DVec2) -> bool {
        self.0.contains(&mark(end, frame, place))
    }

    /// Marks of keyframes that are gone are dropped meanwhile.
    pub fn add(parameters: Parameters, keys: Vec<(End, f64, DVec2)>) {
        let (Self(mut marks), params) = (Self::read(parameters), parameters.params);
        marks.extend(keys.into_iter().map(|(end, frame, place)| mark(end, frame, place)));
        let of_end = |end: End| {
            let frames = params.key_times(&end.id()).into_iter();
            frames.filter_map(move |frame| Some(mark(end, frame, params.get(&end.id(), frame)?)))
        };
        let standing = pairs::with_parameters().flat_map(|slot| Side::BOTH.map(|side| slot.end(side))).flat_map(of_end);
        parameters
            .set_text(TRACKED_MARKS, standing.filter(|own| marks.contains(own)).collect::<Vec<String>>().join(" "));
    }
}
