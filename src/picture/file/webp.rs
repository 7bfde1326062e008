//! WebP, which is only read. Of an animation, the first frame.

use std::io::Cursor;

use glam::UVec2;
use image_webp::WebPDecoder;

use super::samples::{SampleModel, Samples, exif_orientation};
use super::{Decoded, Still, icc};
use crate::picture::format::Depth;
use crate::picture::pixels::{check_size, zeroed};

pub fn read(bytes: Vec<u8>) -> Decoded<Still> {
    let mut decoder = WebPDecoder::new(Cursor::new(&bytes))?;
    // No profile or EXIF block is longer than its file.
    decoder.set_memory_limit(bytes.len());
    let (size, channels) = (UVec2::from(decoder.dimensions()), if decoder.has_alpha() { 4 } else { 3 });
    check_size(size.x, size.y)?;
    let mut pixels = zeroed(size.element_product() as usize * channels)?;
    decoder.read_image(&mut pixels)?;
    let (icc, orientation) = (decoder.icc_profile()?, exif_orientation(decoder.exif_metadata()?.as_deref()));
    icc::profiled(Samples { icc, orientation, ..Samples::new(pixels, size, Depth::U8, SampleModel::Rgb, channels) })
}
