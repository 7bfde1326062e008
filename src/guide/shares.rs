//! Places from 0 to 1 across a picture, as face trackers give them.

use glam::{DVec2, UVec2};

use crate::picture::PixelPoint;

/// How far from the picture's middle a share may lie. Trackers guess at what is out of the frame, such as a sitter's feet.
const FARTHEST: f64 = 4.5;
/// The same, for at least half of them.
const NEAR: f64 = 1.0;

/// A place as a file has it.
#[derive(Clone, Copy)]
pub struct StatedPlace {
    pub line: usize,
    pub place: DVec2,
}

/// Nobody means fractions that crowd into a picture's first pixel as pixels. An error if a few do not join them.
pub fn are_shares(marks: &[StatedPlace]) -> Result<bool, String> {
    let is_within = |mark: &StatedPlace, reach: f64| (mark.place - 0.5).abs().max_element() <= reach;
    let near = marks.iter().filter(|mark| is_within(mark, NEAR));
    let fractions = near.clone().filter(|mark| mark.place.fract() != DVec2::ZERO).count();
    match marks.iter().find(|mark| !is_within(mark, FARTHEST)) {
        None => Ok(fractions > 0 && (2 * near.count() >= marks.len() || fractions > 2)),
        Some(far) if fractions > 2 && 2 * fractions > marks.len() => {
            Err(format!("line {} seems to be in pixels, and most others in shares from 0 to 1", far.line))
        }
        Some(_) => Ok(false),
    }
}

/// Shares run from the picture's top left edge to its bottom right one.
pub fn in_pixels(marks: &[StatedPlace], are_shares: bool, size: Option<UVec2>) -> Result<Vec<PixelPoint>, String> {
    let (scale, shift) = match size {
        _ if !are_shares => (DVec2::ONE, 0.0),
        Some(size) => (size.as_dvec2(), 0.5),
        None => {
            return Err("its places are shares of a picture's size, from 0 to 1, and there is no picture here: \
                        give it to a command that reads the pictures"
                .to_owned());
        }
    };
    Ok(marks.iter().map(|mark| PixelPoint(mark.place * scale - shift)).collect())
}
