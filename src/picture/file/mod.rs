//! Reading and writing picture files. A file's content says what it is, whatever its name.

mod bitmap;
mod decoded;
mod dpx;
mod exr;
mod flo;
#[cfg(test)]
mod format_tests;
mod icc;
mod jpeg;
mod layout;
mod png;
mod samples;
mod tags;
#[cfg(test)]
mod tests;
mod tiff;
mod webp;
mod write;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use image::metadata::Orientation;

use self::decoded::{Decoded, contained};
pub use self::exr::{Channel, ExrHeader, ExrLayout, Pass, shared_channels, stored_window};
pub use self::icc::video_profile;
pub use self::layout::layout;
use self::samples::{SampleModel, Samples};
pub use self::tags::{Origin, Tags, pixel_aspect};
pub use self::write::FileKind;
use super::format::{Depth, PixelFormat};
use super::pixels::Picture;
use super::profile::{Conversion, Profile};
use super::window::Window;
use crate::error::{Error, Result};

const LARGEST_FILE_GIB: u64 = 4;
/// As many bytes as it takes to tell every format.
const START: u64 = 18;

type FileDecoder = fn(Vec<u8>) -> Decoded<Still>;

/// A picture from a file, upright, with its values as they are stored.
pub struct Still {
    pub picture: Picture,
    pub tags: Tags,
}

impl Still {
    /// The same colours in another profile. None if their values would not change.
    pub fn converted(&self, to: &Profile) -> Result<Option<Self>> {
        let (own, format) = (&self.picture, self.picture.format());
        let Some(conversion) = Conversion::new(&self.tags.profile, format.encoding, to) else { return Ok(None) };
        let format = PixelFormat { depth: Depth::F32, encoding: conversion.encoding, ..format };
        let mut picture = Picture::blank(own.width(), own.height(), format)?;
        conversion.run(own, &mut picture);
        Ok(Some(Self { picture, tags: Tags { profile: to.clone(), ..self.tags.clone() } }))
    }

    /// As if its file had this orientation.
    pub fn turned(&self, orientation: Orientation) -> Result<Self> {
        let (own, format) = (&self.picture, self.picture.format());
        let samples = Samples::new(
            own.packed_bytes().to_vec(),
            own.size(),
            format.depth,
            SampleModel::Rgb,
            format.channels.order().len(),
        );
        let samples = Samples { orientation, premultiplied: format.premultiplied, ..samples };
        samples.into_still(self.tags.profile.clone()).map_err(|cause| Error::Invalid(cause.to_string()))
    }

    /// Any window of the picture that was read from `path`. It shows an EXR's overscan, and repeats the edge beyond all
    /// that the file has.
    pub fn windowed(&self, path: &Path, window: Window) -> Result<Self> {
        if self.tags.origin.exr().is_some_and(|header| header.overscan().is_some()) {
            return read_with(path, |bytes| contained("EXR", || exr::read_window(&bytes, window)));
        }
        let (own, pixel) = (Window::whole(self.picture.size()), self.picture.format().bytes());
        let mut picture = Picture::blank(window.size().x, window.size().y, self.picture.format())?;
        let Window { low, high } =
            own.intersection(window).ok_or_else(|| Error::file(path, "none of it is in view"))?;
        for y in low.y..high.y {
            let row = &self.picture.row(y as u32)[low.x as usize * pixel..high.x as usize * pixel];
            picture.packed_bytes_mut()[window.index(low.with_y(y)) * pixel..][..row.len()].copy_from_slice(row);
        }
        window.repeat_edges(own, picture.packed_bytes_mut(), pixel);
        Ok(Self { picture, tags: self.tags.clone() })
    }
}

/// These are stored like movies, but ffmpeg would give only one tile of the picture.
fn is_heif(start: &[u8]) -> bool {
    matches!(start.get(4..12), Some(b"ftypheic" | b"ftypheix" | b"ftypmif1" | b"ftypavif"))
}

