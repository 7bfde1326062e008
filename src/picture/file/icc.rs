//! ICC profiles that a result cannot carry as they are: grey ones, those made of tables, and those of inks.

use moxcms::{CicpProfile, ColorProfile, DataColorSpace, Layout, MatrixCoefficients, TransformOptions};

use super::samples::{SampleModel, Samples};
use super::{Decoded, Still};
use crate::picture::format::Depth;
use crate::picture::profile::{ColorCodes, Profile};

const CHUNK_PIXELS: usize = 4096;

/// Replaces the model's channels of each integer pixel with three, which `convert` makes from many pixels at once.
fn recolor(samples: &mut Samples, convert: impl Fn(&[u16], &mut [u16]) -> Decoded<()>) -> Decoded<()> {
    let (width, colors) = (samples.depth.bytes(), samples.model.channels());
    let widened = |bytes: &[u8]| u16::from_ne_bytes([bytes[0], bytes[width - 1]]);
    let pixel = width * samples.channels;
    for chunk in samples.bytes.chunks_mut(CHUNK_PIXELS * pixel) {
        let own: Vec<u16> =
            chunk.chunks_exact(pixel).flat_map(|own| own.chunks(width).take(colors)).map(widened).collect();
        let mut rgb = vec![0; own.len() / colors * 3];
        convert(&own, &mut rgb)?;
        for (bytes, value) in chunk.chunks_exact_mut(pixel).flat_map(|own| own.chunks_mut(width).take(3)).zip(rgb) {
            match samples.depth {
                Depth::U8 => bytes[0] = ((u32::from(value) + 128) / 257) as u8,
                _ => bytes.copy_from_slice(&value.to_ne_bytes()),
            }
        }
    }
    samples.model = SampleModel::Rgb;
    Ok(())
}

fn ideal_inks(inks: &[u16], rgb: &mut [u16]) -> Decoded<()> {
    for (inks, rgb) in inks.as_chunks::<4>().0.iter().zip(rgb.as_chunks_mut::<3>().0) {
        let passed = inks.map(|ink| u32::from(!ink));
        *rgb = [0, 1, 2].map(|channel| (passed[channel] * passed[3] / 65535) as u16);
    }
    Ok(())
}

/// The same curve for three channels, with sRGB's primaries.
fn widened_grey(grey: &ColorProfile) -> Option<Vec<u8>> {
    let (mut rgb, curve) = (ColorProfile::new_srgb(), &grey.gray_trc);
    [rgb.red_trc, rgb.green_trc, rgb.blue_trc] = [(); 3].map(|()| curve.clone());
    (rgb.cicp, rgb.description) = (None, grey.description.clone());
    encoded(&rgb)
}

/// With each tag and the end on a multiple of four bytes, which the library leaves out and libpng insists on.
fn aligned(bytes: &[u8]) -> Option<Vec<u8>> {
    const TABLE: usize = 132;
    let word = |place: usize| Some(u32::from_be_bytes(*bytes.get(place..)?.first_chunk()?) as usize);
    let count = word(TABLE - 4)?;
    let mut whole = bytes.get(..TABLE + 12 * count)?.to_vec();
    for entry in (0..count).map(|tag| TABLE + 12 * tag) {
        let start = whole.len() as u32;
        whole[entry + 4..][..4].copy_from_slice(&start.to_be_bytes());
        whole.extend(bytes.get(word(entry + 4)?..)?.get(..word(entry + 8)?)?);
        whole.resize(whole.len().next_multiple_of(4), 0);
    }
    let length = whole.len() as u32;
    whole[..4].copy_from_slice(&length.to_be_bytes());
    Some(whole)
}

/// Without the time of day, so that a result is the same in each run.
fn encoded(profile: &ColorProfile) -> Option<Vec<u8>> {
    let mut bytes = aligned(&profile.encode().ok()?)?;
    bytes.get_mut(24..36)?.copy_from_slice([2000_u16, 1, 1, 0, 0, 0].map(u16::to_be_bytes).as_flattened());
    Some(bytes)
}

