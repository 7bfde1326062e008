//! A rectangle of pixels in main memory, owned or borrowed.

use std::hash::Hash;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::UVec2;
use xxhash_rust::xxh3::{Xxh3Default, xxh3_128};

use super::format::{Channels, PixelFormat};
use crate::error::{Error, Result};
use crate::parallel;

/// The longest side of a picture, in pixels.
pub const MAX_SIDE: u32 = 16384;
const MAX_PIXELS: u32 = MAX_SIDE * MAX_SIDE / 2;
pub const LARGEST_PICTURE_BYTES: usize = 16 * MAX_PIXELS as usize;

/// By the whole process, for benchmarks.
pub static HASHED_BYTES: AtomicU64 = AtomicU64::new(0);

/// Pixels in main memory. `B` holds the bytes: a vector, a slice or a mutable slice.
#[derive(Clone)]
pub struct Picture<B = Vec<u8>> {
    bytes: B,
    size: UVec2,
    stride: usize,
    bottom_up: bool,
    format: PixelFormat,
}

pub fn check_size(width: u32, height: u32) -> Result<()> {
    let limit = match [width, height].iter().all(|side| (1..=MAX_SIDE).contains(side)) {
        false => format!("1 to {MAX_SIDE} a side"),
        true if width * height > MAX_PIXELS => format!("{} million in all", MAX_PIXELS / 1_000_000),
        true => return Ok(()),
    };
    Err(Error::Invalid(format!("a picture of {width}×{height} pixels is outside the limit of {limit}")))
}

/// Unlike `vec!`, it does not end the process when memory is short.
pub fn zeroed(length: usize) -> Result<Vec<u8>> {
    bytemuck::try_zeroed_vec(length)
        .map_err(|()| Error::Invalid(format!("there is not enough memory for a picture of {} MiB", length >> 20)))
}

impl Picture {
    /// A picture of zeros.
    pub fn blank(width: u32, height: u32, format: PixelFormat) -> Result<Self> {
        check_size(width, height)?;
        let stride = width as usize * format.bytes();
        Self::from_rows(zeroed(stride * height as usize)?, width, height, stride as isize, format)
    }

    /// All the rows of a picture that [`Self::blank`] made.
    pub(crate) fn packed_bytes(&self) -> &[u8] {
        assert!(!self.bottom_up && self.stride == self.size.x as usize * self.format.bytes(), "the rows are packed");
        &self.bytes
    }

    pub(crate) fn packed_bytes_mut(&mut self) -> &mut [u8] {
        let length = self.packed_bytes().len();
        &mut self.bytes[..length]
    }
}

impl<B: AsRef<[u8]>> Picture<B> {
    /// Wraps rows that start `stride` bytes apart. A negative stride means that the bottom row comes first.
    pub fn from_rows(bytes: B, width: u32, height: u32, stride: isize, format: PixelFormat) -> Result<Self> {
        let needed = Self::span(width, height, stride, format)?;
        let held = bytes.as_ref().len();
        if held < needed {
            return Err(Error::Invalid(format!("a picture of {width}×{height} needs {needed} bytes, not {held}")));
        }
        Ok(Self {
            bytes,
            size: UVec2::new(width, height),
            stride: stride.unsigned_abs(),
            bottom_up: stride < 0,
            format,
        })
    }

