//! Which halfway places belong to a surface that lies in front of what has been found so far.
//!
//! A place is the surface's if it matches under the surface's motion, and neither of its ends is explained otherwise.
//! The background beside it fails one test or the other, even where one frame hides it.

use glam::{Vec2, Vec4};

use super::frames::{Frames, mismatch};
use super::labels;
use super::motion::Motion;
use super::raster::{Raster, is_inside};

/// What a pixel of outline costs where there is no edge, in whole mismatches.
const OUTLINE_COST: f32 = 3.0;
/// The share of that which is left on a clear edge, and the contrast that makes one.
const ON_EDGE: f32 = 0.2;
const CLEAR_EDGE: f32 = 0.03;
/// Where either motion would do, as on a blank wall, the surface stays small.
const RELUCTANCE: f32 = 0.04;
/// A face changes between frames as no set does, so its own mismatch counts no more than this.
const WORST: f32 = 0.6;
/// A hole is real if it is this large, as a share of the frame, or if its pixels lean this far to what is behind.
const LARGE_HOLE: f32 = 0.01;
const CLEAR_HOLE: f32 = 0.4;

pub struct Outlined {
    /// 1 on the surface and 0 beside it.
    pub mask: Raster<f32>,
    /// The mismatch that it does away with, less the cost of its outline, as a share of the frame.
    pub gain: f32,
}

/// `unexplained` is each frame's mismatch so far, and `is_covered` says where a nearer surface lies in either.
pub fn outline(
    frames: &Frames,
    motion: &Motion,
    unexplained: &[Raster<f32>; 2],
    is_covered: impl Fn(usize, Vec2) -> bool + Sync,
) -> Outlined {
    let (size, width) = (frames.size(), frames.size().x as usize);
    let seen = Raster::new(size, |_, place| {
        let v = motion.at(place);
        let ([first, second], ends) = (frames.seen(place, v), [place - v, place + v]);
        let (otherwise, own) = match [0, 1].map(|side| is_inside(ends[side]) && !is_covered(side, ends[side])) {
            [true, true] => {
                (unexplained[0].at(ends[0]).min(unexplained[1].at(ends[1])), mismatch([first, second]).min(WORST))
            }
            // What one frame cannot see goes with its neighbours, unless the other frame has the background there.
            [_, is_second] => (0.25 * unexplained[usize::from(is_second)].at(ends[usize::from(is_second)]), 0.2),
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
    let mut mask = labels::choose(&leanings, &links);
    labels::weed(&mut mask, 0.0, &leanings, |sum, area| area > LARGE_HOLE || sum < -CLEAR_HOLE * area);
    let (mask, leanings) = (mask.values, leanings.values);
    let cut = |index: usize, step: usize| mask.get(index + step).map_or(0.0, |next| (next - mask[index]).abs());
    let gained = |index: usize| {
        mask[index] * leanings[index] - 0.5 * (links[index].x * cut(index, 1) + links[index].y * cut(index, width))
    };
    Outlined { gain: (0..mask.len()).map(gained).sum::<f32>() / mask.len() as f32, mask: Raster { size, values: mask } }
}
