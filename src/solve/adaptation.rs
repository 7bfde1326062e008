//! Fitting the comparison to the two pictures at hand.

use glam::{Vec3, Vec4};

use super::pyramid::Level;
use super::similarity::{Agreement, Comparison};
use crate::error::Result;
use crate::gpu::Gpu;

/// The mean difference between neighbours, per channel, that both pictures are brought to on a 64-pixel level.
const USUAL_CONTRAST: Vec3 = Vec3::new(0.04, 0.008, 0.008);
/// Keeps the grain of a flat picture from being raised into structure.
const LEAST_CONTRAST: Vec3 = Vec3::new(0.002, 0.001, 0.001);
/// A channel with less contrast than this has nothing to match.
const BLANK: f32 = 3e-4;

impl Comparison {
    /// Evens out exposure and saturation, so that what counts as flat means the same in both pictures.
    pub fn with_even_contrast(self, gpu: &Gpu, level: &Level) -> Result<Self> {
        let width = level.size().x as usize;
        let contrast = |texels: Vec<Vec4>| {
            let kept = |texel: Vec4| if level.masked { texel.w } else { 1.0 };
            // The difference and its weight, in a form that needs no division by the share that is kept.
            let difference = |first: Vec4, second: Vec4| {
                (second * kept(first) - first * kept(second)).abs().with_w(kept(first) * kept(second))
            };
            let across =
                texels.chunks_exact(width).flat_map(|row| row.windows(2)).map(|pair| difference(pair[0], pair[1]));
            let down = texels.iter().zip(&texels[width..]).map(|(upper, lower)| difference(*upper, *lower));
            let sums: Vec4 = across.chain(down).sum();
            sums.truncate() / if level.masked { (sums.w / 2.0).max(1.0) } else { texels.len() as f32 }
        };
        let contrasts = level.read(gpu)?.map(contrast);
        let gain =
            |contrast: Vec3| (USUAL_CONTRAST / (contrast + LEAST_CONTRAST)).clamp(Vec3::splat(0.25), Vec3::splat(3.0));
        // Against a blank, as with a black frame or a grey picture's colour, the only way to match would be to push
        // the other picture out of the frame.
        let usable = (contrasts[0].min(contrasts[1]) / BLANK).min(Vec3::ONE);
        Ok(Self { gains: contrasts.map(gain), weights: self.weights * usable * usable, ..self })
    }

    /// Discounts one sign of the covariance in each channel. A `trust` of 0 is the paper's absolute value;
    /// at 0.5 swapped light and dark earn nothing, and at −0.5 they alone earn.
    pub fn trusting(self, trust: Vec3) -> Self {
        Self { signs: [1.0 + 2.0 * trust.min(Vec3::ZERO), 2.0 * trust.max(Vec3::ZERO) - 1.0], ..self }
    }

    /// Trusts each channel's polarity as far as these matches agree on it.
    pub fn with_polarity_of<'a>(self, matches: impl Iterator<Item = &'a Agreement>) -> Self {
        let add = |(agreement, evidence): (Vec3, Vec3), matched: &Agreement| {
            (agreement + matched.agreement, evidence + matched.evidence)
        };
        let (agreement, evidence) = matches.fold((Vec3::ZERO, Vec3::splat(1e-6)), add);
        self.trusting((agreement / evidence).clamp(Vec3::splat(-0.5), Vec3::splat(0.5)))
    }
}
