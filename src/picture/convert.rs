//! Moving rows between a picture's own layout and RGBA.

use glam::{Vec3, Vec4, Vec4Swizzles};
use half::f16;

use super::format::{Channels, Depth, Encoding, PixelFormat};
use super::lanes::whole_and_fraction;
use super::pixels::Picture;

/// Runs `$work` with `$order` a constant, so that each layout gets a loop of its own.
macro_rules! with_order {
    ($channels:expr, |$order:ident| $work:expr) => {
        with_order!($channels, $order, $work, Rgba Bgra Rgb Alpha)
    };
    ($channels:expr, $order:ident, $work:expr, $($layout:ident)+) => {
        match $channels {
            $(Channels::$layout => {
                const $order: &[usize] = Channels::$layout.order();
                $work
            })+
        }
    };
}

/// Fills `results` with what `put` makes of each pixel as RGBA.
fn widen<const N: usize, T>(
    row: &[u8],
    channels: Channels,
    opaque: [u8; N],
    results: &mut [T],
    put: impl Fn([[u8; N]; 4]) -> T,
) {
    with_order!(channels, |ORDER| {
        for (pixel, result) in row.as_chunks::<N>().0.chunks_exact(ORDER.len()).zip(results) {
            let mut wide = [[0; N], [0; N], [0; N], opaque];
            ORDER.iter().zip(pixel).for_each(|(&channel, value)| wide[channel] = *value);
            *result = put(wide);
        }
    })
}

fn narrow<const N: usize>(colors: impl Iterator<Item = [[u8; N]; 4]>, channels: Channels, row: &mut [u8]) {
    with_order!(channels, |ORDER| {
        for (pixel, color) in row.as_chunks_mut::<N>().0.chunks_exact_mut(ORDER.len()).zip(colors) {
            ORDER.iter().zip(pixel).for_each(|(&channel, value)| *value = color[channel]);
        }
    })
}

fn pixels<const N: usize>(rgba: &[u8]) -> impl Iterator<Item = [[u8; N]; 4]> {
    rgba.as_chunks::<N>().0.as_chunks::<4>().0.iter().copied()
}

fn rounded(color: Vec4, largest: f32) -> [i32; 4] {
    let clipped = Vec4::select(color.cmpgt(Vec4::ZERO), color, Vec4::ZERO).min(Vec4::ONE);
    whole_and_fraction(clipped * largest + 0.5).0.to_array()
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
        fn copy<const N: usize>(row: &[u8], channels: Channels, opaque: [u8; N], rgba: &mut [u8]) {
            widen(row, channels, opaque, rgba.as_chunks_mut::<N>().0.as_chunks_mut::<4>().0, |pixel| pixel);
        }
        match depth {
            _ if channels == Channels::Rgba => rgba.copy_from_slice(row),
            Depth::U8 => copy(row, channels, [u8::MAX], rgba),
            Depth::U16 => copy(row, channels, u16::MAX.to_ne_bytes(), rgba),
            Depth::F16 => copy(row, channels, f16::ONE.to_ne_bytes(), rgba),
            Depth::F32 => copy(row, channels, 1_f32.to_ne_bytes(), rgba),
        }
    }

    /// A row as RGBA floats, in the picture's own encoding and premultiplication.
    pub(crate) fn load_row(&self, y: u32) -> Vec<Vec4> {
        let mut colors = vec![Vec4::ZERO; self.width() as usize];
        self.load_row_into(y, &mut colors, |steps, most| steps / most);
        colors
    }

    /// `share` turns whole numbers into shares of the largest.
    pub(super) fn load_row_into(&self, y: u32, colors: &mut [Vec4], share: impl Fn(Vec4, f32) -> Vec4) {
        let (row, PixelFormat { depth, channels, .. }) = (self.row(y), self.format());
        match depth {
            Depth::U8 => widen(row, channels, [u8::MAX], colors, |pixel| {
                share(pixel.map(|[value]| f32::from(value)).into(), 255.0)
            }),
            Depth::U16 => widen(row, channels, u16::MAX.to_ne_bytes(), colors, |pixel| {
                share(pixel.map(|value| f32::from(u16::from_ne_bytes(value))).into(), 65535.0)
            }),
            Depth::F16 => widen(row, channels, f16::ONE.to_ne_bytes(), colors, |pixel| {
                pixel.map(|value| f16::from_ne_bytes(value).to_f32()).into()
            }),
            Depth::F32 => {
                widen(row, channels, 1_f32.to_ne_bytes(), colors, |pixel| pixel.map(f32::from_ne_bytes).into())
            }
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
        let (row, each) = (self.row_mut(y), colors.iter().copied());
        match depth {
            Depth::F32 => narrow(each.map(|color| color.to_array().map(f32::to_ne_bytes)), channels, row),
            Depth::F16 => narrow(
                each.map(|color| color.to_array().map(|value| f16::from_f32(value).to_ne_bytes())),
                channels,
                row,
            ),
            Depth::U16 => narrow(
                each.map(|color| rounded(color, 65535.0).map(|value| (value as u16).to_ne_bytes())),
                channels,
                row,
            ),
            Depth::U8 => narrow(each.map(|color| rounded(color, 255.0).map(|value| [value as u8])), channels, row),
        }
    }

    /// Stores RGBA pixels that have the picture's own depth.
    pub(crate) fn narrow_row(&mut self, y: u32, rgba: &[u8]) {
        let PixelFormat { depth, channels, .. } = self.format();
        let row = self.row_mut(y);
        match depth {
            Depth::U8 => narrow(pixels::<1>(rgba), channels, row),
            Depth::U16 | Depth::F16 => narrow(pixels::<2>(rgba), channels, row),
            Depth::F32 => narrow(pixels::<4>(rgba), channels, row),
        }
    }
}
