//! JPEG.

use std::io::Write;

use glam::UVec2;
use image::codecs::jpeg::{JpegEncoder, PixelDensity, PixelDensityUnit};
use image::{ExtendedColorType, ImageEncoder};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::samples::{SampleModel, Samples, exif_orientation};
use super::tags::pixel_aspect;
use super::{Decoded, Still, Tags, icc};
use crate::picture::format::Depth;
use crate::picture::pixels::{MAX_SIDE, Picture, check_size, zeroed};
use crate::picture::profile::Profile;
use crate::picture::ratio::Ratio;

const QUALITY: u8 = 95;

/// Whether the end marker follows the first scan. The decoder would fill what a cut file lacks with grey.
fn is_whole(bytes: &[u8]) -> bool {
    let mut rest = bytes;
    loop {
        rest = match rest {
            [0xff, 0xda, scans @ ..] => return scans.windows(2).any(|pair| pair == [0xff, 0xd9]),
            // Whole segments are skipped, since a thumbnail within one has markers of its own.
            [0xff, 0xc0..=0xcf | 0xdb..=0xfe, high, low, ..] => {
                rest.get(2 + usize::from(u16::from_be_bytes([*high, *low]))..).unwrap_or_default()
            }
            [_, later @ ..] => later,
            [] => return false,
        }
    }
}

/// From the JFIF segment's densities. ffmpeg, which signs its files, writes a pixel's width and height in their place.
fn aspect(bytes: &[u8]) -> Option<f32> {
    let start = bytes.windows(5).take(64).position(|own| own == b"JFIF\0")?;
    let [across, down] = *bytes.get(start + 8..)?.as_chunks().0.first_chunk()?;
    let [across, down] = [across, down].map(u16::from_be_bytes);
    let is_ffmpegs =
        bytes.windows(8).take(1 << 16).any(|own| matches!(own, [0xff, 0xfe, _, _, b'L', b'a', b'v', b'c']));
    if is_ffmpegs { pixel_aspect(across, down) } else { pixel_aspect(down, across) }
}

pub fn from_luma_and_chroma(pixel: [u8; 3]) -> [u8; 3] {
    let [luma, blue, red] = [f32::from(pixel[0]), f32::from(pixel[1]) - 128.0, f32::from(pixel[2]) - 128.0];
    [luma + 1.402 * red, luma - 0.344_136 * blue - 0.714_136 * red, luma + 1.772 * blue]
        .map(|value| value.round() as u8)
}

/// Files hold inks inverted, as Photoshop writes them, or the first three as luma and chroma.
fn restore_inks(pixels: &mut [u8], stored: ColorSpace) {
    for pixel in pixels.as_chunks_mut::<4>().0 {
        let [first @ .., black] = *pixel;
        let [cyan, magenta, yellow] =
            if stored == ColorSpace::YCCK { from_luma_and_chroma(first) } else { first.map(|ink| !ink) };
        *pixel = [cyan, magenta, yellow, !black];
    }
}

pub fn read(bytes: Vec<u8>) -> Decoded<Still> {
    let widest = 4 * MAX_SIDE as usize;
    let options = DecoderOptions::default().set_strict_mode(false).set_max_width(widest).set_max_height(widest);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(&bytes), options);
    decoder.decode_headers()?;
    let (info, stored) = decoder.info().zip(decoder.input_colorspace()).ok_or("it has no header")?;
    let size = UVec2::new(info.width.into(), info.height.into());
    check_size(size.x, size.y)?;
    // Each block of 8×8 takes at least a bit.
    if !is_whole(&bytes) || bytes.len() < size.element_product() as usize / 512 {
        return Err("it is cut short".into());
    }
    let (model, wanted) = match info.components {
        1 => (SampleModel::Grey, ColorSpace::Luma),
        4 => (SampleModel::Cmyk, stored),
        _ => (SampleModel::Rgb, ColorSpace::RGB),
    };
    decoder.set_options(options.jpeg_set_out_colorspace(wanted));
    let mut pixels = zeroed(size.element_product() as usize * model.channels())?;
    decoder.decode_into(&mut pixels)?;
    if model == SampleModel::Cmyk {
        restore_inks(&mut pixels, stored);
    }
    let (icc, orientation) = (decoder.icc_profile(), exif_orientation(decoder.exif().map(Vec::as_slice)));
    icc::profiled(Samples {
        icc,
        orientation,
        pixel_aspect: aspect(&bytes),
        ..Samples::new(pixels, size, Depth::U8, model, model.channels())
    })
}

pub fn write(picture: &Picture, tags: &Tags, file: impl Write) -> Decoded<()> {
    let mut encoder = JpegEncoder::new_with_quality(file, QUALITY);
    if let Some(Ratio(width, height)) = tags.pixel_shape(u16::MAX.into()) {
        encoder.set_pixel_density(PixelDensity {
            density: (height as u16, width as u16),
            unit: PixelDensityUnit::PixelAspectRatio,
        });
    }
    if let Profile::Icc(bytes) = &tags.profile {
        encoder.set_icc_profile(bytes.to_vec())?;
    }
    Ok(encoder.write_image(picture.packed_bytes(), picture.width(), picture.height(), ExtendedColorType::Rgb8)?)
}
