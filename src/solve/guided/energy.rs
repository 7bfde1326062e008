//! The least-energy warp on a coarse lattice, which starts the hybrid (section 5.5 of Lee et al. 1996).

use glam::Vec2;

use super::nodes::Nodes;
use super::targets::{self, GuideTarget};
use crate::error::Result;
use crate::progress::Progress;
use crate::solve::VectorGrid;
use crate::solve::lattice::{Anchor, Lattice, Problem, Smoothness, StretchLimit};

/// Cells across, and Gauss-Newton steps.
const LEVELS: [(u32, usize); 3] = [(16, 10), (32, 5), (64, 3)];
const SMOOTHNESS: Smoothness = Smoothness { bending: 0.003, shear: 0.0, tension: 0.0 };
/// Stands for the paper's Jacobian term, which keeps the warp one-to-one.
const LIMIT: StretchLimit = StretchLimit { sides: &[-1.0, 1.0], soft: 0.3, hard: 0.15, stiffness: 300.0 };
/// A target's weight, and the most that all of them weigh, which single precision can still set against the bending.
const WEIGHT: f32 = 100.0;
const TOTAL_WEIGHT: f32 = 20_000.0;
/// The plate reaches this far past the frame. A free edge at the frame would flap.
const MARGIN: f32 = 0.5;

pub fn minimum(nodes: Nodes, targets: &[GuideTarget], progress: Progress) -> Result<VectorGrid> {
    let far = nodes.extent + MARGIN;
    let weight = WEIGHT.min(TOTAL_WEIGHT / targets.len() as f32);
    let on_plate = targets.iter().filter(|target| target.place.clamp(Vec2::splat(-MARGIN), far) == target.place);
    let anchor = |GuideTarget { place, v }| Anchor { place: place + MARGIN, target: v, weight, patience: 0.005 };
    let anchors: Vec<Anchor> =
        targets::ring(targets, Vec2::splat(-MARGIN), far).chain(on_plate.copied()).map(anchor).collect();

    let mut lattice = Lattice::zero(far + MARGIN, LEVELS[0].0);
    let (overall, spacing, columns) = (targets::similarity(targets), lattice.spacing(), lattice.columns());
    for (index, point) in lattice.points.iter_mut().enumerate() {
        *point = overall.at((Vec2::new((index % columns) as f32, (index / columns) as f32) - 1.0) * spacing - MARGIN);
    }
    for (index, (cells, steps)) in LEVELS.into_iter().enumerate() {
        progress.report(index as f32 / LEVELS.len() as f32)?;
        lattice = lattice.refined_to(cells);
        lattice = Problem::new(&lattice, SMOOTHNESS, anchors.clone(), LIMIT).minimize(lattice, steps);
    }
    Ok(nodes.grid(|place| lattice.at(place + MARGIN)))
}
