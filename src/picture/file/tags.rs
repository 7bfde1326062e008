//! What a file says beside its pixels.

use std::sync::Arc;

use image::metadata::Orientation;

use super::dpx::DpxHeader;
use super::exr::ExrHeader;
use crate::picture::profile::{ColorCodes, Profile};
use crate::picture::ratio::Ratio;

/// A result that is made from the file should say it too.
#[derive(Clone, Debug, Default)]
pub struct Tags {
    pub profile: Profile,
    /// A pixel's width over its height.
    pub pixel_aspect: Option<f32>,
    /// Frames a second.
    pub rate: Option<Ratio>,
    /// Of a sample that has more than 8 and fewer than 16.
    pub bits: Option<u8>,
    pub origin: Origin,
    /// By which its stored pixels have been set upright, unless they were so.
    pub orientation: Option<Orientation>,
}

impl Tags {
    pub fn aspect(&self) -> f64 {
        self.pixel_aspect.map_or(1.0, f64::from)
    }

    /// A pixel's width and height as whole numbers up to `largest`, unless it is square.
    pub fn pixel_shape(&self, largest: u32) -> Option<Ratio> {
        (self.aspect() != 1.0).then(|| Ratio::near(self.aspect(), largest))
    }
}

/// None for nonsense, and for two densities that differ only by their rounding.
pub fn pixel_aspect(width: impl Into<f64>, height: impl Into<f64>) -> Option<f32> {
    Some(width.into() / height.into())
        .filter(|aspect| (0.1..=10.0).contains(aspect) && (aspect - 1.0).abs() > 1e-3)
        .map(|aspect| aspect as f32)
}

/// The kind of file, where it says more than the others.
#[derive(Clone, Debug, Default)]
pub enum Origin {
    #[default]
    Plain,
    Exr(Arc<ExrHeader>),
    Dpx(Arc<DpxHeader>),
    Movie(ColorCodes),
    /// A Middlebury flow file: red is to the right and green is down, in pixels.
    Flow,
}

impl Origin {
    pub fn exr(&self) -> Option<&ExrHeader> {
        if let Self::Exr(header) = self { Some(header) } else { None }
    }

    /// The time and the user's bits, packed as in SMPTE 12M.
    pub(super) fn timecode(&self) -> Option<[u32; 2]> {
        match self {
            Self::Exr(header) => header.timecode(),
            Self::Dpx(header) => header.timecode(),
            _ => None,
        }
    }
}
