//! BMP and TGA, which are only read.

use std::io::Cursor;

use glam::UVec2;
use image::codecs::bmp::BmpDecoder;
use image::codecs::tga::TgaDecoder;
use image::{ImageDecoder, ImageError};

use super::samples::{SampleModel, Samples};
use super::tags::pixel_aspect;
use super::{Decoded, Still, icc};
use crate::picture::format::Depth;
use crate::picture::pixels::{check_size, zeroed};

fn field<const N: usize>(bytes: &[u8], place: usize) -> Option<[u8; N]> {
    bytes.get(place..)?.first_chunk().copied()
}

fn cause(error: ImageError) -> Box<dyn std::error::Error> {
    if let ImageError::IoError(_) = error { "it is cut short".into() } else { error.into() }
}

fn samples(mut decoder: impl ImageDecoder) -> Decoded<Samples> {
    let (size, channels) = (UVec2::from(decoder.dimensions()), usize::from(decoder.color_type().channel_count()));
    check_size(size.x, size.y)?;
    let (icc, mut pixels) =
        (decoder.icc_profile().map_err(cause)?, zeroed(size.element_product() as usize * channels)?);
    decoder.read_image(&mut pixels).map_err(cause)?;
    let model = if channels < 3 { SampleModel::Grey } else { SampleModel::Rgb };
    let mut samples = Samples { icc, ..Samples::new(pixels, size, Depth::U8, model, channels) };
    // Many programs fill a fourth byte with zeros, and mean nothing by it.
    samples.alpha = samples.alpha.filter(|alpha| samples.bytes[*alpha..].iter().step_by(channels).any(|own| *own > 0));
    Ok(samples)
}

pub fn read_bmp(bytes: Vec<u8>) -> Decoded<Still> {
    let [header, across, down] = [14, 38, 42].map(|place| field(&bytes, place).map_or(0, u32::from_le_bytes));
    let pixel_aspect = pixel_aspect(down, across).filter(|_| header >= 40);
    icc::profiled(Samples { pixel_aspect, ..samples(BmpDecoder::new(Cursor::new(&bytes)).map_err(cause)?)? })
}

/// A TGA has no signature at its start, but few values that its header may hold.
pub fn is_tga(start: &[u8]) -> bool {
    let has_kind = matches!(start, [_, 1, 1 | 9, ..] | [_, 0 | 1, 2 | 3 | 10 | 11, ..]);
    has_kind && matches!(field(start, 16), Some([8 | 15 | 16 | 24 | 32, 0..64]))
}

fn tga_extension(bytes: &[u8]) -> Option<&[u8]> {
    let footer = bytes.strip_suffix(b"TRUEVISION-XFILE.\0")?.last_chunk::<8>()?;
    let start = Some(u32::from_le_bytes(field(footer, 0)?)).filter(|start| *start > 0)?;
    bytes.get(start as usize..)?.get(..495)
}

pub fn read_tga(bytes: Vec<u8>) -> Decoded<Still> {
    const NO_ALPHA: [u8; 2] = [1, 2];
    const PREMULTIPLIED: u8 = 4;
    let mut samples = samples(TgaDecoder::new(Cursor::new(&bytes)).map_err(cause)?)?;
    if let Some(extension) = tga_extension(&bytes) {
        let [width, height] = [474, 476].map(|place| field(extension, place).map_or(0, u16::from_le_bytes));
        samples.pixel_aspect = pixel_aspect(width, height);
        samples.alpha = samples.alpha.filter(|_| !NO_ALPHA.contains(&extension[494]));
        samples.premultiplied = extension[494] == PREMULTIPLIED;
    }
    icc::profiled(samples)
}
