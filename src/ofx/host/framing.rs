//! How To is laid onto From's frame, and where the split views put both.

use glam::DVec2;

use super::geometry::{CanonicalPoint, Region};
use crate::guide::Side;
use crate::settings::Fit;

/// To's points and mattes stay in its own coordinates, so they keep to their features whether it is fitted or not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Framing {
    /// From To's coordinates to the frame's.
    scale: DVec2,
    offset: DVec2,
    /// What the split views show of each picture, if the output can be twice as wide as that.
    pub cell: Option<Region>,
}

impl Default for Framing {
    fn default() -> Self {
        Self { scale: DVec2::ONE, offset: DVec2::ZERO, cell: None }
    }
}

impl Framing {
    pub fn fitting(to: Region, onto: Region, fit: Fit) -> Self {
        let scale = fit.scale(onto.size() / to.size());
        Self { scale, offset: onto.low.midpoint(onto.high) - scale * to.low.midpoint(to.high), cell: None }
    }

    pub fn moves(self, side: Side) -> bool {
        side == Side::To && (self.scale, self.offset) != (DVec2::ONE, DVec2::ZERO)
    }

    pub fn onto_frame(self, side: Side, own: CanonicalPoint) -> CanonicalPoint {
        if self.moves(side) { CanonicalPoint(self.offset + self.scale * own.0) } else { own }
    }

    pub fn off_frame(self, side: Side, place: CanonicalPoint) -> CanonicalPoint {
        if self.moves(side) { CanonicalPoint((place.0 - self.offset) / self.scale) } else { place }
    }

    pub fn region_on_frame(self, side: Side, own: Region) -> Region {
        let [low, high] = [own.low, own.high].map(|corner| self.onto_frame(side, CanonicalPoint(corner)).0);
        Region { low, high }
    }

    /// Both cells.
    pub fn spread(self) -> Option<Region> {
        self.cell.map(|cell| Region { high: cell.high + cell.size() * DVec2::X, ..cell })
    }
}
