//! What the artist draws to steer the match.

pub mod points_file;

use crate::picture::{CanvasPoint, PixelPoint, Placement};

/// One feature's place in each picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GuidePair<P> {
    pub from: P,
    pub to: P,
}

impl<P> GuidePair<P> {
    pub fn map<Q>(self, convert: impl Fn(P) -> Q) -> GuidePair<Q> {
        GuidePair { from: convert(self.from), to: convert(self.to) }
    }
}

impl GuidePair<PixelPoint> {
    pub fn placed(self, [from, to]: [Placement; 2]) -> GuidePair<CanvasPoint> {
        GuidePair { from: from.to_canvas(self.from), to: to.to_canvas(self.to) }
    }
}