    /// The bytes from the start of the first row in memory to the end of the last.
    pub(crate) fn span(width: u32, height: u32, stride: isize, format: PixelFormat) -> Result<usize> {
        check_size(width, height)?;
        let row = width as usize * format.bytes();
        (stride.unsigned_abs() >= row)
            .then(|| stride.unsigned_abs().checked_mul(height as usize - 1)?.checked_add(row))
            .flatten()
            .filter(|&span| isize::try_from(span).is_ok())
            .ok_or_else(|| Error::Invalid(format!("rows of {row} bytes cannot lie {stride} bytes apart")))
    }

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.size.x
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.size.y
    }

    pub(crate) fn size(&self) -> UVec2 {
        self.size
    }

    /// How to read the pixels.
    pub fn format(&self) -> PixelFormat {
        self.format
    }

    /// The same pixels, borrowed.
    pub fn view(&self) -> Picture<&[u8]> {
        let Self { size, stride, bottom_up, format, .. } = *self;
        Picture { bytes: self.bytes.as_ref(), size, stride, bottom_up, format }
    }

    /// The same bytes, taken to mean something else.
    pub(crate) fn reinterpreted(self, format: PixelFormat) -> Self {
        assert_eq!(format.bytes(), self.format.bytes(), "a pixel keeps its size");
        Self { format, ..self }
    }

    fn row_range(&self, y: u32) -> Range<usize> {
        assert!(y < self.size.y, "row {y} is outside the picture");
        let start = self.stride * if self.bottom_up { self.size.y - 1 - y } else { y } as usize;
        start..start + self.size.x as usize * self.format.bytes()
    }

    /// The bytes of a row, counted from the top.
    ///
    /// # Panics
    /// If the picture has no such row.
    pub fn row(&self, y: u32) -> &[u8] {
        &self.bytes.as_ref()[self.row_range(y)]
    }

    pub(crate) fn hash_of_rows(&self, rows: Range<u32>) -> u128 {
        let mut hasher = Xxh3Default::new();
        (self.size, self.format).hash(&mut hasher);
        HASHED_BYTES.fetch_add((rows.len() * self.row(0).len()) as u64, Ordering::Relaxed);
        rows.for_each(|y| hasher.update(self.row(y)));
        hasher.digest128()
    }

    /// Whether it has colour, and no alpha anywhere. The first pixel that has some ends the search.
    pub(crate) fn has_void_alpha(&self) -> bool {
        let (pixel, channel) = (self.format.bytes(), self.format.depth.bytes());
        let pixels = || (0..self.size.y).flat_map(|y| self.row(y).chunks_exact(pixel));
        let is_zero = |bytes: &[u8]| bytes.iter().all(|byte| *byte == 0);
        matches!(self.format.channels, Channels::Rgba | Channels::Bgra)
            && pixels().all(|bytes| is_zero(&bytes[pixel - channel..]))
            && !pixels().all(is_zero)
    }

    /// A hash of the content, whatever the stride and the order of rows.
    pub(crate) fn fingerprint(&self) -> u128 {
        const BAND_BYTES: usize = 1 << 20;
        let (picture, rows) = (self.view(), BAND_BYTES.div_ceil(self.row(0).len()));
        let bands = (0..self.size.y).step_by(rows).map(|first| first..(first + rows as u32).min(self.size.y));
        xxh3_128(bytemuck::cast_slice(&parallel::map(bands.collect(), |rows| picture.hash_of_rows(rows))))
    }
}

impl<B: AsRef<[u8]> + AsMut<[u8]>> Picture<B> {
    /// The bytes of a row, counted from the top.
    ///
    /// # Panics
    /// If the picture has no such row.
    pub fn row_mut(&mut self, y: u32) -> &mut [u8] {
        let range = self.row_range(y);
        &mut self.bytes.as_mut()[range]
    }

    /// Bands of `rows` rows or fewer, each with the number of its top row.
    pub(crate) fn bands_mut(&mut self, rows: u32) -> Vec<(u32, Picture<&mut [u8]>)> {
        let Self { size, stride, bottom_up, format, .. } = *self;
        let band = |(bytes, skipped)| {
            let height = rows.min(size.y - skipped);
            let top = if bottom_up { size.y - skipped - height } else { skipped };
            (top, Picture { bytes, size: size.with_y(height), stride, bottom_up, format })
        };
        self.bytes
            .as_mut()
            .chunks_mut(stride.saturating_mul(rows as usize))
            .zip((0..size.y).step_by(rows as usize))
            .map(band)
            .collect()
    }

    /// The same pixels, borrowed for writing.
    pub fn view_mut(&mut self) -> Picture<&mut [u8]> {
        let Self { size, stride, bottom_up, format, .. } = *self;
        Picture { bytes: self.bytes.as_mut(), size, stride, bottom_up, format }
    }
}
