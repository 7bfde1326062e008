//! An energy on a lattice, and one Gauss-Newton step down it.

use std::collections::HashSet;

use glam::{Mat2, Vec2, Vec4};

use super::basis::Footprint;
use super::smoothness::{Smoothness, SmoothnessMatrix};
use super::stencil::{IDENTITY, StencilMatrix};
use super::straightness::StraightEdge;
use super::stretch::{Squeeze, StretchLimit};
use super::{Lattice, multigrid};

/// How often a step is solved again, with springs at the places that it would newly squeeze.
const SPRING_ROUNDS: usize = 3;
/// How far v may be from a loose anchor's target for nothing. The pair's two ends have twice that between them.
const SLACK: f32 = 0.018;

/// Pulls the displacement at one place toward a target.
#[derive(Clone, Copy, Debug)]
pub struct Anchor {
    pub place: Vec2,
    pub target: Vec2,
    pub weight: f32,
    /// Past this miss the pull stops growing, so that an impossible anchor cannot crush its surroundings.
    pub patience: f32,
}

impl Anchor {
    fn energy(&self, miss: f32) -> f32 {
        let within = miss.min(self.patience);
        self.weight * within * (2.0 * miss - within)
    }

    fn stiffness(&self, miss: f32) -> f32 {
        2.0 * self.weight * if miss > self.patience { self.patience / miss } else { 1.0 }
    }
}

/// Pulls a whole lattice toward a shape, and makes that the one that counts as smooth.
pub struct Tether {
    pub shape: Lattice,
    /// For each control point, the energy of a unit of area and of squared distance.
    pub weights: Vec<f32>,
}

/// The data term near one lattice, to second order.
#[derive(Clone, Default)]
pub struct DataTerm {
    /// One a control point.
    pub gradient: Vec<Vec2>,
    /// One a cell, summed over it.
    pub curvature: Vec<Mat2>,
}

impl DataTerm {
    /// The second derivative along a step, from its value in the middle of each cell.
    pub fn curvature_along(&self, step: &Lattice) -> f32 {
        let grid = step.to_grid(2);
        let rows = grid.values.chunks_exact(grid.nodes.x as usize).skip(1).step_by(2);
        let middles = rows.flat_map(|row| row.iter().skip(1).step_by(2));
        middles.zip(&self.curvature).map(|(middle, curvature)| middle.dot(*curvature * *middle)).sum()
    }
}

/// Every term but the data's, for lattices of one size.
pub struct Problem {
    smoothness: SmoothnessMatrix,
    anchors: Vec<Anchor>,
    pub limit: StretchLimit,
    pub tether: Option<Tether>,
    /// These pull only where they are missed by more than their slack.
    pub loose: Vec<Anchor>,
    pub straight: Vec<StraightEdge>,
    is_convex: bool,
}

impl Problem {
    pub fn new(shape: &Lattice, smoothness: Smoothness, anchors: Vec<Anchor>, limit: StretchLimit) -> Self {
        Self {
            smoothness: SmoothnessMatrix::new(shape, smoothness),
            anchors,
            limit,
            tether: None,
            loose: Vec::new(),
            straight: Vec::new(),
            is_convex: false,
        }
    }

    fn taut_anchors(&self, lattice: &Lattice) -> impl Iterator<Item = Anchor> {
        let taut = |anchor: &Anchor| {
            let miss = anchor.target - lattice.at(anchor.place);
            (miss.length() > SLACK).then(|| Anchor { target: anchor.target - SLACK * miss.normalize(), ..*anchor })
        };
        self.anchors.iter().copied().chain(self.loose.iter().filter_map(taut))
    }

    /// The tether's spring on each control point, and how far that is stretched.
    fn tether_springs(&self, lattice: &Lattice) -> impl Iterator<Item = (f32, Vec2)> {
        let area = lattice.spacing().element_product();
        let held = self.tether.iter().flat_map(|tether| tether.weights.iter().zip(&tether.shape.points));
        held.zip(&lattice.points).map(move |((weight, rest), point)| (weight * area, *point - *rest))
    }

    fn roughness_and_gradient(&self, lattice: &Lattice) -> (f64, Vec<Vec2>) {
        match &self.tether {
            Some(tether) => self.smoothness.energy_and_gradient(&tether.shape.step_to(lattice)),
            None => self.smoothness.energy_and_gradient(lattice),
        }
    }

    fn squeezes(&self, lattice: &Lattice) -> Vec<Squeeze> {
        if self.is_convex { self.limit.convex_squeezes(lattice) } else { self.limit.squeezes(lattice) }
    }

    pub fn energy(&self, lattice: &Lattice) -> f64 {
        let bows = self.straight.iter().flat_map(|edge| edge.bows(lattice));
        let miss = |anchor: Anchor| f64::from(anchor.energy(lattice.at(anchor.place).distance(anchor.target)));
        let squeezed: f32 = self.squeezes(lattice).iter().map(|squeeze| squeeze.shortfall.powi(2)).sum();
        let strained = self.tether_springs(lattice).map(|(spring, strain)| f64::from(spring * strain.length_squared()));
        self.roughness_and_gradient(lattice).0
            + self.taut_anchors(lattice).map(miss).sum::<f64>()
            + bows.map(|bow| f64::from(bow.weight * bow.offset * bow.offset)).sum::<f64>()
            + f64::from(squeezed * self.limit.spring(lattice))
            + strained.sum::<f64>()
    }

