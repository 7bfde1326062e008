//! PNG.

use std::io::{Cursor, Write};

use glam::UVec2;
use png::{BitDepth, ColorType, Info, PixelDimensions, ScaledFloat, SourceChromaticities, Transformations, Unit};

use super::samples::{SampleModel, Samples, exif_orientation};
use super::tags::pixel_aspect;
use super::{Decoded, Still, Tags, icc};
use crate::picture::format::Depth;
use crate::picture::pixels::{Picture, check_size, zeroed};
use crate::picture::profile::{ColorCodes, Primaries, Profile, REC_709};
use crate::picture::ratio::Ratio;

/// Between the file's byte order and the machine's.
fn swap_words(bytes: &mut [u8]) {
    bytes.as_chunks_mut().0.iter_mut().for_each(|word| *word = u16::from_be_bytes(*word).to_ne_bytes());
}

/// From video's range, in which black is 16 and white is 235 of 255.
fn widen_range(samples: &mut Samples) {
    let (sample, colors) = (samples.depth.bytes(), samples.model.channels());
    for pixel in samples.bytes.chunks_exact_mut(samples.channels * sample) {
        for value in pixel.chunks_exact_mut(sample).take(colors) {
            match value {
                [byte] => *byte = ((f32::from(*byte) - 16.0) / 219.0 * 255.0).round() as u8,
                _ => {
                    let share = (f32::from(bytemuck::pod_read_unaligned::<u16>(value)) / 256.0 - 16.0) / 219.0;
                    value.copy_from_slice(&((share * 65535.0).round() as u16).to_ne_bytes());
                }
            }
        }
    }
}

/// ffmpeg writes a pixel's width and height where the standard has their inverses. Its files start in a way of their
/// own: this chunk comes first and has no unit, and the pixels follow in chunks of 4096 bytes.
fn aspect(info: &Info, bytes: &[u8]) -> Option<f32> {
    let PixelDimensions { xppu, yppu, unit } = info.pixel_dims?;
    let first_data = bytes.windows(8).find_map(|own| own.strip_suffix(b"IDAT"));
    let is_ffmpegs =
        unit == Unit::Unspecified && bytes.get(37..41) == Some(b"pHYs") && first_data == Some(&[0, 0, 16, 0]);
    if is_ffmpegs { pixel_aspect(xppu, yppu) } else { pixel_aspect(yppu, xppu) }
}

/// Programs write sRGB as a gamma of 2.2 with its primaries, so those say nothing.
fn hints(info: &Info) -> Profile {
    let gamma = info.gamma().map(ScaledFloat::into_value);
    let primaries: Option<Primaries> = info
        .chromaticities()
        .map(|own| [own.red, own.green, own.blue, own.white].map(|(x, y)| [x.into_value(), y.into_value()]));
    let is_near = |own: &[f32], usual: &[f32]| own.iter().zip(usual).all(|(own, usual)| (own - usual).abs() < 6e-3);
    let is_srgb = is_near(gamma.as_slice(), &[1.0 / 2.2])
        && is_near(primaries.unwrap_or(REC_709).as_flattened(), REC_709.as_flattened());
    if is_srgb { Profile::Standard } else { Profile::PngHints(gamma, primaries) }
}

pub fn read(bytes: Vec<u8>) -> Decoded<Still> {
    let mut decoder = png::Decoder::new(Cursor::new(&bytes));
    let size = UVec2::from(decoder.read_header_info()?.size());
    check_size(size.x, size.y)?;
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    let mut reader = decoder.read_info()?;
    let mut pixels = zeroed(reader.output_buffer_size().unwrap_or(usize::MAX))?;
    let frame = reader.next_frame(&mut pixels)?;
    let depth = if frame.bit_depth == BitDepth::Sixteen { Depth::U16 } else { Depth::U8 };
    if depth == Depth::U16 {
        swap_words(&mut pixels);
    }
    let (info, channels) = (reader.info(), frame.color_type.samples());
    let points = info.coding_independent_code_points;
    let codes = points.map(|own| ColorCodes { primaries: own.color_primaries, transfer: own.transfer_function });
    let mut samples = Samples {
        icc: codes.and_then(icc::coded).or_else(|| info.icc_profile.as_deref().map(<[u8]>::to_vec)),
        pixel_aspect: aspect(info, &bytes),
        orientation: exif_orientation(info.exif_metadata.as_deref()),
        ..Samples::new(pixels, size, depth, if channels < 3 { SampleModel::Grey } else { SampleModel::Rgb }, channels)
    };
    if points.is_some_and(|own| !own.is_video_full_range_image) {
        widen_range(&mut samples);
    }
    let (has_profile, mut still) = (samples.icc.is_some(), icc::profiled(samples)?);
    if !has_profile {
        still.tags.profile = hints(info);
    }
    Ok(still)
}

pub fn write(picture: &Picture, tags: &Tags, file: impl Write) -> Decoded<()> {
    let (mut info, format) = (Info::with_size(picture.width(), picture.height()), picture.format());
    info.color_type = if format.channels.has_alpha() { ColorType::Rgba } else { ColorType::Rgb };
    info.bit_depth = if format.depth == Depth::U16 { BitDepth::Sixteen } else { BitDepth::Eight };
    info.pixel_dims =
        tags.pixel_shape(1 << 16).map(|Ratio(yppu, xppu)| PixelDimensions { xppu, yppu, unit: Unit::Unspecified });
    let hdr = tags.profile.hdr_codes();
    match &tags.profile {
        Profile::Icc(bytes) if hdr.is_none() => info.icc_profile = Some(bytes[..].into()),
        Profile::PngHints(gamma, primaries) => {
            let pair = |[x, y]: [f32; 2]| (x, y);
            let chunk = |[red, green, blue, white]: [(f32, f32); 4]| SourceChromaticities::new(white, red, green, blue);
            info.source_gamma = gamma.map(ScaledFloat::new);
            info.source_chromaticities = primaries.map(|primaries| chunk(primaries.map(pair)));
        }
        _ => {}
    }
    let mut encoder = png::Encoder::with_info(file, info)?;
    encoder.set_compression(png::Compression::Fast);
    let (mut writer, mut bytes) = (encoder.write_header()?, std::borrow::Cow::from(picture.packed_bytes()));
    if format.depth == Depth::U16 {
        swap_words(bytes.to_mut());
    }
    if let Some(ColorCodes { primaries, transfer }) = hdr {
        writer.write_chunk(png::chunk::cICP, &[primaries, transfer, 0, 1])?;
    }
    writer.write_image_data(&bytes)?;
    Ok(writer.finish()?)
}
