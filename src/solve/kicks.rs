//! Escaping local minima, such as an eye that has locked onto a brow.
//!
//! The whole field is shifted each way and allowed to settle. Wherever a shifted field then matches better, it is
//! blended in. The caller keeps the blend only if its whole energy is lower.

use glam::{IVec2, Vec2};

use super::descent::Candidate;
use super::lattice::Lattice;
use crate::picture::Raster;

/// In v, so the pictures slide by twice this: about the distance between neighbouring small features.
const REACH: f32 = 2.0 / 128.0;
/// In cells: how far around a place a gain is judged, and how softly a region is blended in.
const JUDGED_OVER: f32 = 1.5;
const BLENDED_OVER: f32 = 1.0;

pub fn shifted(lattice: &Lattice) -> [Lattice; 4] {
    [Vec2::X, Vec2::NEG_X, Vec2::Y, Vec2::NEG_Y].map(|direction| lattice.clone().shifted(direction * REACH))
}

/// `current`, with each region taken from the kicked candidate that gains most there, if any does.
pub fn fuse(current: &Candidate, kicked: &[Candidate]) -> Lattice {
    let cells = current.lattice.cells;
    let gain = |other: &Candidate| {
        let gains =
            current.matched.cell_energies.iter().zip(&other.matched.cell_energies).map(|(own, other)| own - other);
        Raster { size: cells, values: gains.collect() }.blurred(JUDGED_OVER).values
    };
    let gains: Vec<Vec<f32>> = kicked.iter().map(gain).collect();
    let mut fused = current.lattice.clone();
    for (candidate, own) in kicked.iter().zip(&gains) {
        let wins = |cell: usize| own[cell] > 0.0 && gains.iter().all(|other| other[cell] <= own[cell]);
        let values = (0..own.len()).map(|cell| f32::from(wins(cell))).collect();
        let (mask, columns) = (Raster { size: cells, values }.blurred(BLENDED_OVER), cells.x as i32 + 3);
        let step = current.lattice.step_to(&candidate.lattice);
        for ((point, step), i) in fused.points.iter_mut().zip(step.points).zip(0..) {
            // A control point stands on the corner between these four cells.
            let corner = IVec2::new(i % columns, i / columns) - 1;
            let around = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|back| mask.of(corner - back));
            *point += step * around.iter().sum::<f32>() / 4.0;
        }
    }
    fused
}