/// None if either code is unknown.
pub fn coded(codes: ColorCodes) -> Option<Vec<u8>> {
    encoded(&ColorProfile::new_from_cicp(CicpProfile {
        color_primaries: codes.primaries.try_into().ok()?,
        transfer_characteristics: codes.transfer.try_into().ok()?,
        matrix_coefficients: MatrixCoefficients::Identity,
        full_range: true,
    }))
    .filter(|bytes| Profile::of_icc(bytes.clone()) != Profile::Unusable)
}

/// Video's curves and the primaries of standard definition count as sRGB's, as they do in editing programs.
pub fn video_profile(codes: ColorCodes) -> Profile {
    const LINEAR: u8 = 8;
    let primaries = if (9..=12).contains(&codes.primaries) { codes.primaries } else { ColorCodes::SRGB.primaries };
    let transfer = if codes.is_hdr() || codes.transfer == LINEAR { codes.transfer } else { ColorCodes::SRGB.transfer };
    Some(ColorCodes { primaries, transfer })
        .filter(|own| *own != ColorCodes::SRGB)
        .and_then(coded)
        .map_or(Profile::Standard, Profile::of_icc)
}

/// The profile of the samples. They become sRGB if no matrix describes them, and are never left as inks.
fn settle(samples: &mut Samples) -> Decoded<Profile> {
    let bytes = samples.icc.take();
    let icc = bytes.as_ref().and_then(|bytes| ColorProfile::new_from_slice(bytes).ok());
    let unconverted = if bytes.is_some() { Profile::Unusable } else { Profile::Standard };
    let tables = match (icc.as_ref().map(|icc| (icc, icc.color_space)), samples.model) {
        (Some((icc, _)), SampleModel::Grey | SampleModel::Rgb) if icc.is_matrix_shaper() => {
            return Ok(bytes.map_or(unconverted, Profile::of_icc));
        }
        (Some((icc, DataColorSpace::Gray)), SampleModel::Grey) => {
            return Ok(widened_grey(icc).map_or(unconverted, Profile::of_icc));
        }
        (Some((icc, DataColorSpace::Rgb)), SampleModel::Rgb) if !samples.depth.is_float() => Some((icc, Layout::Rgb)),
        // The library names the layout of four inks so.
        (Some((icc, DataColorSpace::Cmyk)), SampleModel::Cmyk) => Some((icc, Layout::Rgba)),
        _ => None,
    };
    let to_srgb = |(icc, layout): (&ColorProfile, Layout)| {
        icc.create_transform_16bit(layout, &ColorProfile::new_srgb(), Layout::Rgb, TransformOptions::default()).ok()
    };
    match tables.and_then(to_srgb) {
        Some(transform) => recolor(samples, |own, rgb| Ok(transform.transform(own, rgb)?)).map(|()| Profile::Standard),
        None if samples.model == SampleModel::Cmyk => recolor(samples, ideal_inks).map(|()| unconverted),
        None => Ok(unconverted),
    }
}

/// The picture of a decoder's samples, under their profile.
pub fn profiled(mut samples: Samples) -> Decoded<Still> {
    samples.check_count()?;
    let profile = settle(&mut samples)?;
    samples.into_still(profile)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_widened_grey_profile_has_its_tags_and_its_end_on_words() {
        let curve = moxcms::ToneReprCurve::Lut((0..1023).map(|step| step * 64).collect());
        let mut grey = ColorProfile::new_gray_with_gamma(1.8);
        grey.gray_trc = Some(curve);
        let bytes = widened_grey(&grey).unwrap();
        assert!(
            bytes.len().is_multiple_of(4)
                && (0..usize::from(bytes[131])).all(|tag| bytes[139 + 12 * tag].is_multiple_of(4))
        );
        let read = ColorProfile::new_from_slice(&bytes).unwrap().blue_trc;
        assert!(matches!(read, Some(moxcms::ToneReprCurve::Lut(own)) if own.len() == 1023 && own[1022] == 1022 * 64));
    }
}
