//! A picture on the device: float, premultiplied, finite, and laid on the canvas.

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2};

use super::canvas::{Canvas, Placement};
use super::format::{Depth, Encoding, PixelFormat};
use super::pixels::Picture;
use crate::error::Result;
use crate::gpu::{Format, Gpu, Image, Recording, Staging, shaders};

/// Large pictures travel in bands of this many pixels, which keeps staging memory small and submissions short.
const BAND_PIXELS: u32 = 1 << 19;

pub fn band_rows(size: UVec2) -> u32 {
    (BAND_PIXELS / size.x).clamp(1, size.y)
}

#[derive(Clone)]
pub struct Plate {
    pub image: Image,
    pub encoding: Encoding,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct ConformParams {
    corner: Vec2,
    step: Vec2,
    first_row: u32,
    end_row: u32,
    straight: u32,
    reencode: i32,
}

fn upload(gpu: &Gpu, picture: &Picture<&[u8]>) -> Result<Image> {
    let format = match picture.format().depth {
        Depth::U8 => Format::Unorm8,
        Depth::U16 => Format::Unorm16,
        Depth::F16 => Format::Half,
        Depth::F32 => Format::Float,
    };
    let mut recording = gpu.record();
    let image = recording.image(picture.size(), format)?;
    let (row_bytes, band) = (picture.width() as usize * format.texel_bytes(), band_rows(picture.size()));
    for first in (0..picture.height()).step_by(band as usize) {
        let rows = first..(first + band).min(picture.height());
        let mut staging = Staging::for_upload(gpu, rows.len() * row_bytes)?;
        rows.zip(staging.bytes_mut().chunks_exact_mut(row_bytes)).for_each(|(y, rgba)| picture.widen_row(y, rgba));
        recording.write_rows(&image, first, staging);
        std::mem::replace(&mut recording, gpu.record()).run()?;
    }
    Ok(image)
}

impl Plate {
    /// Lays the picture on the canvas, in this encoding. Where it does not reach, the plate is transparent.
    pub fn new(
        gpu: &Gpu,
        picture: &Picture<&[u8]>,
        placement: Placement,
        canvas: Canvas,
        encoding: Encoding,
    ) -> Result<Self> {
        Self::from_image(gpu, &upload(gpu, picture)?, picture.format(), placement, canvas, encoding)
    }

    /// The same for pixels that are already on the device.
    pub fn from_image(
        gpu: &Gpu,
        source: &Image,
        format: PixelFormat,
        placement: Placement,
        canvas: Canvas,
        encoding: Encoding,
    ) -> Result<Self> {
        let mut recording = gpu.record();
        let image = recording.image(canvas.size, Format::Float)?;
        let band = band_rows(canvas.size);
        for first_row in (0..canvas.size.y).step_by(band as usize) {
            let params = ConformParams {
                corner: placement.corner.as_vec2(),
                step: placement.scale.recip().as_vec2(),
                first_row,
                end_row: (first_row + band).min(canvas.size.y),
                straight: format.is_straight().into(),
                reencode: i32::from(encoding == Encoding::Linear) - i32::from(format.encoding == Encoding::Linear),
            };
            recording.dispatch(&shaders::PICTURE_CONFORM, &params, &[source, &image], UVec2::new(canvas.size.x, band));
            std::mem::replace(&mut recording, gpu.record()).run()?;
        }
        Ok(Self { image, encoding })
    }
}

/// Shrinks an image by averaging.
#[derive(Clone, Copy)]
pub struct Reduction {
    /// The width of the average, in pixels of the result. Above 1 it blurs.
    pub footprint: f32,
    /// Turns colours of this encoding into perceptual luma, two chromas and alpha.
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
