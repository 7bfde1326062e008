//! The kinds of picture file that are written, and what each can hold.

use std::path::Path;

use super::{ExrLayout, Tags, dpx, exr, jpeg, png, tiff};
use crate::error::Result;
use crate::picture::format::{Channels, Depth, Encoding, PixelFormat};
use crate::picture::output::PendingFile;
use crate::picture::pixels::Picture;
use crate::picture::profile::Profile;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Png,
    Jpeg,
    Tiff,
    Exr,
    Dpx,
}

impl FileKind {
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension {
            "png" => Some(Self::Png),
            "jpg" | "jpeg" => Some(Self::Jpeg),
            "tif" | "tiff" => Some(Self::Tiff),
            "exr" => Some(Self::Exr),
            "dpx" => Some(Self::Dpx),
            _ => None,
        }
    }

    /// The nearest that such a file holds to pixels of the format `own` and their profile, at this depth.
    pub fn storable(self, own: PixelFormat, profile: &Profile, depth: Depth) -> (PixelFormat, Profile) {
        let depth = match (self, depth) {
            (Self::Jpeg, _) => Depth::U8,
            (Self::Png | Self::Dpx, Depth::F16 | Depth::F32) => Depth::U16,
            (Self::Exr, Depth::U8 | Depth::U16) | (Self::Tiff, Depth::F16) => Depth::F32,
            (_, depth) => depth,
        };
        let channels = if self != Self::Jpeg && own.channels.has_alpha() { Channels::Rgba } else { Channels::Rgb };
        let usual = if depth.is_float() { Encoding::Linear } else { Encoding::Display };
        let is_kept = match profile {
            // Only a PNG can say that its range is high.
            Profile::Icc(_) if profile.hdr_codes().is_some() => self == Self::Png && depth == own.depth,
            // Linear light would band in fewer bits, and most programs take any float for linear.
            Profile::Icc(_) => {
                !matches!(self, Self::Exr | Self::Dpx) && (depth == own.depth || profile.encoding() == Some(usual))
            }
            Profile::Primaries(_) => self == Self::Exr,
            Profile::PngHints(..) => self == Self::Png,
            Profile::Log => true,
            Profile::Standard | Profile::Unusable => false,
        };
        let profile = if is_kept { profile.clone() } else { Profile::Standard };
        let encoding = profile.encoding().unwrap_or(usual);
        (PixelFormat { depth, channels, premultiplied: self == Self::Exr, encoding }, profile)
    }

    /// Writes a picture whose format and profile are [`Self::storable`]. Only an EXR has use for the `layout`.
    pub fn write(self, picture: &Picture, tags: &Tags, layout: ExrLayout, path: &Path) -> Result<()> {
        PendingFile::write_with(path, |file| match self {
            Self::Png => png::write(picture, tags, file),
            Self::Jpeg => jpeg::write(picture, tags, file),
            Self::Tiff => tiff::write(picture, tags, file),
            Self::Exr => exr::write(picture, tags, layout, file),
            Self::Dpx => dpx::write(picture, tags, file),
        })
    }
}
