//! Finding the jump cuts in a clip: steps that are far larger than those around them, within one scene.

use std::ops::RangeInclusive;

use glam::{UVec2, Vec2, Vec3, Vec4};

use super::motion::{BlockMotion, Pyramid, median};
use crate::cli::clip::Clip;
use crate::error::Result;
use crate::picture::{Encoding, Picture, Raster, srgb_from_linear};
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
/// Motion is measured on at most this many cells along the longer side.
const FINE_SIDE: u32 = 640;
/// In those cells. A keyframe that catches up with a slow drift moves nothing this far.
const LEAST_MOVE: f32 = 1.5;
/// No keyframe makes a step this large.
const PLAIN_JUMP: f32 = 0.04;

fn seen(color: Vec3, encoding: Encoding) -> Vec3 {
    if encoding == Encoding::Linear { color.map(srgb_from_linear) } else { color }.clamp(Vec3::ZERO, Vec3::ONE)
}

fn luma(picture: &Picture) -> Pyramid {
    let step = picture.size().max_element().div_ceil(FINE_SIDE);
    let mut sums = Raster::from_fn((picture.size() / step).max(UVec2::ONE), |_| 0.0);
    for y in 0..picture.height().min(sums.size.y * step) {
        let (row, cells) =
            (picture.load_row(y), &mut sums.values[(y / step * sums.size.x) as usize..][..sums.size.x as usize]);
        for (cell, colors) in cells.iter_mut().zip(row.chunks(step as usize)) {
            *cell += colors.iter().filter(|own| own.is_finite()).sum::<Vec4>().truncate().element_sum();
        }
    }
    let level = |sum: f32| seen(Vec3::splat(sum / (3 * step * step) as f32), picture.format().encoding).x;
    Pyramid::new(Raster::from_fn(sums.size, |cell| level(sums.of(cell))))
}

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
        Self(sums.into_iter().map(|sum| seen(sum.truncate() / sum.w.max(1.0), picture.format().encoding)).collect())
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

/// From one frame to the next.
struct FrameChange {
    /// The later of the two.
    frame: i64,
    change: f32,
    is_within_scene: bool,
    motion: BlockMotion,
}

impl FrameChange {
    /// Whether it changes far more than the steps around it, because something has moved.
    fn is_sudden(&self, around: &[&Self]) -> bool {
        let has_moved = self.motion.fastest > LEAST_MOVE || self.change > PLAIN_JUMP;
        self.is_within_scene && has_moved && around.iter().all(|other| self.change > SUDDEN * other.change)
    }

    /// Whether the whole frame leaves its course. In a pan, or with fine detail, that changes it little more than any step.
    fn is_jolt(&self, around: &[&Self]) -> bool {
        let course = Vec2::from([0, 1].map(|axis| median(around.iter().map(|own| own.motion.shift[axis]).collect())));
        let stray = |step: &Self| step.motion.shift.distance(course);
        // A dropped or doubled frame strays by just one step of the course.
        self.motion.agreement > 0.6
            && stray(self) > LEAST_MOVE.max(1.5 * course.length())
            && around.iter().all(|other| stray(self) > SUDDEN * stray(other))
    }
}

/// The first frame after each.
pub fn jump_cuts(clip: &Clip, frames: RangeInclusive<i64>, progress: Progress) -> Result<Vec<i64>> {
    let (first, count) = (*frames.start(), frames.clone().count());
    let look =
        |frame: i64| clip.still(None, frame as f64).map(|own| (Thumbnail::new(&own.picture), luma(&own.picture)));
    let (mut last, mut steps) = (look(first)?, Vec::new());
    for frame in frames.skip(1) {
        progress.report(steps.len() as f32 / count as f32)?;
        let own = look(frame)?;
        let change = last.0.step_to(&own.0);
        let is_within_scene = change > LEAST_JUMP && last.0.is_scene_of(&own.0);
        steps.push(FrameChange { frame, change, is_within_scene, motion: last.1.motion_to(&own.1) });
        last = own;
    }
    let is_cut = |(index, step): &(usize, &FrameChange)| {
        let (before, after) = (&steps[index.saturating_sub(AROUND)..*index], steps[index + 1..].iter().take(AROUND));
        let around: Vec<&FrameChange> = before.iter().chain(after).collect();
        step.is_sudden(&around) || step.is_jolt(&around)
    };
    Ok(steps.iter().enumerate().filter(is_cut).map(|(_, step)| step.frame).collect())
}
