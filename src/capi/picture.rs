//! A picture in the caller's memory.

use std::ffi::c_void;

use super::arguments::{self, null};
use crate::error::{Error, Result};
use crate::picture::{Channels, Depth, Picture, PixelFormat};

/// Depths: unsigned 8 bits a channel.
pub const HALFWAY_U8: u32 = 1;
/// Unsigned 16 bits, in the machine's byte order.
pub const HALFWAY_U16: u32 = 2;
/// 16-bit floats.
pub const HALFWAY_F16: u32 = 3;
/// 32-bit floats.
pub const HALFWAY_F32: u32 = 4;

/// Channels, in memory order: red, green, blue, alpha.
pub const HALFWAY_RGBA: u32 = 1;
/// Blue, green, red, alpha.
pub const HALFWAY_BGRA: u32 = 2;
/// Red, green, blue.
pub const HALFWAY_RGB: u32 = 3;
/// Alpha alone.
pub const HALFWAY_ALPHA_ONLY: u32 = 4;

/// Pixels in main memory. The caller owns them, and Halfway keeps no pointer to them after a call.
#[repr(C)]
pub struct HalfwayPicture {
    /// Set it to `sizeof(HalfwayPicture)`.
    pub struct_size: usize,
    /// The top row. An input is only read.
    pub pixels: *mut c_void,
    /// From one row to the one below it. It is negative if the bottom row comes first in memory.
    pub row_bytes: isize,
    /// From 1 to 16384.
    pub width: u32,
    /// From 1 to 16384.
    pub height: u32,
    /// One of the depths.
    pub depth: u32,
    /// One of the channel orders.
    pub channels: u32,
    /// Any of `HALFWAY_PREMULTIPLIED` and `HALFWAY_LINEAR`.
    pub flags: u64,
}

impl HalfwayPicture {
    /// For the caller to fill in.
    pub(super) fn zeroed() -> Self {
        let (struct_size, pixels) = (size_of::<Self>(), std::ptr::null_mut());
        Self { struct_size, pixels, row_bytes: 0, width: 0, height: 0, depth: 0, channels: 0, flags: 0 }
    }

    pub(super) fn is_filled_in(&self) -> bool {
        !self.pixels.is_null() || self.width != 0
    }

    fn format(&self) -> Result<PixelFormat> {
        let unknown = |what: &str, code: u32| Error::Invalid(format!("{code} is not a {what}"));
        let depth = match self.depth {
            HALFWAY_U8 => Depth::U8,
            HALFWAY_U16 => Depth::U16,
            HALFWAY_F16 => Depth::F16,
            HALFWAY_F32 => Depth::F32,
            other => return Err(unknown("depth", other)),
        };
        let channels = match self.channels {
            HALFWAY_RGBA => Channels::Rgba,
            HALFWAY_BGRA => Channels::Bgra,
            HALFWAY_RGB => Channels::Rgb,
            HALFWAY_ALPHA_ONLY => Channels::Alpha,
            other => return Err(unknown("channel order", other)),
        };
        arguments::flagged(PixelFormat::new(depth, channels), self.flags)
    }

    /// From the first row in memory to the end of the last.
    pub(super) fn bytes(&self) -> Result<*mut [u8]> {
        let span = Picture::<&[u8]>::span(self.width, self.height, self.row_bytes, self.format()?)?;
        let start = self.pixels.cast::<u8>().wrapping_offset(self.row_bytes.min(0) * (self.height as isize - 1));
        if self.pixels.is_null() { Err(null("pixels")) } else { Ok(std::ptr::slice_from_raw_parts_mut(start, span)) }
    }

    /// # Safety
    /// The pixels are as the struct describes them.
    pub(super) unsafe fn copy(&self) -> Result<Picture> {
        // SAFETY: by the caller's promise.
        self.holding(unsafe { &*self.bytes()? }.to_vec())
    }

    /// # Safety
    /// The pixels are as the struct describes them, and unchanged while the result lives.
    pub(super) unsafe fn view<'a>(&self) -> Result<Picture<&'a [u8]>> {
        // SAFETY: by the caller's promise.
        self.holding(unsafe { &*self.bytes()? })
    }

    /// A view of an input, unless it overlaps the output.
    ///
    /// # Safety
    /// As for `view`.
    pub(super) unsafe fn beside<'a>(&self, output: &Self) -> Result<Picture<&'a [u8]>> {
        let (written, read) = (output.bytes()?, self.bytes()?);
        let starts_before_end =
            |own: *mut [u8], other: *mut [u8]| own.addr() < other.addr().saturating_add(other.len());
        if starts_before_end(written, read) && starts_before_end(read, written) {
            return Err(Error::Invalid("the output overlaps an input".to_owned()));
        }
        // SAFETY: by the caller's promise.
        unsafe { self.view() }
    }

    /// # Safety
    /// The pixels are as the struct describes them, and nothing else uses them meanwhile.
    pub(super) unsafe fn fill(&self, draw: impl FnOnce(&mut Picture<&mut [u8]>) -> Result<()>) -> Result<()> {
        // SAFETY: by the caller's promise.
        draw(&mut self.holding(unsafe { &mut *self.bytes()? })?)
    }

    fn holding<B: AsRef<[u8]>>(&self, bytes: B) -> Result<Picture<B>> {
        Picture::from_rows(bytes, self.width, self.height, self.row_bytes, self.format()?)
    }
}
