//! DPX. The picture is its first element, and its codes are left as they are.

mod header;
mod write;

use std::sync::Arc;

use glam::UVec2;
use image::metadata::Orientation;

pub use self::header::DpxHeader;
use self::header::*;
pub use self::write::write;
use super::samples::{SampleModel, Samples};
use super::tags::pixel_aspect;
use super::{Decoded, Origin, Still, Tags};
use crate::picture::format::Depth;
use crate::picture::pixels::{check_size, zeroed};
use crate::picture::profile::Profile;
use crate::picture::ratio::Ratio;

const RGB: u8 = 50;
const RGBA: u8 = 51;
const ABGR: u8 = 52;

/// How samples lie in the file.
#[derive(Clone, Copy)]
enum Packing {
    Bytes,
    /// One in each 16 bits, this far from the low end.
    Shorts(u32),
    /// Three of 10 bits in each 32, this far from the low end.
    Thirds([u32; 3]),
    /// Without gaps, from the low end of each 32 bits.
    Tight(usize),
    Floats,
}

impl Packing {
    fn new(bits: u8, method: u16, channels: usize) -> Decoded<Self> {
        // Method 1 leaves the spare bits at the low end, and method 2 at the high end.
        let spare = |bits: u32| if method == 1 { bits } else { 0 };
        Ok(match (bits, method) {
            (8, _) => Self::Bytes,
            (16, _) => Self::Shorts(0),
            (32, _) => Self::Floats,
            (10 | 12, 0) => Self::Tight(bits.into()),
            (12, 1 | 2) => Self::Shorts(spare(4)),
            // Scanners fill a word with grey samples from its other end.
            (10, 1 | 2) => {
                Self::Thirds(if channels == 1 { [0, 10, 20] } else { [20, 10, 0] }.map(|own| own + spare(2)))
            }
            (10 | 12, _) => return Err(format!("its packing, {method}, is none that is known").into()),
            _ => return Err(format!("samples of {bits} bits are not supported").into()),
        })
    }

    fn bytes(self, samples: usize) -> usize {
        match self {
            Self::Bytes => samples,
            Self::Shorts(_) => 2 * samples,
            Self::Thirds(_) => 4 * samples.div_ceil(3),
            Self::Tight(bits) => 4 * (samples * bits).div_ceil(32),
            Self::Floats => 4 * samples,
        }
    }

    /// In the low bits. The others are of no use.
    fn sample(self, header: &DpxHeader, row: &[u8], index: usize) -> u32 {
        let word =
            |index: usize| row.as_chunks().0.get(index).map_or(0, |own| u32::from_be_bytes(header.ordered(*own)));
        match self {
            Self::Bytes => row[index].into(),
            Self::Shorts(shift) => u32::from(u16::from_be_bytes(header.ordered(row.as_chunks().0[index]))) >> shift,
            Self::Thirds(shifts) => word(index / 3) >> shifts[index % 3],
            Self::Tight(bits) => {
                let (first, shift) = (index * bits / 32, index * bits % 32);
                ((u64::from(word(first + 1)) << 32 | u64::from(word(first))) >> shift) as u32
            }
            Self::Floats => word(index),
        }
    }
}

fn orientation(header: &DpxHeader) -> Orientation {
    let as_exif = [1, 2, 4, 3, 5, 6, 8, 7].get(usize::from(header.short(ORIENTATION)));
    as_exif.and_then(|code| Orientation::from_exif(*code)).unwrap_or(Orientation::NoTransforms)
}

fn unpack(header: &DpxHeader, data: &[u8], size: UVec2, channels: usize) -> Decoded<(Vec<u8>, Depth)> {
    let (bits, count, rows) = (header.bytes[BITS], size.x as usize * channels, size.y as usize);
    let packing = Packing::new(bits, header.short(PACKING), channels)?;
    let (aligned, padding) = (packing.bytes(count).next_multiple_of(4), header.stated(ROW_PADDING).unwrap_or(0));
    // Some programs start no row on a new word. Such a file has just the length that this takes.
    let runs_on = data.len() < aligned * rows && data.len().wrapping_sub(packing.bytes(count * rows)) < 4;
    // Padding may be stated up to the word's end, or beyond it.
    let padded =
        Some(packing.bytes(count) + padding as usize).filter(|own| own % 4 == 0).unwrap_or(aligned + padding as usize);
    let stride = [padded, aligned].into_iter().find(|stride| stride * (rows - 1) + aligned <= data.len());
    let (stride, run) = if runs_on { (0, count) } else { (stride.ok_or("it is cut short")?, 0) };
    let depth = match bits {
        8 => Depth::U8,
        32 => Depth::F32,
        _ => Depth::U16,
    };
    let (mut bytes, most) = (zeroed(count * rows * depth.bytes())?, u32::MAX >> (32 - bits));
    for (y, row) in bytes.chunks_exact_mut(count * depth.bytes()).enumerate() {
        for (index, value) in row.chunks_exact_mut(depth.bytes()).enumerate() {
            let code = packing.sample(header, &data[y * stride..], y * run + index) & most;
            match depth {
                Depth::U8 => value[0] = code as u8,
                Depth::F32 => value.copy_from_slice(&code.to_ne_bytes()),
                _ => value.copy_from_slice(&(((code * 65535 + most / 2) / most) as u16).to_ne_bytes()),
            }
        }
    }
    Ok((bytes, depth))
}

pub fn read(file: Vec<u8>) -> Decoded<Still> {
    let header = DpxHeader::of_file(&file)?;
    let (size, descriptor) = (UVec2::new(header.word(WIDTH), header.word(HEIGHT)), header.bytes[DESCRIPTOR]);
    check_size(size.x, size.y)?;
    let (model, channels) = match descriptor {
        1..=3 if header.short(ELEMENTS) > 1 => return Err("its colours are in separate elements".into()),
        1..=4 | 6 | 8 => (SampleModel::Grey, 1),
        RGB => (SampleModel::Rgb, 3),
        RGBA | ABGR => (SampleModel::Rgb, 4),
        _ => return Err("its pixels are not grey, RGB or RGBA".into()),
    };
    if header.short(RUN_LENGTH) == 1 || header.word(SIGNED) == 1 {
        return Err("its samples are signed, or coded in runs".into());
    }
    let data = file.get(header.word(DATA_START) as usize..).unwrap_or_default();
    let (mut bytes, depth) = unpack(&header, data, size, channels)?;
    if descriptor == ABGR {
        bytes.chunks_exact_mut(4 * depth.bytes()).for_each(<[u8]>::reverse);
        bytes.chunks_exact_mut(depth.bytes()).for_each(<[u8]>::reverse);
    }
    let [width, height] = PIXEL_SHAPE.map(|place| header.word(place));
    let samples = Samples {
        orientation: orientation(&header),
        pixel_aspect: pixel_aspect(width, height),
        ..Samples::new(bytes, size, depth, model, channels)
    };
    let Still { picture, tags } = samples.into_still(if header.is_log() { Profile::Log } else { Profile::Standard })?;
    let rate = RATES.into_iter().find_map(|place| Ratio::of_rate(f32::from_bits(header.word(place)).into()));
    let bits = Some(header.bytes[BITS]).filter(|bits| matches!(bits, 10 | 12));
    Ok(Still { picture, tags: Tags { rate, bits, origin: Origin::Dpx(Arc::new(header)), ..tags } })
}
