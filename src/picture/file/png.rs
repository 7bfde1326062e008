//! PNG.

use std::io::{Cursor, Write};

use glam::UVec2;
use moxcms::{CicpProfile, ColorProfile, MatrixCoefficients};
use png::{BitDepth, ColorType, Info, ScaledFloat, SourceChromaticities, Transformations};

use super::samples::{Model, Samples, exif_orientation};
use super::{Decoded, Still, icc};
use crate::picture::format::Depth;
use crate::picture::pixels::{Picture, check_size, zeroed};
use crate::picture::profile::{Primaries, Profile, REC_709};

/// Between the file's byte order and the machine's.
fn swap_words(bytes: &mut [u8]) {
    bytes.as_chunks_mut().0.iter_mut().for_each(|word| *word = u16::from_be_bytes(*word).to_ne_bytes());
}

fn coded_profile(info: &Info) -> Option<Vec<u8>> {
    let codes = info.coding_independent_code_points?;
    icc::encoded(&ColorProfile::new_from_cicp(CicpProfile {
        color_primaries: codes.color_primaries.try_into().ok()?,
        transfer_characteristics: codes.transfer_function.try_into().ok()?,
        matrix_coefficients: MatrixCoefficients::Identity,
        full_range: true,
    }))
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
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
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
    let samples = Samples {
        icc: info.icc_profile.as_deref().map(<[u8]>::to_vec).or_else(|| coded_profile(info)),
        orientation: exif_orientation(info.exif_metadata.as_deref()),
        ..Samples::new(pixels, size, depth, if channels < 3 { Model::Grey } else { Model::Rgb }, channels)
    };
    let (has_profile, mut still) = (samples.icc.is_some(), icc::profiled(samples)?);
    if !has_profile {
        still.tags.profile = hints(info);
    }
    Ok(still)
}

pub fn write(picture: &Picture, profile: &Profile, file: impl Write) -> Decoded<()> {
    let (mut info, format) = (Info::with_size(picture.width(), picture.height()), picture.format());
    info.color_type = if format.channels.has_alpha() { ColorType::Rgba } else { ColorType::Rgb };
    info.bit_depth = if format.depth == Depth::U16 { BitDepth::Sixteen } else { BitDepth::Eight };
    match profile {
        Profile::Icc(bytes) => info.icc_profile = Some(bytes[..].into()),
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
    writer.write_image_data(&bytes)?;
    Ok(writer.finish()?)
}
