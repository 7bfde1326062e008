//! Telling from their headers which files have pixels of one kind, so that a sequence need not be decoded to know them all.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use super::{exr, recognize};
use crate::panics;

/// Files with the same text have the same depth, and all have alpha or none has. None if it cannot be read.
pub fn layout(path: &Path) -> Option<String> {
    let (mut start, open) = (Vec::new(), || File::open(path).ok().map(BufReader::new));
    open()?.take(1024).read_to_end(&mut start).ok()?;
    let (name, bytes) = (recognize(&start).ok()?.0, |places: &[usize]| {
        format!("{:?}", places.iter().map(|own| start.get(*own)).collect::<Vec<_>>())
    });
    let read = || match name {
        "PNG" => {
            let reader = png::Decoder::new(open()?).read_info().ok()?;
            Some(format!("{:?}", (reader.info().color_type, reader.info().bit_depth, reader.info().trns.is_some())))
        }
        "TIFF" => {
            let (mut decoder, tags) = (tiff::decoder::Decoder::new(open()?).ok()?, [258, 277, 338, 339]);
            Some(format!("{:?}", tags.map(|tag| decoder.find_tag(tiff::tags::Tag::from_u16_exhaustive(tag)).ok())))
        }
        "EXR" => exr::stored_channels(path),
        "DPX" => Some(bytes(&[800, 803])),
        "TGA" => Some(bytes(&[2, 7, 16, 17])),
        "BMP" => Some(bytes(&[28, 30])),
        // The flag of alpha, in the extended kind and in the lossless one.
        "WebP" => Some(format!(
            "{:?}",
            [(b'X', 20), (b'L', 24)]
                .map(|(kind, place)| start.get(15) == Some(&kind) && start.get(place).is_some_and(|own| own & 16 > 0))
        )),
        _ => Some(String::new()),
    };
    Some(format!("{name} {}", panics::contain(read).ok()??))
}
