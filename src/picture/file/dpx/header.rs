//! The header of a DPX file (SMPTE 268M): its fields by their places.

use std::ops::Range;

use crate::picture::file::Decoded;

pub const DATA_START: usize = 4;
pub const VERSION: usize = 8;
pub const FILE_LENGTH: usize = 16;
/// The lengths of the generic, the industry's and the user's part.
pub const PART_LENGTHS: usize = 24;
pub const ORIENTATION: usize = 768;
pub const ELEMENTS: usize = 770;
pub const WIDTH: usize = 772;
pub const HEIGHT: usize = 776;
pub const SIGNED: usize = 780;
/// The codes of black and of white.
pub const REFERENCES: [usize; 2] = [784, 792];
pub const DESCRIPTOR: usize = 800;
pub const TRANSFER: usize = 801;
pub const COLORIMETRY: usize = 802;
pub const BITS: usize = 803;
pub const PACKING: usize = 804;
pub const RUN_LENGTH: usize = 806;
pub const ELEMENT_START: usize = 808;
pub const ROW_PADDING: usize = 812;
pub const END_PADDING: usize = 816;
pub const PIXEL_SHAPE: [usize; 2] = [1628, 1632];
/// Of film and of television.
pub const RATES: [usize; 2] = [1724, 1940];
pub const TIMECODE: [usize; 2] = [1920, 1924];

pub const GENERIC_LENGTH: usize = 1664;
pub const STANDARD_LENGTH: usize = 2048;
/// With the user's part.
const LONGEST: usize = STANDARD_LENGTH + (1 << 20);
/// A field that is not set is empty if it is text, and has all bits set if it is a number.
const TEXTS: [Range<usize>; 6] = [8..16, 36..660, 820..852, 1432..1620, 1664..1712, 1732..1920];

#[derive(Clone, Debug)]
pub struct DpxHeader {
    pub(super) bytes: Vec<u8>,
}

impl DpxHeader {
    pub(super) fn blank() -> Self {
        let mut bytes = vec![u8::MAX; STANDARD_LENGTH];
        TEXTS.into_iter().for_each(|text| bytes[text].fill(0));
        bytes[..4].copy_from_slice(b"SDPX");
        Self { bytes }
    }

    /// The fields that the file has no room for are not set.
    pub(super) fn of_file(file: &[u8]) -> Decoded<Self> {
        let mut header = Self::blank();
        header.bytes[..GENERIC_LENGTH].copy_from_slice(file.get(..GENERIC_LENGTH).ok_or("it is cut short")?);
        let start = header.word(DATA_START) as usize;
        if start < GENERIC_LENGTH {
            return Err("its pixels start within its header".into());
        }
        if start >= STANDARD_LENGTH {
            let user = header.stated(PART_LENGTHS + 8).map_or(0, |length| length as usize);
            let length = Some(STANDARD_LENGTH + user).filter(|length| *length <= start.min(LONGEST));
            header.bytes = file.get(..length.unwrap_or(STANDARD_LENGTH)).ok_or("it is cut short")?.to_vec();
        }
        Ok(header)
    }

    /// Between the file's byte order and the big-endian one.
    pub(super) fn ordered<const N: usize>(&self, mut bytes: [u8; N]) -> [u8; N] {
        if self.bytes[0] != b'S' {
            bytes.reverse();
        }
        bytes
    }

    fn field<const N: usize>(&self, place: usize) -> [u8; N] {
        self.ordered(std::array::from_fn(|index| self.bytes[place + index]))
    }

    pub(super) fn short(&self, place: usize) -> u16 {
        u16::from_be_bytes(self.field(place))
    }

    pub(super) fn word(&self, place: usize) -> u32 {
        u32::from_be_bytes(self.field(place))
    }

    pub(super) fn stated(&self, place: usize) -> Option<u32> {
        Some(self.word(place)).filter(|word| *word != u32::MAX)
    }

    pub(super) fn set<const N: usize>(&mut self, place: usize, big_endian: [u8; N]) {
        let bytes = self.ordered(big_endian);
        self.bytes[place..][..N].copy_from_slice(&bytes);
    }

    /// Whether it holds printing density, or another logarithm.
    pub(super) fn is_log(&self) -> bool {
        matches!(self.bytes[TRANSFER], 1 | 3 | 13)
    }

    pub fn timecode(&self) -> Option<[u32; 2]> {
        Some([self.stated(TIMECODE[0])?, self.stated(TIMECODE[1]).unwrap_or(0)])
    }
}
