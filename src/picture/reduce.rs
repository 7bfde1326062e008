//! Shrinking and blurring an image on the device.

use bytemuck::{Pod, Zeroable};
use glam::{IVec2, UVec2, Vec2};

use super::format::Encoding;
use crate::error::Result;
use crate::gpu::{Format, Image, Recording, shaders};

/// Shrinks an image by averaging.
#[derive(Clone, Copy)]
pub struct Reduction {
    /// The width of the average, in pixels of the result. Above 1 it blurs.
    pub footprint: f32,
    /// Turns colours of this encoding into perceptual luma and two chromas, each raised by alpha.
    pub features_of: Option<Encoding>,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct ReduceParams {
    ratio: Vec2,
    spacing: Vec2,
    taps: UVec2,
    features: u32,
    linear: u32,
}

impl Reduction {
    pub const AVERAGE: Self = Self { footprint: 1.0, features_of: None };
    /// Beyond this many taps a side, an average changes too little to pay for.
    const MAX_TAPS: f32 = 32.0;

    pub fn record(self, recording: &mut Recording, source: &Image, size: UVec2) -> Result<Image> {
        let reduced = recording.image(size, Format::Float)?;
        let ratio = source.size().as_vec2() / size.as_vec2();
        let width = ratio * self.footprint;
        // Each bilinear tap averages two texels a side.
        let taps = (width / 2.0 - 0.05).ceil().clamp(Vec2::ONE, Vec2::splat(Self::MAX_TAPS));
        let params = ReduceParams {
            ratio,
            spacing: width / taps,
            taps: taps.as_uvec2(),
            features: self.features_of.is_some().into(),
            linear: (self.features_of == Some(Encoding::Linear)).into(),
        };
        recording.dispatch(&shaders::PICTURE_REDUCE, &params, &[source, &reduced], size);
        Ok(reduced)
    }
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct BlurParams {
    direction: IVec2,
    sigma: f32,
    radius: i32,
}

/// The first three channels under a Gaussian, whose `sigma` is in texels.
pub fn blurred(recording: &mut Recording, source: &Image, sigma: f32) -> Result<Image> {
    [IVec2::X, IVec2::Y].into_iter().try_fold(source.clone(), |source, direction| {
        let result = recording.image(source.size(), Format::Float)?;
        let params = BlurParams { direction, sigma, radius: (3.0 * sigma).ceil() as i32 };
        recording.dispatch(&shaders::PICTURE_BLUR, &params, &[&source, &result], source.size());
        Ok(result)
    })
}
