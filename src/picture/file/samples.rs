//! From the samples that a decoder gives to an upright RGB or RGBA picture.

use glam::UVec2;
use image::metadata::Orientation;

use super::{Decoded, Still, Tags};
use crate::picture::format::{Channels, Depth, PixelFormat};
use crate::picture::pixels::Picture;
use crate::picture::profile::Profile;

#[derive(Clone, Copy, PartialEq)]
pub enum SampleModel {
    Grey,
    Rgb,
    /// Zero is no ink. Only at integer depths.
    Cmyk,
}

impl SampleModel {
    pub fn channels(self) -> usize {
        match self {
            Self::Grey => 1,
            Self::Rgb => 3,
            Self::Cmyk => 4,
        }
    }
}

pub struct Samples {
    /// Packed pixels, in the machine's byte order.
    pub bytes: Vec<u8>,
    pub size: UVec2,
    pub depth: Depth,
    pub model: SampleModel,
    /// In one pixel. Those past the model's and alpha are left out.
    pub channels: usize,
    pub alpha: Option<usize>,
    pub premultiplied: bool,
    pub icc: Option<Vec<u8>>,
    pub orientation: Orientation,
    /// As they are stored, before they are set upright.
    pub pixel_aspect: Option<f32>,
}

pub fn exif_orientation(exif: Option<&[u8]>) -> Orientation {
    let tiff = exif.map(|exif| exif.strip_prefix(b"Exif\0\0").unwrap_or(exif));
    tiff.and_then(Orientation::from_exif_chunk).unwrap_or(Orientation::NoTransforms)
}

impl Samples {
    /// Upright and without a profile. A channel after the model's is straight alpha.
    pub fn new(bytes: Vec<u8>, size: UVec2, depth: Depth, model: SampleModel, channels: usize) -> Self {
        let (alpha, orientation) = ((channels > model.channels()).then(|| model.channels()), Orientation::NoTransforms);
        Self {
            bytes,
            size,
            depth,
            model,
            channels,
            alpha,
            premultiplied: false,
            icc: None,
            orientation,
            pixel_aspect: None,
        }
    }

    /// Whether the picture is transposed, and flipped on each axis.
    fn turns(&self) -> (bool, bool, bool) {
        match self.orientation {
            Orientation::NoTransforms => (false, false, false),
            Orientation::FlipHorizontal => (false, true, false),
            Orientation::Rotate180 => (false, true, true),
            Orientation::FlipVertical => (false, false, true),
            Orientation::Rotate90FlipH => (true, false, false),
            Orientation::Rotate90 => (true, false, true),
            Orientation::Rotate270FlipH => (true, true, true),
            Orientation::Rotate270 => (true, true, false),
        }
    }

    /// An upright picture of these channels.
    fn gather(&self, picked: &[usize], format: PixelFormat) -> Decoded<Picture> {
        let (transposed, flip_x, flip_y) = self.turns();
        let turned = |x: u32, y: u32| if transposed { UVec2::new(y, x) } else { UVec2::new(x, y) };
        let (size, sample) = (turned(self.size.x, self.size.y), self.depth.bytes());
        let mut picture = Picture::blank(size.x, size.y, format)?;
        for y in 0..size.y {
            for (pixel, x) in picture.row_mut(y).chunks_exact_mut(format.bytes()).zip(0..) {
                let place = turned(x, y);
                let place = UVec2::select([flip_x, flip_y].into(), self.size - 1 - place, place);
                let first = (place.y as usize * self.size.x as usize + place.x as usize) * self.channels;
                for (value, channel) in pixel.chunks_exact_mut(sample).zip(picked) {
                    value.copy_from_slice(&self.bytes[(first + channel) * sample..][..sample]);
                }
            }
        }
        Ok(picture)
    }

    fn row_bytes(&self) -> usize {
        self.size.x as usize * self.channels * self.depth.bytes()
    }

    pub fn check_count(&self) -> Decoded<()> {
        if self.channels < self.model.channels() || self.bytes.len() < self.row_bytes() * self.size.y as usize {
            return Err("it has fewer samples than its header says".into());
        }
        Ok(())
    }

    /// The samples are grey or RGB by now, in this profile.
    pub fn into_still(mut self, profile: Profile) -> Decoded<Still> {
        let (row, orientation) =
            (self.row_bytes(), Some(self.orientation).filter(|own| *own != Orientation::NoTransforms));
        let pixel_aspect = self.pixel_aspect.map(|aspect| if self.turns().0 { aspect.recip() } else { aspect });
        let colors = if self.model == SampleModel::Grey { [0, 0, 0] } else { [0, 1, 2] };
        let picked: Vec<usize> = colors.into_iter().chain(self.alpha).collect();
        let usual = PixelFormat::new(self.depth, if self.alpha.is_some() { Channels::Rgba } else { Channels::Rgb });
        let encoding = profile.encoding().unwrap_or(usual.encoding);
        let format = PixelFormat { premultiplied: self.premultiplied, encoding, ..usual };
        let picture = if self.orientation == Orientation::NoTransforms && picked.iter().copied().eq(0..self.channels) {
            self.bytes.truncate(row * self.size.y as usize);
            Picture::from_rows(self.bytes, self.size.x, self.size.y, row as isize, format)?
        } else {
            self.gather(&picked, format)?
        };
        Ok(Still { picture, tags: Tags { profile, pixel_aspect, orientation, ..Tags::default() } })
    }
}
