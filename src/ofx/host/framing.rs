//! How To is laid onto From's frame, and where the split views put both.

use glam::DVec2;

use super::geometry::{CanonicalPoint, Region};
use crate::guide::Side;
use crate::settings::Fit;

/// To's points and mattes stay in its own coordinates, so they keep to their features whether it is fitted or not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HostFraming {
    /// From To's coordinates to the frame's.
    scale: DVec2,
    offset: DVec2,
    /// Where To is then mirrored, if it is. The morph does that to its pixels.
    pub flop_axis: Option<f64>,
    /// What the split views show of each picture, if the output can be twice as wide as that.
    pub cell: Option<Region>,
}

impl Default for HostFraming {
    fn default() -> Self {
        Self { scale: DVec2::ONE, offset: DVec2::ZERO, flop_axis: None, cell: None }
    }
}

impl HostFraming {
    pub fn fitting(to: Region, onto: Region, fit: Fit) -> Self {
        let scale = fit.scale(onto.size() / to.size());
        Self {
            scale,
            offset: onto.low.midpoint(onto.high) - scale * to.low.midpoint(to.high),
            flop_axis: None,
            cell: None,
        }
    }

    pub fn moves(self, side: Side) -> bool {
        side == Side::To && (self.scale, self.offset) != (DVec2::ONE, DVec2::ZERO)
    }

    fn flopped(self, side: Side, place: DVec2) -> DVec2 {
        self.flop_axis.filter(|_| side == Side::To).map_or(place, |axis| place.with_x(2.0 * axis - place.x))
    }

    fn fitted(self, side: Side, own: DVec2) -> DVec2 {
        if self.moves(side) { self.offset + self.scale * own } else { own }
    }

    pub fn onto_frame(self, side: Side, own: CanonicalPoint) -> CanonicalPoint {
        CanonicalPoint(self.flopped(side, self.fitted(side, own.0)))
    }

    pub fn off_frame(self, side: Side, place: CanonicalPoint) -> CanonicalPoint {
        let place = self.flopped(side, place.0);
        CanonicalPoint(if self.moves(side) { (place - self.offset) / self.scale } else { place })
    }

    /// Before any flop.
    pub fn region_on_frame(self, side: Side, own: Region) -> Region {
        Region { low: self.fitted(side, own.low), high: self.fitted(side, own.high) }
    }

    /// Both cells.
    pub fn spread(self) -> Option<Region> {
        self.cell.map(|cell| Region { high: cell.high + cell.size() * DVec2::X, ..cell })
    }
}
