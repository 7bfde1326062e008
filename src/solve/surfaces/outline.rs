//! Which halfway places belong to a surface that lies in front of what has been found so far.
//!
//! A place is the surface's if it matches under the surface's motion, and neither of its ends is explained otherwise.
//! The background beside it fails one test or the other, even where one frame hides it.

use glam::{Vec2, Vec4};

use super::frames::{FramePair, mismatch};
use super::labels;
use super::motion::SurfaceMotion;
use crate::picture::{Raster, is_inside};

/// What a pixel of outline costs where there is no edge, in whole mismatches.
const OUTLINE_COST: f32 = 3.0;
/// The share of that which is left on a clear edge, and the contrast that makes one.
const ON_EDGE: f32 = 0.2;
const CLEAR_EDGE: f32 = 0.03;
/// Where either motion would do, as on a blank wall, the surface stays small.
const RELUCTANCE: f32 = 0.04;
/// What counts of an end that is unexplained while the other is not, as where a flat thing overlaps its own last place.
const ONE_END: f32 = 0.25;
/// A face changes between frames as no set does, so its own mismatch counts no more than this.
const WORST: f32 = 0.6;
/// A hole is real if it is this large, as a share of the frame, or if its pixels lean this far to what is behind.
const LARGE_HOLE: f32 = 0.01;
const CLEAR_HOLE: f32 = 0.4;
/// In pixels of a rough mask.
const NEAR_EDGE: usize = 3;

pub struct SurfaceOutline {
    /// 1 on the surface and 0 beside it.
    pub mask: Raster<f32>,
    /// The mismatch that it does away with, less the cost of its outline, as a share of the frame.
    pub gain: f32,
}

/// What is known of each frame, by its side and a place in it, before a surface is outlined.
pub trait SurfaceClues: Sync {
    /// The mismatch under all that lies behind.
    fn unexplained(&self, side: usize, place: Vec2) -> f32;

    /// Whether a nearer surface lies there.
    fn is_covered(&self, _side: usize, _place: Vec2) -> bool {
        false
    }
}

impl SurfaceClues for [Raster<f32>; 2] {
    fn unexplained(&self, side: usize, place: Vec2) -> f32 {
        self[side].at(place)
    }
}

/// With a `rough` mask, only places near its edge are looked at.
pub fn outline(
    frames: &FramePair,
    motion: &SurfaceMotion,
    around: &impl SurfaceClues,
    rough: Option<&Raster<f32>>,
) -> SurfaceOutline {
    let (size, width, rough) = (frames.size(), frames.size().x as usize, rough.map(|mask| mask.boxed(NEAR_EDGE)));
    let seen = Raster::new(size, |_, place| {
        if let Some(share) =
            rough.as_ref().map(|rough| rough.nearest(place)).filter(|share| !(1e-3..0.999).contains(share))
        {
            return [Vec4::W * OUTLINE_COST * (2.0 * share - 1.0), Vec4::ZERO];
        }
        let v = motion.at(place);
        let ([first, second], ends) = (frames.seen(place, v), [place - v, place + v]);
        let unexplained = |side: usize| around.unexplained(side, ends[side]);
        let (otherwise, own) = match [0, 1].map(|side| is_inside(ends[side]) && !around.is_covered(side, ends[side])) {
            [true, true] => {
                let (own, other) = (unexplained(0), unexplained(1));
                (own.min(other) + ONE_END * (own - other).abs(), mismatch([first, second]).min(WORST))
            }
            // What one frame cannot see goes with its neighbours, unless the other frame has the background there.
            [_, is_second] => (0.25 * unexplained(is_second.into()), 0.2),
        };
        [first.with_w(otherwise - own - RELUCTANCE), second.with_w(0.0)]
    });
    let link = |index: usize, step: usize| {
        let ([first, second], [next_first, next_second]) =
            (seen.values[index], seen.values[(index + step).min(seen.values.len() - 1)]);
        // Only an edge that both frames have there moves with the surface.
        let contrast =
            Vec4::length_squared((next_first - first).with_w(0.0)).min((next_second - second).length_squared());
        OUTLINE_COST * (ON_EDGE + (1.0 - ON_EDGE) / (1.0 + contrast / (CLEAR_EDGE * CLEAR_EDGE)))
    };
    let links = Raster::new(size, |index, _| Vec2::new(link(index, 1), link(index, width))).values;
    let leanings = seen.map(|[first, _]| first.w);
    let mut mask = labels::choose(&leanings, &links, if rough.is_some() { 2 } else { 3 });
    labels::weed(&mut mask, 0.0, &leanings, |sum, area| area > LARGE_HOLE || sum < -CLEAR_HOLE * area);
    let (mask, leanings) = (mask.values, leanings.values);
    let cut = |index: usize, step: usize| mask.get(index + step).map_or(0.0, |next| (next - mask[index]).abs());
    let gained = |index: usize| {
        mask[index] * leanings[index] - 0.5 * (links[index].x * cut(index, 1) + links[index].y * cut(index, width))
    };
    SurfaceOutline {
        gain: (0..mask.len()).map(gained).sum::<f32>() / mask.len() as f32,
        mask: Raster { size, values: mask },
    }
}
