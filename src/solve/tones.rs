//! Changes of light that a match would take for motion: a fade, a flash, or a frame with nothing in it.

use bytemuck::bytes_of;
use glam::{UVec2, Vec2, Vec3, Vec4};

use crate::error::Result;
use crate::gpu::{Gpu, Passes, shaders};
use crate::picture::{Encoding, Plate, Raster};

/// Pixels are sampled this many each way, and averaged in blocks to see past their noise.
const SAMPLES: usize = 128;
const BLOCK: usize = 4;
/// In a blank frame no block is further than this from the mean, and it is nearly black or white.
const BLANK_RANGE: f32 = 0.035;
const DARK: f32 = 0.12;
/// Tones that differ by more than this on average are evened out, if the blocks rise and fall together this well.
const REGRADED: f32 = 0.04;
const ONE_SCENE: f32 = 0.85;
/// A change of light keeps every sample's rank, give or take this much in its value. Fewer strays are no motion.
const SAME_TONE: f32 = 0.004;
const STRAYS: usize = 8;
/// The curves have this many points, up to this perceptual value.
const POINTS: usize = 384;
const TOP: f32 = 1.5;

pub enum Tones {
    /// One picture has nothing to match, or the two differ in nothing but their light.
    Unmoved,
    /// One scene in two lights. Here both have the flatter one's, since what that has lost cannot be had back.
    Evened([Plate; 2]),
    AsTheyAre,
}

struct SampledTones {
    texels: Vec<Vec4>,
    /// Each channel's values, rising.
    sorted: [Vec<f32>; 3],
    /// From their mean.
    blocks: Vec<Vec4>,
    mean: Vec4,
}

impl SampledTones {
    fn new(texels: &[Vec4]) -> Self {
        let (texels, across) = (texels.to_vec(), SAMPLES / BLOCK);
        let mut blocks = vec![Vec4::ZERO; across * across];
        for (index, texel) in texels.iter().enumerate() {
            blocks[index / SAMPLES / BLOCK * across + index % SAMPLES / BLOCK] += *texel / (BLOCK * BLOCK) as f32;
        }
        let mean = blocks.iter().sum::<Vec4>() / blocks.len() as f32;
        let sorted = [0, 1, 2].map(|channel| {
            let mut values: Vec<f32> = texels.iter().map(|texel| texel[channel]).collect();
            values.sort_unstable_by(f32::total_cmp);
            values
        });
        Self { texels, sorted, blocks: blocks.iter().map(|block| block - mean).collect(), mean }
    }

    fn is_blank(&self) -> bool {
        let color = self.mean.truncate();
        let is_flat = self.blocks.iter().all(|block| block.abs().max_element() < BLANK_RANGE);
        is_flat && (color.max_element() < DARK || color.min_element() > 1.0 - DARK)
    }

    fn covariance(&self, other: &Self) -> f32 {
        self.blocks.iter().zip(&other.blocks).map(|(own, other)| own.truncate().dot(other.truncate())).sum()
    }

    /// Of the samples within `reach` of a value.
    fn ranks(&self, channel: usize, value: f32, reach: f32) -> [usize; 2] {
        [value - reach, value + reach].map(|bound| self.sorted[channel].partition_point(|own| *own < bound))
    }

    fn samples_out_of_rank(&self, other: &Self) -> usize {
        let is_out = |(own, partner): &(&Vec4, &Vec4)| {
            (0..3).any(|channel| {
                let [low, high] = self.ranks(channel, own[channel], SAME_TONE);
                let [other_low, other_high] = other.ranks(channel, partner[channel], SAME_TONE);
                low > other_high || other_low > high
            })
        };
        self.texels.iter().zip(&other.texels).filter(is_out).take(STRAYS).count()
    }

    /// The colour whose channels have the same ranks in `other`.
    fn onto(&self, other: &Self, color: Vec3) -> Vec3 {
        Vec3::from([0, 1, 2].map(|channel| {
            // Half a step to each side, so that a whole level of an 8-bit picture goes to the middle of its partners.
            let [low, high] = self.ranks(channel, color[channel], 0.002);
            other.sorted[channel][low.midpoint(high).min(SAMPLES * SAMPLES - 1)]
        }))
    }

