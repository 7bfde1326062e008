//! Moving rows between a picture's own layout and RGBA.

use glam::{Vec3, Vec4, Vec4Swizzles};
use half::f16;

use super::format::{Channels, Depth, Encoding, PixelFormat};
use super::pixels::Picture;

fn widen<const N: usize>(row: &[u8], channels: Channels, opaque: [u8; N], rgba: &mut [u8]) {
    let order = channels.order();
    let pixels = row.as_chunks::<N>().0.chunks_exact(order.len());
    for (pixel, wide) in pixels.zip(rgba.as_chunks_mut::<N>().0.as_chunks_mut::<4>().0) {
        *wide = [[0; N], [0; N], [0; N], opaque];
        order.iter().zip(pixel).for_each(|(&channel, value)| wide[channel] = *value);
    }
}

fn load<const N: usize>(row: &[u8], channels: Channels, decode: impl Fn([u8; N]) -> f32) -> Vec<Vec4> {
    let order = channels.order();
    let widened = |pixel: &[[u8; N]]| {
        let mut color = Vec4::W;
        order.iter().zip(pixel).for_each(|(&channel, value)| color[channel] = decode(*value));
        color
    };
    row.as_chunks::<N>().0.chunks_exact(order.len()).map(widened).collect()
}

fn store<const N: usize>(colors: &[Vec4], channels: Channels, encode: impl Fn(f32) -> [u8; N], row: &mut [u8]) {
    let order = channels.order();
    for (pixel, color) in row.as_chunks_mut::<N>().0.chunks_exact_mut(order.len()).zip(colors) {
        let color = color.to_array();
        order.iter().zip(pixel).for_each(|(&channel, value)| *value = encode(color[channel]));
    }
}

pub fn srgb_from_linear(value: f32) -> f32 {
    if value <= 0.003_130_8 { 12.92 * value } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 }
}

pub(super) fn linear_from_srgb(value: f32) -> f32 {
    if value <= 0.040_45 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

fn reencode(color: Vec4, from: PixelFormat, to: PixelFormat) -> Vec4 {
    let coverage = |straight: bool| if straight || color.w <= 0.0 { 1.0 } else { color.w };
    let straight = color.xyz() / coverage(from.is_straight());
    let encoded = match (from.encoding, to.encoding) {
        (Encoding::Linear, Encoding::Display) => straight.map(srgb_from_linear),
        (Encoding::Display, Encoding::Linear) => straight.map(linear_from_srgb),
        _ => straight,
    };
    let hidden = from.is_straight() && !to.is_straight() && color.w <= 0.0;
    if hidden { Vec3::ZERO } else { encoded * coverage(to.is_straight()) }.extend(color.w)
}

impl<B: AsRef<[u8]>> Picture<B> {
    /// Copies a row as RGBA at the picture's own depth.
    pub(super) fn widen_row(&self, y: u32, rgba: &mut [u8]) {
        let (row, PixelFormat { depth, channels, .. }) = (self.row(y), self.format());
        match depth {
            _ if channels == Channels::Rgba => rgba.copy_from_slice(row),
            Depth::U8 => widen(row, channels, [u8::MAX], rgba),
            Depth::U16 => widen(row, channels, u16::MAX.to_ne_bytes(), rgba),
            Depth::F16 => widen(row, channels, f16::ONE.to_ne_bytes(), rgba),
            Depth::F32 => widen(row, channels, 1_f32.to_ne_bytes(), rgba),
        }
    }

    /// A row as RGBA floats, in the picture's own encoding and premultiplication.
    pub(crate) fn load_row(&self, y: u32) -> Vec<Vec4> {
        let (row, PixelFormat { depth, channels, .. }) = (self.row(y), self.format());
        match depth {
            Depth::U8 => load(row, channels, |[value]| f32::from(value) / 255.0),
            Depth::U16 => load(row, channels, |value| f32::from(u16::from_ne_bytes(value)) / 65535.0),
            Depth::F16 => load(row, channels, |value| f16::from_ne_bytes(value).to_f32()),
            Depth::F32 => load(row, channels, f32::from_ne_bytes),
        }
    }
}

impl<B: AsRef<[u8]> + AsMut<[u8]>> Picture<B> {
    /// Stores RGBA floats that have the encoding and premultiplication of `meaning`.
    pub(crate) fn store_row_from(&mut self, y: u32, colors: &[Vec4], meaning: PixelFormat) {
        let own = self.format();
        if (own.encoding, own.is_straight()) == (meaning.encoding, meaning.is_straight()) {
            self.store_row(y, colors);
        } else {
            self.store_row(y, &colors.iter().map(|color| reencode(*color, meaning, own)).collect::<Vec<_>>());
        }
    }

    /// Rounds RGBA floats into a row. Integers clip at 0 and 1; floats do not.
    pub(crate) fn store_row(&mut self, y: u32, colors: &[Vec4]) {
        let PixelFormat { depth, channels, .. } = self.format();
        let row = self.row_mut(y);
        match depth {
            Depth::F32 if channels == Channels::Rgba => row.copy_from_slice(bytemuck::cast_slice(colors)),
            Depth::F32 => store(colors, channels, f32::to_ne_bytes, row),
            Depth::F16 => store(colors, channels, |value| f16::from_f32(value).to_ne_bytes(), row),
            Depth::U16 => store(colors, channels, |value| ((value * 65535.0 + 0.5) as u16).to_ne_bytes(), row),
            Depth::U8 => store(colors, channels, |value| [(value * 255.0 + 0.5) as u8], row),
        }
    }
}
