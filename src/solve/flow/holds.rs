//! What holds the field besides the match: guides as a start and a pull, pins, and what stands still.

use glam::{UVec2, Vec2, Vec4};

use super::leash::Leash;
use super::stillness::Stillness;
use crate::settings::Pin;
use crate::solve::lattice::{Anchor, Lattice, Problem, Smoothness, StretchLimit};
use crate::solve::{Input, VectorGrid, anchors};

/// A guide pulls this far around it, in domain units. A pull on one node would only raise a spike.
const GUIDE_RADIUS: f32 = 0.015;
/// On each node. A sharp edge holds its own with about 1.
const GUIDE_WEIGHT: f32 = 10.0;
const FIXED_WEIGHT: f32 = 1e4;

pub struct Holds {
    /// A rough field, or else the smoothest one through the guides.
    pub start: VectorGrid,
    pub leash: Option<Leash>,
    /// Each weighs its own strength.
    guides: Vec<Anchor>,
    guide_weight: f32,
    pin: Pin,
    stillness: Option<Stillness>,
}

impl Holds {
    pub fn none(extent: Vec2) -> Self {
        let start = VectorGrid::from_fn(UVec2::splat(2), extent, |_| Vec2::ZERO);
        Self { start, leash: None, guides: Vec::new(), guide_weight: 0.0, pin: Pin::Free, stillness: None }
    }

    pub fn of(Input { canvas, guides, framing, settings, .. }: Input, mut stillness: Stillness) -> Self {
        const CELLS: u32 = 8;
        let extent = canvas.extent();
        let leading = anchors::of_pulls(&guides.pulls, extent, 300.0, f32::MAX).concat();
        let framing = anchors::of_guides(framing, extent, 300.0, f32::MAX);
        let [guides, _] = anchors::of_pulls(&guides.pulls, Vec2::ONE, 1.0, f32::MAX);
        let mut holds = Self { pin: settings.pin, ..Self::none(extent) };
        let leading = if leading.is_empty() { framing } else { leading };
        if !leading.is_empty() {
            let lattice = Lattice::zero(extent, CELLS);
            let anchors = [leading, anchors::of_pins(settings.pin, extent, CELLS)].concat();
            let smoothness = Smoothness { bending: 0.04, shear: 0.004, tension: 4e-5 };
            let limit = StretchLimit { sides: &[-1.0, 1.0], soft: 0.25, hard: 0.12, stiffness: 300.0 };
            holds.start = Problem::new(&lattice, smoothness, anchors, limit).minimize(lattice, 12).to_grid(4);
        }
        // A guide overrules the frames, and needs room to fade out in.
        for guide in guides.iter().filter(|guide| guide.target != Vec2::ZERO) {
            stillness.release(guide.place, GUIDE_RADIUS + 3.0 * guide.target.length());
        }
        Self {
            guides,
            stillness: Some(stillness),
            guide_weight: GUIDE_WEIGHT * settings.guide_strength as f32,
            ..holds
        }
    }

    pub fn starting_from(self, start: Option<VectorGrid>, leash: Option<Leash>) -> Self {
        Self { start: start.unwrap_or(self.start), leash, ..self }
    }

    /// The nodes that may not move: the pins, and with `still` those that stand still.
    pub fn fixed_nodes(&self, grid: &VectorGrid, still: bool) -> Vec<usize> {
        let still = self.stillness.as_ref().filter(|_| still).map(|still| still.nodes_to_hold(grid));
        [self.pins(grid.nodes), still.unwrap_or_default()].concat()
    }

    fn pins(&self, nodes: UVec2) -> Vec<usize> {
        let (columns, rows) = (nodes.x as usize, nodes.y as usize);
        let last_row = (rows - 1) * columns;
        match self.pin {
            Pin::Free => Vec::new(),
            Pin::Corners => vec![0, columns - 1, last_row, last_row + columns - 1],
            Pin::Edges => {
                let sides = (0..rows).flat_map(|y| [y * columns, (y + 1) * columns - 1]);
                (0..columns).flat_map(|x| [x, last_row + x]).chain(sides).collect()
            }
        }
    }

    /// At each node, a weight times the v that is asked for, in cells, and the weight. None if nothing is held.
    pub fn texels(&self, grid: &VectorGrid, fixed: &[usize]) -> Option<Vec<Vec4>> {
        if self.guides.is_empty() && fixed.is_empty() {
            return None;
        }
        let (spacing, last) = (grid.spacing(), grid.nodes - 1);
        let radius = GUIDE_RADIUS.max(spacing.max_element());
        let mut texels = vec![Vec4::ZERO; grid.values.len()];
        for guide in &self.guides {
            let [low, high] = [-radius, radius].map(|way| ((guide.place + way) / spacing).round().as_uvec2().min(last));
            let missed = guide.target - self.start.at(guide.place);
            for node in (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| UVec2::new(x, y))) {
                let place = node.as_vec2() * spacing;
                let nearness = (1.0 - place.distance_squared(guide.place) / (radius * radius)).max(0.0);
                let target = (self.start.at(place) + missed) / spacing;
                texels[(node.y * grid.nodes.x + node.x) as usize] +=
                    self.guide_weight * guide.weight * nearness * nearness * target.extend(1.0).extend(0.0);
            }
        }
        fixed.iter().for_each(|node| texels[*node] = Vec4::Z * FIXED_WEIGHT);
        Some(texels)
    }
}
