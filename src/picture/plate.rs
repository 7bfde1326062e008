//! A picture on the device: float, premultiplied, finite, and laid on the canvas.

use bytemuck::{Pod, Zeroable, bytes_of};
use glam::{DVec2, UVec2, Vec2, Vec4};

use super::canvas::{Canvas, Placement};
use super::format::{Channels, Depth, Encoding, PixelFormat};
use super::pixels::Picture;
use crate::error::Result;
use crate::gpu::{Format, Gpu, Image, Passes, Running, Staging, shaders};
use crate::parallel;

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

pub fn device_format(depth: Depth) -> Format {
    match depth {
        Depth::U8 => Format::Unorm8,
        Depth::U16 => Format::Unorm16,
        Depth::F16 => Format::Half,
        Depth::F32 => Format::Float,
    }
}

/// A picture as RGBA at its own depth. Each band is filled while the one before it travels.
pub fn upload(gpu: &Gpu, picture: &Picture<&[u8]>) -> Result<Image> {
    let (format, mut travelling) = (device_format(picture.format().depth), None);
    let mut recording = gpu.record();
    let image = recording.image(picture.size(), format)?;
    let (row_bytes, band) = (picture.width() as usize * format.texel_bytes(), band_rows(picture.size()));
    for first in (0..picture.height()).step_by(band as usize) {
        let rows = first..(first + band).min(picture.height());
        let mut staging = Staging::for_upload(gpu, rows.len() * row_bytes)?;
        rows.zip(staging.bytes_mut().chunks_exact_mut(row_bytes)).for_each(|(y, rgba)| picture.widen_row(y, rgba));
        recording.write_rows(&image, first, staging);
        travelling.replace(std::mem::replace(&mut recording, gpu.record()).start()?).map(Running::wait).transpose()?;
    }
    travelling.map(Running::wait).transpose()?;
    Ok(image)
}

pub fn upload_texels(gpu: &Gpu, size: UVec2, texels: &[Vec4]) -> Result<Image> {
    let format = PixelFormat::new(Depth::F32, Channels::Rgba);
    upload(gpu, &Picture::from_rows(bytemuck::cast_slice(texels), size.x, size.y, 16 * size.x as isize, format)?)
}

/// How an image becomes a plate. Where it does not reach, the plate is transparent.
#[derive(Clone, Copy, Hash)]
pub struct Conform {
    pub format: PixelFormat,
    /// Whether the image's first row is its bottom one.
    pub upward: bool,
    pub placement: Placement,
    pub canvas: Canvas,
    /// The plate's.
    pub encoding: Encoding,
    /// Takes the image as opaque.
    pub ignores_alpha: bool,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct ConformParams {
    corner: Vec2,
    step: Vec2,
    upward: u32,
    straight: u32,
    reencode: i32,
    opaque: u32,
}

/// As in `shaders/picture/conform.wgsl`.
fn premultiplied(mut color: Vec4, is_straight: bool) -> Vec4 {
    const LARGEST: Vec4 = Vec4::splat(1e30);
    if !color.abs().cmple(LARGEST).all() {
        let stand_in = Vec4::select(color.cmpeq(Vec4::INFINITY), Vec4::splat(65504.0).with_w(1.0), Vec4::ZERO);
        color = Vec4::select(color.abs().cmplt(Vec4::INFINITY), color.clamp(-LARGEST, LARGEST), stand_in);
    }
    if is_straight { color * Vec4::splat(color.w.clamp(0.0, 1.0)).with_w(1.0) } else { color }
}

impl Conform {
    /// For an image whose first row is its top one, and which keeps its encoding and its alpha.
    pub fn plain(format: PixelFormat, placement: Placement, canvas: Canvas) -> Self {
        Self { format, upward: false, placement, canvas, encoding: format.encoding, ignores_alpha: false }
    }

    pub fn paint<P: Passes>(self, passes: &mut P, source: &P::Image) -> Result<P::Image> {
        let is_linear = |encoding: Encoding| i32::from(encoding == Encoding::Linear);
        let params = ConformParams {
            corner: self.placement.corner.as_vec2(),
            step: self.placement.scale.recip().as_vec2(),
            upward: self.upward.into(),
            straight: self.format.is_straight().into(),
            reencode: is_linear(self.encoding) - is_linear(self.format.encoding),
            opaque: self.ignores_alpha.into(),
        };
        Ok(passes.paint(&shaders::PICTURE_CONFORM, bytes_of(&params), &[source], self.canvas.size)?)
    }

    /// On a software device, a picture that fills the canvas pixel for pixel is converted straight into its plate.
    pub fn of_picture(self, gpu: &Gpu, picture: &Picture<&[u8]>) -> Result<Image> {
        const ROWS: usize = 32;
        let Self { format, upward, placement, canvas, encoding, ignores_alpha } = self;
        let is_aligned = (placement.corner, placement.scale, picture.size()) == (DVec2::ZERO, DVec2::ONE, canvas.size);
        if !(gpu.shares_images() && is_aligned && !upward && format.encoding == encoding) {
            return self.run(gpu, &upload(gpu, picture)?);
        }
        let mut recording = gpu.record();
        let plate = recording.image_filled(canvas.size, |texels, pitch| {
            parallel::for_each(texels.chunks_mut(ROWS * pitch).zip((0..).step_by(ROWS)).collect(), |(band, first)| {
                for (row, y) in band.chunks_mut(pitch).zip(first..) {
                    let row = &mut row[..canvas.size.x as usize];
                    // As a sampler rounds it, since the match would magnify even the last bit.
                    picture.load_row_into(y, row, |steps, most| steps * most.recip());
                    if ignores_alpha {
                        row.iter_mut().for_each(|color| color.w = 1.0);
                    }
                    row.iter_mut().for_each(|color| *color = premultiplied(*color, format.is_straight()));
                }
            })
        })?;
        recording.run()?;
        Ok(plate)
    }

    pub fn run(self, gpu: &Gpu, source: &Image) -> Result<Image> {
        let mut recording = gpu.record();
        let plate = self.paint(&mut recording, source)?;
        recording.run()?;
        Ok(plate)
    }
}

/// Hashes an image of this `size` on the GPU, down to one texel.
pub fn fingerprint<P: Passes>(passes: &mut P, image: &P::Image, mut size: UVec2) -> Result<P::Image> {
    const BLOCK: u32 = 16;
    let (mut hash, mut is_first) = (image.clone(), true);
    loop {
        let block = size.min(UVec2::splat(BLOCK));
        size = (size + block - 1) / block;
        let params = block.extend(std::mem::take(&mut is_first).into());
        hash = passes.paint(&shaders::PICTURE_FINGERPRINT, bytes_of(&params.extend(0)), &[&hash], size)?;
        if size == UVec2::ONE {
            return Ok(hash);
        }
    }
}

/// Whether the image with this [`fingerprint`] has colour, and no alpha anywhere.
pub fn shows_void_alpha(hash: &[Vec4]) -> bool {
    hash[0].w as u32 & 3 == 1
}
