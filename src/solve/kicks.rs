//! Escaping local minima, such as an eye that has locked onto a brow.
//!
//! The whole field is shifted each way and allowed to settle. Wherever a shifted field then matches better, it is
//! blended in. The caller keeps the blend only if its whole energy is lower.

use glam::{IVec2, Vec2};

use super::descent::Candidate;
use super::lattice::Lattice;

/// In v, so the pictures slide by twice this: about the distance between neighbouring small features.
const REACH: f32 = 2.0 / 128.0;
/// In cells: how far around a place a gain is judged, and how softly a region is blended in.
const JUDGED_OVER: f32 = 1.5;
const BLENDED_OVER: f32 = 1.0;

pub fn shifted(lattice: &Lattice) -> [Lattice; 4] {
    [Vec2::X, Vec2::NEG_X, Vec2::Y, Vec2::NEG_Y].map(|direction| lattice.clone().shifted(direction * REACH))
}

fn index(cell: IVec2, cells: IVec2) -> usize {
    let cell = cell.clamp(IVec2::ZERO, cells - 1);
    (cell.y * cells.x + cell.x) as usize
}

fn blurred(values: Vec<f32>, cells: IVec2, sigma: f32) -> Vec<f32> {
    let radius = (2.5 * sigma) as i32;
    let taps: Vec<(i32, f32)> = (-radius..=radius).map(|d| (d, (-0.5 * (d as f32 / sigma).powi(2)).exp())).collect();
    let total: f32 = taps.iter().map(|tap| tap.1).sum();
    [IVec2::X, IVec2::Y].into_iter().fold(values, |values, axis| {
        let at =
            |cell: IVec2| taps.iter().map(|(d, weight)| weight * values[index(cell + axis * d, cells)]).sum::<f32>();
        (0..cells.element_product()).map(|i| at(IVec2::new(i % cells.x, i / cells.x)) / total).collect()
    })
}

/// `current`, with each region taken from the kicked candidate that gains most there, if any does.
pub fn fuse(current: &Candidate, kicked: &[Candidate]) -> Lattice {
    let cells = current.lattice.cells.as_ivec2();
    let gain = |other: &Candidate| {
        let gains =
            current.matched.cell_energies.iter().zip(&other.matched.cell_energies).map(|(own, other)| own - other);
        blurred(gains.collect(), cells, JUDGED_OVER)
    };
    let gains: Vec<Vec<f32>> = kicked.iter().map(gain).collect();
    let mut fused = current.lattice.clone();
    for (candidate, own) in kicked.iter().zip(&gains) {
        let wins = |cell: usize| own[cell] > 0.0 && gains.iter().all(|other| other[cell] <= own[cell]);
        let mask = blurred((0..own.len()).map(|cell| f32::from(wins(cell))).collect(), cells, BLENDED_OVER);
        let step = current.lattice.step_to(&candidate.lattice);
        for ((point, step), i) in fused.points.iter_mut().zip(step.points).zip(0..) {
            // A control point stands on the corner between these four cells.
            let corner = IVec2::new(i % (cells.x + 3), i / (cells.x + 3)) - 1;
            let around = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|back| mask[index(corner - back, cells)]);
            *point += step * around.iter().sum::<f32>() / 4.0;
        }
    }
    fused
}
