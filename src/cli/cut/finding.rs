//! Finding the jump cuts in a clip: steps that are far larger than those around them, within one scene.

use std::ops::RangeInclusive;

use glam::{Vec3, Vec4};

use crate::cli::clip::Clip;
use crate::error::Result;
use crate::picture::{Encoding, Picture, srgb_from_linear};
use crate::progress::Progress;

/// Cells each way.
const SIDE: usize = 64;
/// A jump is this many times any step within this many frames of it. A flash has two large steps, and so is none. A frame
/// that a change of rate has dropped makes a step of two or so.
const SUDDEN: f32 = 3.0;
const AROUND: usize = 3;
/// Less is a stutter of the compression.
const LEAST_JUMP: f32 = 0.003;
/// A change in a cell below this is noise, and a step to its neighbour above the second is an edge.
const NOISE: f32 = 0.01;
const EDGE: f32 = 0.06;

/// Perceptual colours.
struct Thumbnail(Vec<Vec3>);

impl Thumbnail {
    fn new(picture: &Picture) -> Self {
        let (mut sums, size) = (vec![Vec4::ZERO; SIDE * SIDE], picture.size().as_usizevec2());
        for y in (0..size.y).step_by(size.y / (4 * SIDE) + 1) {
            for (x, color) in picture.load_row(y as u32).into_iter().enumerate().filter(|(_, color)| color.is_finite())
            {
                sums[y * SIDE / size.y * SIDE + x * SIDE / size.x] += color.with_w(1.0);
            }
        }
        let is_linear = picture.format().encoding == Encoding::Linear;
        let seen =
            |color: Vec3| if is_linear { color.map(srgb_from_linear) } else { color }.clamp(Vec3::ZERO, Vec3::ONE);
        Self(sums.into_iter().map(|sum| seen(sum.truncate() / sum.w.max(1.0))).collect())
    }

    fn step_to(&self, other: &Self) -> f32 {
        self.0.iter().zip(&other.0).map(|(own, other)| (own.distance(*other) - NOISE).max(0.0)).sum::<f32>()
            / self.0.len() as f32
    }

    /// Whether both have the same colours, and either look alike or have many edges in the same place.
    fn is_scene_of(&self, other: &Self) -> bool {
        let sorted = |thumbnail: &Self, channel: usize| {
            let mut values: Vec<f32> = thumbnail.0.iter().map(|color| color[channel]).collect();
            values.sort_unstable_by(f32::total_cmp);
            values
        };
        let regraded = |channel: usize| {
            sorted(self, channel)
                .iter()
                .zip(sorted(other, channel))
                .map(|(own, other)| (own - other).abs())
                .sum::<f32>()
                / self.0.len() as f32
        };
        let [own_mean, other_mean] =
            [self, other].map(|thumbnail| thumbnail.0.iter().sum::<Vec3>() / thumbnail.0.len() as f32);
        let products = |(own, other): (&Vec3, &Vec3)| {
            let (own, other) = (own - own_mean, other - other_mean);
            Vec3::new(own.dot(other), own.length_squared(), other.length_squared())
        };
        let moments: Vec3 = self.0.iter().zip(&other.0).map(products).sum();
        let edges = (0..SIDE * (SIDE - 1))
            .filter(|cell| [1, SIDE].iter().any(|step| self.0[*cell].distance(self.0[cell + step]) > EDGE));
        let (staying, all) =
            (edges.clone().filter(|cell| self.0[*cell].distance(other.0[*cell]) < 0.5 * EDGE).count(), edges.count());
        (0..3).all(|channel| regraded(channel) < 0.05)
            && (moments.x > 0.7 * (moments.y * moments.z).sqrt() || 3 * staying > all)
    }
}

/// The first frame after each.
pub fn jump_cuts(clip: &Clip, frames: RangeInclusive<i64>, progress: Progress) -> Result<Vec<i64>> {
    let (first, count) = (*frames.start(), frames.clone().count());
    let thumbnail = |frame: i64| clip.still(None, frame as f64).map(|still| Thumbnail::new(&still.picture));
    let (mut last, mut steps) = (thumbnail(first)?, Vec::new());
    for frame in frames.skip(1) {
        progress.report(steps.len() as f32 / count as f32)?;
        let own = thumbnail(frame)?;
        let step = last.step_to(&own);
        steps.push((frame, step, step > LEAST_JUMP && last.is_scene_of(&own)));
        last = own;
    }
    let is_sudden = |index: &usize| {
        let mut around =
            (index.saturating_sub(AROUND)..steps.len().min(index + AROUND + 1)).filter(|other| other != index);
        steps[*index].2 && around.all(|other| steps[*index].1 > SUDDEN * steps[other].1)
    };
    Ok((0..steps.len()).filter(is_sudden).map(|index| steps[index].0).collect())
}