/// The name of a file's format and its decoder, from its first bytes.
fn recognize(start: &[u8]) -> Decoded<(&'static str, FileDecoder)> {
    let other = match start {
        [0x89, b'P', b'N', b'G', ..] => return Ok(("PNG", png::read)),
        [0xff, 0xd8, 0xff, ..] => return Ok(("JPEG", jpeg::read)),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => return Ok(("TIFF", tiff::read)),
        [0x76, 0x2f, 0x31, 0x01, ..] => return Ok(("EXR", exr::read)),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => return Ok(("WebP", webp::read)),
        [b'S', b'D', b'P', b'X', ..] | [b'X', b'P', b'D', b'S', ..] => return Ok(("DPX", dpx::read)),
        [b'B', b'M', ..] => return Ok(("BMP", bitmap::read_bmp)),
        [b'P', b'I', b'E', b'H', ..] => return Ok(("flow file", flo::read)),
        _ if bitmap::is_tga(start) => return Ok(("TGA", bitmap::read_tga)),
        [] => return Err("the file is empty".into()),
        [b'G', b'I', b'F', b'8', ..] => "it is a GIF, not",
        [b'8', b'B', b'P', b'S', ..] => "it is a Photoshop document, not",
        _ if is_heif(start) => "it is a HEIC or an AVIF, not",
        _ => "it is not",
    };
    Err(format!("{other} a PNG, JPEG, TIFF, WebP, EXR, DPX, TGA or BMP picture").into())
}

fn decode(bytes: Vec<u8>) -> Decoded<Still> {
    let (name, decoder) = recognize(&bytes)?;
    contained(name, || decoder(bytes))
}

fn decode_vectors(bytes: Vec<u8>) -> Decoded<Still> {
    if recognize(&bytes)?.0 == "EXR" {
        return contained("EXR", || exr::read_vectors(&bytes));
    }
    let mut still = decode(bytes)?;
    if let Origin::Flow = still.tags.origin {
        let greens = still.picture.packed_bytes_mut().as_chunks_mut().0.iter_mut().skip(1).step_by(3);
        greens.for_each(|green| *green = (-f32::from_ne_bytes(*green)).to_ne_bytes());
    }
    Ok(still)
}

/// A file and its first bytes.
fn open(path: &Path) -> Decoded<(File, Vec<u8>)> {
    let metadata = path.metadata()?;
    if !metadata.is_file() {
        return Err(
            format!("this is a {}, not a file", if metadata.is_dir() { "folder" } else { "device or pipe" }).into()
        );
    }
    let (mut file, mut start) = (File::open(path)?, Vec::new());
    file.by_ref().take(START).read_to_end(&mut start)?;
    Ok((file, start))
}

fn load(path: &Path) -> Decoded<Vec<u8>> {
    let (mut file, mut bytes) = open(path)?;
    recognize(&bytes)?;
    if file.metadata()?.len() > LARGEST_FILE_GIB << 30 {
        return Err(format!("the file is larger than the limit of {LARGEST_FILE_GIB} GiB").into());
    }
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn read_with<T>(path: &Path, decode: impl FnOnce(Vec<u8>) -> Decoded<T>) -> Result<T> {
    load(path).and_then(decode).map_err(|cause| Error::file(path, cause))
}

pub fn read(path: &Path) -> Result<Still> {
    read_with(path, decode)
}

/// Motion vectors or an ST map, in red and green with y up.
pub fn read_vectors(path: &Path) -> Result<Still> {
    read_with(path, decode_vectors)
}

/// These channels of the EXR that has this header, over a window.
pub fn read_passes(path: &Path, header: &ExrHeader, channels: &[Channel], window: Window) -> Result<Vec<Pass>> {
    read_with(path, |bytes| contained("EXR", || exr::read_passes(&bytes, header, channels, window)))
}

/// For a file that may be a movie, why it is no picture.
pub fn why_no_picture(path: &Path) -> Option<String> {
    let (_, start) = open(path).ok().filter(|(_, start)| !start.is_empty() && !is_heif(start))?;
    recognize(&start).err().map(|cause| cause.to_string())
}