    /// The minimum of these terms plus `data`, whose curvature is scaled by `caution`.
    pub fn step(&self, lattice: &Lattice, data: &DataTerm, caution: f32) -> Lattice {
        let mut matrix = self.smoothness.hessian.clone();
        let mut downhill: Vec<Vec2> = self.roughness_and_gradient(lattice).1.iter().map(|g| -*g).collect();
        downhill.iter_mut().zip(&data.gradient).for_each(|(sum, gradient)| *sum -= *gradient);
        matrix.add_cells(&data.curvature, caution);
        for (index, (spring, strain)) in self.tether_springs(lattice).enumerate() {
            matrix.stencils[index][3][3] += 2.0 * spring * IDENTITY;
            downhill[index] -= 2.0 * spring * strain;
        }
        for anchor in self.taut_anchors(lattice) {
            let footprint = Footprint::new(lattice, anchor.place);
            let miss = anchor.target - footprint.value(&lattice.points);
            let (stiffness, weights) = (anchor.stiffness(miss.length()), footprint.weights());
            footprint.scatter(stiffness * miss, &mut downhill);
            matrix.add_patch(footprint.first, |i, k| IDENTITY * (stiffness * weights[i] * weights[k]));
        }
        let mut sprung = HashSet::new();
        let mut moved = lattice.clone();
        for round in 0..if self.is_convex { 1 } else { SPRING_ROUNDS } {
            let worst = self.add_springs(lattice, &moved, &mut sprung, &mut matrix, &mut downhill);
            if round == 1 && !self.straight.is_empty() {
                self.add_straightness(lattice, &moved, &mut matrix, &mut downhill);
            } else if round > 0 && worst < 0.2 * (self.limit.soft - self.limit.hard) {
                break;
            }
            let step = multigrid::solve(&matrix, &downhill);
            moved.points = lattice.points.iter().zip(step).map(|(point, step)| *point + step).collect();
        }
        self.limit.guard(lattice, moved)
    }

    /// Draws each edge toward the line that fits it best after a step that has ignored it. A stencil is too short to
    /// hold a whole edge, and with the line from before that step, no edge could move.
    fn add_straightness(&self, start: &Lattice, moved: &Lattice, matrix: &mut StencilMatrix, downhill: &mut [Vec2]) {
        for bow in self.straight.iter().flat_map(|edge| edge.bows(moved)) {
            let (footprint, stiffness, slope) = (Footprint::new(start, bow.place), 2.0 * bow.weight, bow.slope);
            let gone = slope.dot(footprint.value(&moved.points) - footprint.value(&start.points));
            footprint.scatter(stiffness * (gone - bow.offset) * slope, downhill);
            let (block, weights) = (stiffness * Vec4::from((slope.x * slope, slope.y * slope)), footprint.weights());
            matrix.add_patch(footprint.first, |i, k| block * (weights[i] * weights[k]));
        }
    }

    /// Adds a spring, linearised at `moved`, wherever that is squeezed and has none. Returns their worst shortfall.
    fn add_springs(
        &self,
        start: &Lattice,
        moved: &Lattice,
        sprung: &mut HashSet<usize>,
        matrix: &mut StencilMatrix,
        downhill: &mut [Vec2],
    ) -> f32 {
        let stiffness = 2.0 * self.limit.spring(start);
        let mut worst: f32 = 0.0;
        for squeeze in self.squeezes(moved).iter().filter(|squeeze| sprung.insert(squeeze.id)) {
            let (footprint, gradient) = squeeze.gradient(moved);
            let entries = footprint.indices().into_iter().zip(gradient);
            let gone: f32 = entries.clone().map(|(i, slope)| slope.dot(moved.points[i] - start.points[i])).sum();
            entries.for_each(|(i, slope)| downhill[i] += stiffness * (squeeze.shortfall + gone) * slope);
            let rows = gradient.map(|slope| stiffness * Vec4::new(slope.x, slope.y, slope.x, slope.y));
            let columns = gradient.map(|slope| Vec4::new(slope.x, slope.x, slope.y, slope.y));
            matrix.add_patch(footprint.first, |i, k| rows[i] * columns[k]);
            worst = worst.max(squeeze.shortfall);
        }
        worst
    }

    /// The one minimum of these terms, for the map p + v. In `minimize` a squeezed place may escape the limit by
    /// buckling, and which way it then goes depends on the last bit of rounding, and so on the device.
    pub fn minimize_without_buckling(mut self, start: &Lattice) -> Lattice {
        let (limit, mut lattice) = (self.limit, start.clone());
        // Only the result must keep the hard limit. Steps that kept it would jam against it.
        (self.is_convex, self.limit.hard) = (true, f32::MIN);
        // Stiff springs would stop each step at the first new place that it squeezes.
        for (share, steps) in [(1e-3, 2), (1e-2, 4), (0.1, 8), (0.3, 8), (1.0, 24)] {
            self.limit.stiffness = share * limit.stiffness;
            lattice = self.minimize(lattice, steps);
        }
        limit.guard(start, lattice)
    }

    /// Minimises these terms alone.
    pub fn minimize(&self, mut lattice: Lattice, steps: usize) -> Lattice {
        let mut energy = self.energy(&lattice);
        for _ in 0..steps {
            let wanted = self.step(&lattice, &DataTerm::default(), 0.0);
            let lower = [1.0, 0.5, 0.2, 0.05].into_iter().find_map(|share| {
                let trial = self.limit.guard(&lattice, lattice.toward(&wanted, share));
                Some(self.energy(&trial)).filter(|lower| *lower < energy).map(|lower| (trial, lower))
            });
            let Some(lower) = lower else { break };
            let settled = lower.0.distance(&lattice) < 2e-5;
            (lattice, energy) = lower;
            if settled {
                break;
            }
        }
        lattice
    }
}
