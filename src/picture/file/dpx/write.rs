//! Writing DPX, under the header of the file that the picture came from.

use std::io::Write;

use super::header::*;
use super::{Packing, RGB, RGBA};
use crate::picture::file::{Decoded, Origin, Tags};
use crate::picture::format::Depth;
use crate::picture::pixels::Picture;
use crate::picture::profile::Profile;
use crate::picture::ratio::Ratio;

const PRINTING_DENSITY: u8 = 1;
const REC_709: u8 = 6;

fn header(picture: &Picture, tags: &Tags, bits: u8, [row_bytes, padding]: [usize; 2]) -> DpxHeader {
    let mut header = if let Origin::Dpx(own) = &tags.origin { DpxHeader::clone(own) } else { DpxHeader::blank() };
    let is_log = tags.profile == Profile::Log;
    let keeps_curve = matches!(tags.origin, Origin::Dpx(_)) && header.is_log() == is_log;
    if !keeps_curve {
        header.bytes[TRANSFER..=COLORIMETRY].fill(if is_log { PRINTING_DENSITY } else { REC_709 });
    }
    let (start, Ratio(width, height)) = (header.bytes.len(), tags.pixel_shape(1 << 16).unwrap_or(Ratio(1, 1)));
    let mut words = vec![
        (DATA_START, start as u32),
        (FILE_LENGTH, (start + row_bytes * picture.height() as usize) as u32),
        (PART_LENGTHS, GENERIC_LENGTH as u32),
        (PART_LENGTHS + 4, (STANDARD_LENGTH - GENERIC_LENGTH) as u32),
        (PART_LENGTHS + 8, (start - STANDARD_LENGTH) as u32),
        (WIDTH, picture.width()),
        (HEIGHT, picture.height()),
        (SIGNED, 0),
        (ELEMENT_START, start as u32),
        (ROW_PADDING, padding as u32),
        (END_PADDING, 0),
        (PIXEL_SHAPE[0], width),
        (PIXEL_SHAPE[1], height),
    ];
    if !keeps_curve || header.bytes[BITS] != bits {
        words.extend(REFERENCES.into_iter().zip([0, (1 << bits) - 1]));
    }
    words.extend(tags.rate.into_iter().flat_map(|rate| RATES.map(|place| (place, (rate.value() as f32).to_bits()))));
    if !matches!(tags.origin, Origin::Dpx(_)) {
        words.extend(TIMECODE.into_iter().zip(tags.origin.timecode().into_iter().flatten()));
    }
    words.into_iter().for_each(|(place, word)| header.set(place, word.to_be_bytes()));
    for (place, short) in [(ORIENTATION, 0), (ELEMENTS, 1), (PACKING, matches!(bits, 10 | 12).into()), (RUN_LENGTH, 0)]
    {
        header.set(place, u16::to_be_bytes(short));
    }
    header.bytes[VERSION..][..8].copy_from_slice(b"V2.0\0\0\0\0");
    header.bytes[DESCRIPTOR] = if picture.format().channels.has_alpha() { RGBA } else { RGB };
    header.bytes[BITS] = bits;
    header
}

/// A picture of 16 bits is written with as many as its tags say, if a DPX can have those.
pub fn write(picture: &Picture, tags: &Tags, mut file: impl Write) -> Decoded<()> {
    let format = picture.format();
    let bits =
        if format.depth == Depth::U8 { 8 } else { tags.bits.filter(|bits| matches!(bits, 10 | 12)).unwrap_or(16) };
    let channels = format.channels.order().len();
    let (packing, most) = (Packing::new(bits, 1, channels)?, (1_u32 << bits) - 1);
    // ffmpeg starts each row on a new word, and OpenImageIO does so only if the header says how far that is.
    let filled = packing.bytes(picture.width() as usize * channels);
    let row_bytes = filled.next_multiple_of(4);
    let header = header(picture, tags, bits, [row_bytes, row_bytes - filled]);
    file.write_all(&header.bytes)?;
    let code = |value: &[u8; 2]| (u32::from(u16::from_ne_bytes(*value)) * most + 32767) / 65535;
    for y in 0..picture.height() {
        let values = picture.row(y).as_chunks::<2>().0;
        let mut row: Vec<u8> = match packing {
            Packing::Shorts(shift) => {
                values.iter().flat_map(|value| header.ordered(((code(value) << shift) as u16).to_be_bytes())).collect()
            }
            Packing::Thirds(shifts) => {
                let word =
                    |three: &[[u8; 2]]| three.iter().zip(shifts).map(|(value, shift)| code(value) << shift).sum();
                values.chunks(3).flat_map(|three| header.ordered(u32::to_be_bytes(word(three)))).collect()
            }
            _ => picture.row(y).to_vec(),
        };
        row.resize(row_bytes, 0);
        file.write_all(&row)?;
    }
    Ok(())
}
