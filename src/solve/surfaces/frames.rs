//! Both frames at one size, and how unlike two of their colours are.

use glam::{UVec2, Vec2, Vec4};

use crate::picture::{Raster, is_inside};

/// Colours this far apart have nothing to do with each other, beside their noise.
const UNLIKE: f32 = 0.035;
/// An edge may be off by this many pixels and still match.
const SLIP: f32 = 0.35;
/// The mismatch of a place that has left the frame, and can be compared with nothing.
const UNKNOWN: f32 = 0.3;

/// Luma and two chromas, with the steepness around each pixel in the fourth channel.
pub struct FramePair {
    pub pictures: [Raster<Vec4>; 2],
}

fn with_steepness(picture: &Raster<Vec4>) -> Raster<Vec4> {
    let (width, values) = (picture.size.x as usize, &picture.values);
    Raster::new(picture.size, |index, _| {
        let change = |step: usize| {
            (values[(index + step).min(values.len() - 1)] - values[index.saturating_sub(step)]).with_w(0.0)
        };
        values[index].with_w(0.5 * (change(1).length_squared() + change(width).length_squared()).sqrt())
    })
}

impl FramePair {
    /// From the finest size by halves, down to about `coarsest` pixels across.
    pub fn pyramid(pictures: [&Raster<Vec4>; 2], coarsest: u32) -> Vec<Self> {
        let mut levels = vec![Self { pictures: pictures.map(with_steepness) }];
        while let Some(finer) = levels.last().filter(|finer| finer.size().max_element() > coarsest) {
            levels.push(Self { pictures: finer.pictures.each_ref().map(|picture| with_steepness(&picture.halved())) });
        }
        levels
    }

    pub fn size(&self) -> UVec2 {
        self.pictures[0].size
    }

    /// What each frame has at a halfway place.
    #[inline(always)]
    pub fn seen(&self, place: Vec2, v: Vec2) -> [Vec4; 2] {
        [self.pictures[0].at(place - v), self.pictures[1].at(place + v)]
    }

    #[inline(always)]
    pub fn mismatch_at(&self, place: Vec2, v: Vec2) -> f32 {
        if is_inside(place - v) && is_inside(place + v) { mismatch(self.seen(place, v)) } else { UNKNOWN }
    }
}

/// From 0 for the same colour to 1 for unrelated ones.
#[inline(always)]
pub fn mismatch([first, second]: [Vec4; 2]) -> f32 {
    ((second - first).with_w(0.0).length() / (UNLIKE + SLIP * first.w.min(second.w))).min(1.0)
}
