//! The last small corrections, on the grid itself.
//!
//! A grid rounds off a warp's corners, and a repair moves the guides near a fold. Each guide that is missed gets a
//! bump of its own, as much of it as folds nothing.

use glam::{UVec2, Vec2};

use super::LEAST_AREA;
use super::targets::GuideTarget;
use crate::error::Result;
use crate::progress::Progress;
use crate::solve::{VectorGrid, unfold};

/// Each sweep's radius of a bump, in misses. Wide bumps are smooth, and narrow ones spare the neighbours.
const SWEEPS: [f32; 12] = [8.0, 8.0, 6.0, 6.0, 4.0, 4.0, 4.0, 3.0, 3.0, 3.0, 3.0, 3.0];
/// In cells.
const RADII: (f32, f32) = (1.5, 40.0);
/// A sweep touches no more nodes than this, however many guides are missed.
const NODES_A_SWEEP: usize = 1 << 20;

/// Adds a bump that takes the miss at `place` away, or a part of it.
fn bump(grid: &mut VectorGrid, place: Vec2, miss: Vec2, radius: f32) {
    let (spacing, last) = (grid.spacing(), grid.nodes - 1);
    // Rounded outward, so that the patch has every cell that changes.
    let low = ((place - radius) / spacing).floor().as_uvec2().min(last - 1);
    let high = ((place + radius) / spacing).ceil().as_uvec2().clamp(low + 1, last);
    let (nodes, extent, center) = (high - low + 1, (high - low).as_vec2() * spacing, place - low.as_vec2() * spacing);
    let index = |node: UVec2| (node.y * grid.nodes.x + node.x) as usize;
    let indices: Vec<usize> =
        (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| UVec2::new(x, y))).map(index).collect();
    let height = |at: Vec2| Vec2::splat((1.0 - at.distance_squared(center) / (radius * radius)).max(0.0).powi(2));
    let mut shape = VectorGrid::from_fn(nodes, extent, height);
    shape.values.iter_mut().zip(&indices).filter(|(_, i)| grid.is_pinned(**i)).for_each(|(h, _)| *h = Vec2::ZERO);
    let whole = miss / shape.at(center).max(Vec2::splat(0.25));
    for share in [1.0, 0.5, 0.2] {
        let values = indices.iter().zip(&shape.values).map(|(i, height)| grid.values[*i] + share * whole * height);
        let patch = VectorGrid { nodes, extent, values: values.collect() };
        if patch.corner_jacobians().flatten().all(|jacobian| unfold::keeps_area(jacobian, LEAST_AREA / 2.0)) {
            indices.iter().zip(patch.values).for_each(|(index, value)| grid.values[*index] = value);
            return;
        }
    }
}

pub fn onto(targets: &[GuideTarget], grid: &mut VectorGrid, tolerance: f32, progress: Progress) -> Result<()> {
    let cell = grid.spacing().max_element();
    let inside = |target: &&GuideTarget| target.place.clamp(Vec2::ZERO, grid.extent) == target.place;
    let mut targets: Vec<&GuideTarget> = targets.iter().filter(inside).collect();
    let widest = (0.5 * (NODES_A_SWEEP as f32 / targets.len() as f32).sqrt()).clamp(RADII.0, RADII.1);
    for (sweep, reach) in SWEEPS.into_iter().enumerate() {
        progress.report(sweep as f32 / SWEEPS.len() as f32)?;
        // What is still far off by now cannot be met, and would only keep pushing its neighbours.
        if sweep == 2 * SWEEPS.len() / 3 {
            targets.retain(|target| grid.at(target.place).distance(target.v) < cell);
        }
        for target in &targets {
            let miss = target.v - grid.at(target.place);
            if miss.length() > tolerance {
                bump(grid, target.place, miss, (reach * miss.length()).clamp(RADII.0 * cell, widest * cell));
            }
        }
    }
    Ok(())
}
