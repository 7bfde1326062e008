//! The sets of the anchors around a frame, from which it fills what its subject hides.

use std::hash::{Hash, Hasher};

use super::cache::Key;
use crate::guide::Side;
use crate::picture::{Canvas, Encoding};
use crate::solve::VectorGrid;
use crate::subject::lending::{Lender, LendingFrame};

pub struct NearbySets {
    pub(super) key: Key,
    pub(super) canvas: Canvas,
    pub(super) encoding: Encoding,
    /// Each anchor's sets, and for each picture the way back to it.
    pub(super) anchors: [(LendingFrame, [VectorGrid; 2]); 2],
    /// How far the frame is from the first anchor to the second.
    pub(super) share: f32,
}

impl NearbySets {
    pub(super) fn lenders(&self, side: Side) -> [Lender<'_>; 2] {
        [(&self.anchors[0], 1.0 - self.share), (&self.anchors[1], self.share)].map(|((frame, ways), weight)| Lender {
            frame,
            way: &ways[side as usize],
            weight,
        })
    }
}

impl Hash for NearbySets {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}