    /// For this picture and a flatter one. That goes there and back, and so loses what this one has clipped.
    fn curves_with(&self, flatter: &Self) -> [Vec<Vec4>; 2] {
        [curves(|color| self.onto(flatter, color)), curves(|color| self.onto(flatter, flatter.onto(self, color)))]
    }
}

fn curves(at: impl Fn(Vec3) -> Vec3) -> Vec<Vec4> {
    (0..POINTS).map(|index| at(Vec3::splat(index as f32 * TOP / (POINTS - 1) as f32)).extend(0.0)).collect()
}

/// Guides can move even what has nothing to match.
pub fn compare(gpu: &Gpu, plates: [&Plate; 2], is_guided: bool) -> Result<Tones> {
    let mut recording = gpu.record();
    for plate in plates {
        // Whole pixels, since a mixture of two would not keep its rank.
        let (size, spacing) = (UVec2::splat(SAMPLES as u32), plate.image.size().as_vec2() / SAMPLES as f32);
        let pixel = |index: usize| (Vec2::new((index % SAMPLES) as f32, (index / SAMPLES) as f32) + 0.5) * spacing;
        let pixels: Vec<Vec4> = (0..SAMPLES * SAMPLES).map(|index| (pixel(index), Vec2::ZERO).into()).collect();
        let (pixels, params) = (recording.upload(size, &pixels)?, [1, u32::from(plate.encoding == Encoding::Linear)]);
        let sampled = recording.paint(&shaders::PICTURE_PATCHES, bytes_of(&params), &[&plate.image, &pixels], size)?;
        recording.read(&sampled)?;
    }
    let downloads = recording.run()?;
    let [from, to] = [0, 1].map(|side| SampledTones::new(downloads[side].as_slice()));
    let (variances, covariance) = ([from.covariance(&from), to.covariance(&to)], from.covariance(&to));
    let is_one_scene = covariance > ONE_SCENE * (variances[0] * variances[1]).sqrt();
    // Two dark frames of one scene may be lifted later, and are matched for what they have.
    if (from.is_blank() || to.is_blank()) && !(from.is_blank() && to.is_blank() && is_one_scene) {
        return Ok(if is_guided { Tones::AsTheyAre } else { Tones::Unmoved });
    }
    let changes = from.sorted.iter().flatten().zip(to.sorted.iter().flatten()).map(|(own, other)| (own - other).abs());
    let is_opaque = from.mean.w.min(to.mean.w) > 0.999;
    if !(is_one_scene && is_opaque && changes.sum::<f32>() > REGRADED * (3 * SAMPLES * SAMPLES) as f32) {
        return Ok(Tones::AsTheyAre);
    }
    if !is_guided && from.samples_out_of_rank(&to) < STRAYS {
        return Ok(Tones::Unmoved);
    }
    let steeper = usize::from(variances[1] >= variances[0]);
    let mut both = [&from, &to][steeper].curves_with([&to, &from][steeper]);
    both.swap(0, steeper);
    let mut recording = gpu.record();
    let [from, to] = [0, 1].map(|side| -> Result<Plate> {
        let (Plate { image, encoding }, curves) =
            (plates[side], recording.upload(UVec2::new(POINTS as u32, 1), &both[side])?);
        let params = [TOP.to_bits(), u32::from(*encoding == Encoding::Linear)];
        let image = recording.paint(&shaders::SOLVE_REGRADE, bytes_of(&params), &[image, &curves], image.size())?;
        Ok(Plate { image, encoding: Encoding::Display })
    });
    let evened = [from?, to?];
    recording.run()?;
    Ok(Tones::Evened(evened))
}

impl Raster<Vec2> {
    /// How well two lumas' shapes agree around each pixel, whatever their shading: up to 1, and 0 where both are blank.
    pub fn correlation(&self) -> Raster {
        const LEAST_VARIANCE: f32 = 1e-5;
        let shading = self.boxed(3);
        let products = Raster::new(self.size, |index, _| {
            let shapes = self.values[index] - shading.values[index];
            Vec2::new(shapes.element_product(), 0.5 * shapes.length_squared())
        });
        products.boxed(4).boxed(2).map(|sums| sums.x / (sums.y + LEAST_VARIANCE))
    }
}
