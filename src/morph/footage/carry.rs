//! Taking a field along with both inputs' motions.

use std::sync::Arc;

use glam::{UVec2, Vec2};

use crate::guide::{Guide, GuidePair, Side};
use crate::solve::lattice::{Anchor, Lattice, Problem, Smoothness, StretchLimit};
use crate::solve::{HalfwayField, Similarity, VectorGrid};

/// Cells along the longer side, for the sum of several frames' motions.
const CHAIN_CELLS: f32 = 96.0;
/// A hundredth of a pixel at 2K.
const TOLERANCE: f32 = 5e-6;

/// The place that `displacement` takes to `target`. It squeezes nothing by half or more, or the search ends early.
fn origin_of(target: Vec2, start: Vec2, displacement: impl Fn(Vec2) -> Vec2) -> Vec2 {
    let mut place = start;
    for _ in 0..12 {
        let miss = target - place - displacement(place);
        place += miss;
        if miss.length_squared() < TOLERANCE * TOLERANCE {
            break;
        }
    }
    place
}

/// One input's motion from a frame to its neighbour.
pub struct FrameMotion {
    /// Halfway between the earlier frame and the later.
    grid: Arc<VectorGrid>,
    overall: Similarity,
    sign: f32,
}

impl FrameMotion {
    pub fn new(grid: Arc<VectorGrid>, forward: bool) -> Self {
        Self { overall: grid.similarity(), grid, sign: if forward { 1.0 } else { -1.0 } }
    }

    /// How far what is at `place` goes.
    pub fn travel(&self, place: Vec2) -> Vec2 {
        let half = |p: Vec2| self.sign * self.grid.continued_at(p, self.overall);
        2.0 * (origin_of(place, place, |p| -half(p)) - place)
    }
}

/// How far each place goes by these motions in turn.
pub fn chained(motions: &[FrameMotion], extent: Vec2) -> VectorGrid {
    let travel = |start: Vec2| motions.iter().fold(start, |place, motion| place + motion.travel(place)) - start;
    VectorGrid::from_fn((extent * CHAIN_CELLS).ceil().as_uvec2().max(UVec2::ONE) + 1, extent, travel)
}

/// The way back from where each place has gone.
pub fn reversed(travel: &VectorGrid) -> VectorGrid {
    let overall = travel.similarity();
    VectorGrid::from_fn(travel.nodes, travel.extent, |p| origin_of(p, p, |p| travel.continued_at(p, overall)) - p)
}

/// The field between both inputs once each has made its travel.
pub fn along(field: &HalfwayField, travels: &GuidePair<Arc<VectorGrid>>) -> VectorGrid {
    let (nodes, extent) = (field.grid.nodes, field.grid.extent);
    let [from, to] = Side::BOTH.map(|side| {
        let grid = &travels[side];
        let overall = grid.similarity();
        move |place: Vec2| grid.continued_at(place, overall)
    });
    // How a halfway point of the anchor moves, and what its v becomes.
    let moved = |p: Vec2| {
        let v = field.grid.continued_at(p, field.similarity);
        let (first, second) = (from(p - v), to(p + v));
        (first.midpoint(second), v + (second - first) / 2.0)
    };
    VectorGrid::from_fn(nodes, extent, |p| moved(origin_of(p, p, |p| moved(p).0)).1)
}

/// What v lacks at each guide.
pub fn misses(field: &VectorGrid, guides: &[Guide]) -> Vec<Vec2> {
    guides.iter().map(|Guide { from, to }| (to.0 - from.0) / 2.0 - field.at(from.0.midpoint(to.0))).collect()
}

/// An anchor's field as it has become at another frame.
pub struct Arrived {
    pub grid: VectorGrid,
    /// Of its guides, at the anchor.
    pub misses: Vec<Vec2>,
}

/// Two carried fields, `share` of the way from the first to the second. Guides that have
/// not simply followed the footage then pull it as close as they did at the anchors.
pub fn between(earlier: Arrived, later: Arrived, share: f32, guides: &[Guide]) -> VectorGrid {
    let (nodes, extent) = (earlier.grid.nodes, earlier.grid.extent);
    let mut field = VectorGrid::from_fn(nodes, extent, |p| earlier.grid.at(p).lerp(later.grid.at(p), share));
    let usual = earlier.misses.iter().zip(&later.misses).map(|(earlier, later)| earlier.lerp(*later, share));
    let anchor = |((guide, miss), usual): ((&Guide, Vec2), Vec2)| Anchor {
        place: guide.from.0.midpoint(guide.to.0),
        target: miss - usual,
        weight: 1.0,
        patience: f32::MAX,
    };
    let anchors: Vec<Anchor> = guides.iter().zip(misses(&field, guides)).zip(usual).map(anchor).collect();
    if !anchors.is_empty() {
        // A faint pull to zero everywhere lets a correction die away within a tenth of the frame or so.
        let calm = VectorGrid::from_fn(UVec2::splat(17), extent, |place| place).values;
        let calm = calm.into_iter().map(|place| Anchor { place, target: Vec2::ZERO, weight: 1e-3, patience: f32::MAX });
        let (start, limit) =
            (Lattice::zero(extent, 16), StretchLimit { sides: &[], soft: 0.0, hard: 0.0, stiffness: 0.0 });
        let smoothness = Smoothness { bending: 5e-6, shear: 0.0, tension: 0.0 };
        let correction =
            Problem::new(&start, smoothness, anchors.into_iter().chain(calm).collect(), limit).minimize(start, 1);
        let correction = correction.to_grid(8);
        field = VectorGrid::from_fn(nodes, extent, |p| field.at(p) + correction.at(p));
    }
    field
}
