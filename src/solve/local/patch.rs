//! The part of the canvas's grid that the guides can reach. It may stand out over the frame.

use glam::{UVec2, Vec2};

use crate::solve::VectorGrid;

/// A guide that is further outside the frame does not act.
const WIDEST_MARGIN: f32 = 0.5;
/// In reaches. A guide that is in another's way may be pushed off its own.
const PADDING: f32 = 1.25;

/// Places on it count from its corner.
#[derive(Clone, Copy)]
pub struct LocalPatch {
    pub corner: Vec2,
    pub nodes: UVec2,
    pub spacing: Vec2,
}

impl LocalPatch {
    /// For guides with these starts and goals. None if nothing in the frame moves.
    pub fn around(ways: &[[Vec2; 2]], reach: f32, frame: &VectorGrid) -> Option<Self> {
        let ends = ways.iter().flatten().copied();
        let (low, high) = ends.fold((Vec2::MAX, Vec2::MIN), |(low, high), end| (low.min(end), high.max(end)));
        // A sliver of a frame has flat cells, of which the margin would take millions.
        let spacing = frame.spacing().max(Vec2::splat(frame.spacing().max_element() / 2.0));
        let margin = reach.min(WIDEST_MARGIN);
        let first = ((low - PADDING * reach).max(Vec2::splat(-margin)) / spacing).floor() - 1.0;
        let last = ((high + PADDING * reach).min(frame.extent + margin) / spacing).ceil() + 1.0;
        (ways.iter().any(|[start, goal]| start != goal) && last.cmpgt(first).all()).then(|| Self {
            corner: first * spacing,
            nodes: (last - first).as_uvec2() + 1,
            spacing,
        })
    }

    pub fn extent(&self) -> Vec2 {
        (self.nodes - 1).as_vec2() * self.spacing
    }

    pub fn cell(&self) -> f32 {
        self.spacing.max_element()
    }

    pub fn contains(&self, place: Vec2) -> bool {
        place.cmpge(Vec2::ZERO).all() && place.cmple(self.extent()).all()
    }

    pub fn at_rest(&self) -> VectorGrid {
        let values = vec![Vec2::ZERO; self.nodes.element_product() as usize];
        VectorGrid { nodes: self.nodes, extent: self.extent(), values }
    }

    /// The first node in a rectangle, and the one past its last.
    pub fn nodes_within(&self, low: Vec2, high: Vec2) -> [UVec2; 2] {
        [(low / self.spacing).ceil(), (high / self.spacing).floor() + 1.0].map(|end| end.as_uvec2().min(self.nodes))
    }
}
