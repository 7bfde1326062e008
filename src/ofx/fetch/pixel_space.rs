//! Between the host's coordinates and each picture's own pixels, which files use.

use glam::{DVec2, UVec2};

use crate::error::Result;
use crate::guide::GuidePair;
use crate::morph::{self, Engine};
use crate::ofx::binding::HostClips;
use crate::ofx::host::{CanonicalPoint, Region};
use crate::ofx::node::{ClipFrame, SecondPicture, Wiring, clips};
use crate::picture::file::Still;
use crate::picture::{Canvas, PixelPoint, Placement};
use crate::settings::Fit;

/// Where a file's picture lies on the canvas, with its own pixel aspect.
pub(super) fn fitted_file(still: &Still, canvas: Canvas, fit: Fit) -> Placement {
    morph::fitted(
        still.picture.size(),
        Canvas { pixel_aspect: canvas.pixel_aspect / still.tags.aspect(), ..canvas },
        fit,
    )
}

/// A picture's frame in canonical coordinates, and its size in its own pixels.
#[derive(Clone, Copy)]
pub struct PixelSpace {
    region: Region,
    pixels: DVec2,
}

impl PixelSpace {
    pub fn of_clip(frame: ClipFrame, clips: HostClips) -> Result<Self> {
        let region = frame.frame(clips).ok_or_else(|| frame.missing())?;
        Ok(Self { region, pixels: region.size() / DVec2::new(clips::pixel_aspect(frame.connected(clips)?), 1.0) })
    }

    pub fn of_both(wiring: &Wiring, fit: Fit, clips: HostClips) -> Result<GuidePair<Self>> {
        let from = Self::of_clip(wiring.pictures[0], clips)?;
        let SecondPicture::File(path) = &wiring.second else {
            return Ok(GuidePair {
                from,
                to: wiring.pictures.get(1).map_or(Ok(from), |to| Self::of_clip(*to, clips))?,
            });
        };
        let still = Engine::shared()?.picture_file(path, None)?;
        let size = still.picture.size();
        let canvas = Canvas::square_pixels(from.region.size().round().as_uvec2().max(UVec2::ONE));
        let fitted = fitted_file(&still, canvas, fit).scale * size.as_dvec2();
        let low = from.region.low + (from.region.size() - fitted) / 2.0;
        Ok(GuidePair { from, to: Self { region: Region { low, high: low + fitted }, pixels: size.as_dvec2() } })
    }

    pub fn size(self) -> UVec2 {
        self.pixels.round().as_uvec2()
    }

    pub fn to_canonical(self, point: PixelPoint) -> CanonicalPoint {
        self.region.at_share((point.0 + 0.5) / self.pixels)
    }

    pub fn to_pixels(self, point: CanonicalPoint) -> PixelPoint {
        PixelPoint(self.region.share(point) * self.pixels - 0.5)
    }
}
