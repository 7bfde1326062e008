//! The shift that would explain most of what is unexplained, however far it goes.

use glam::{IVec2, Vec2, Vec4};

use super::frames::{FramePair, mismatch};
use crate::parallel;
use crate::picture::Raster;

/// Of the frame, each way.
const FURTHEST: Vec2 = Vec2::new(0.45, 0.35);
const MOST_SAMPLES: usize = 400;
/// A pixel that is explained better than this has no say.
const WANTING: f32 = 0.4;

/// v, for a level of a few dozen pixels. None if next to nothing is unexplained.
pub fn best_shift(frames: &FramePair, unexplained: &[Raster<f32>; 2]) -> Option<Vec2> {
    let (size, [first, second]) = (frames.size().as_ivec2(), &frames.pictures);
    let [own, other] = unexplained.each_ref().map(|map| map.resized(2 * frames.size()).halved().values);
    let wanting: Vec<usize> = (0..own.len()).filter(|index| own[*index] > WANTING).collect();
    let sample =
        |&index: &usize| (IVec2::new(index as i32 % size.x, index as i32 / size.x), first.values[index], own[index]);
    let samples: Vec<(IVec2, Vec4, f32)> =
        wanting.iter().step_by(wanting.len() / MOST_SAMPLES + 1).map(sample).collect();
    let gain = |shift: IVec2| {
        let landed = samples.iter().map(|(cell, color, lack)| (*cell + shift, color, lack));
        let gains =
            landed.filter(|(cell, ..)| cell.as_uvec2().cmplt(size.as_uvec2()).all()).map(|(cell, color, lack)| {
                let index = (cell.y * size.x + cell.x) as usize;
                // An edge that matches says more than a blank that does.
                (lack.min(other[index]) - mismatch([*color, second.values[index]])).max(0.0)
                    * (0.01 + color.w.min(0.04))
            });
        (gains.sum::<f32>(), shift)
    };
    let reach = (FURTHEST * size.as_vec2()).as_ivec2();
    let most = |first: &(f32, IVec2), second: &(f32, IVec2)| first.0.total_cmp(&second.0);
    let rows = parallel::map((-reach.y..=reach.y).collect(), |y| {
        (-reach.x..=reach.x).map(|x| gain(IVec2::new(x, y))).max_by(most)
    });
    let (gain, shift) = rows.into_iter().flatten().max_by(most)?;
    (gain > 0.03).then(|| 0.5 * shift.as_vec2() / size.as_vec2())
}
