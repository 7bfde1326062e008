//! Holding the frame's corners or edges still.

use glam::Vec2;

use super::targets::GuideTarget;
use crate::settings::Pin;
use crate::solve::{VectorGrid, anchors};

/// The pins along an edge are those of a lattice with this many cells.
const CELLS: u32 = 12;
const CORNERS: [Vec2; 4] = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];

pub fn targets(pin: Pin, extent: Vec2) -> Vec<GuideTarget> {
    anchors::of_pins(pin, extent, CELLS)
        .iter()
        .map(|anchor| GuideTarget { place: anchor.place, v: Vec2::ZERO })
        .collect()
}

/// The same as segments, each a start and a way. A corner has no length.
pub fn segments(pin: Pin, extent: Vec2) -> Vec<[Vec2; 2]> {
    let corners = CORNERS.map(|corner| corner * extent);
    match pin {
        Pin::Free => Vec::new(),
        Pin::Corners => corners.map(|corner| [corner, Vec2::ZERO]).to_vec(),
        Pin::Edges => (0..4).map(|index| [corners[index], corners[(index + 1) % 4] - corners[index]]).collect(),
    }
}

/// Whether a target can be met with the pins in place.
pub fn allow(pin: Pin, extent: Vec2, target: &GuideTarget) -> bool {
    let room = target.place.min(extent - target.place) - target.v.abs();
    let still = |corner: Vec2| GuideTarget { place: corner * extent, v: Vec2::ZERO };
    match pin {
        Pin::Free => true,
        Pin::Corners => !CORNERS.into_iter().any(|corner| target.contradicts(&still(corner))),
        Pin::Edges => room.min_element() > 0.0,
    }
}

/// Fades out what is left of v at the pins, over a distance that squeezes little.
pub fn hold(pin: Pin, grid: &mut VectorGrid) {
    if pin == Pin::Free {
        return;
    }
    let distance = |index: usize| {
        let node = grid.node(index);
        let inset = node.min(grid.nodes - 1 - node).as_vec2() * grid.spacing();
        if pin == Pin::Edges { inset.min_element() } else { inset.length() }
    };
    let distances: Vec<f32> = (0..grid.values.len()).map(distance).collect();
    let pinned = grid.values.iter().zip(&distances).filter(|(_, distance)| **distance == 0.0);
    let reach = 5.0 * pinned.map(|(value, _)| value.length()).fold(1e-9, f32::max);
    for (value, distance) in grid.values.iter_mut().zip(distances) {
        *value *= 1.0 - (1.0 - distance / reach).max(0.0).powi(2);
    }
}
