//! Taking the folds out of a field, and leaving the rest of it as it is.

use glam::{Mat2, Vec2};

use super::grid::VectorGrid;
use crate::error::Result;
use crate::picture::{Raster, smoothstep};
use crate::progress::Progress;

/// Rounds of smoothing at each radius, before a wider one is tried on the folds that are left.
const ROUNDS: usize = 3;

/// Whether a node must stay as it is.
type IsHeld = fn(&VectorGrid, usize) -> bool;

/// Whether p + t·v keeps some area for every t from −1 to 1, and `least_area` at both ends.
pub fn keeps_area(jacobian: Mat2, least_area: f32) -> bool {
    let trace = (jacobian.x_axis.x + jacobian.y_axis.y).abs();
    trace < 2.0 && 1.0 - trace + jacobian.determinant() >= least_area
}

/// The top left node of each cell that is squeezed too far.
fn folds(grid: &VectorGrid, is_open: impl Fn(Mat2) -> bool) -> Vec<usize> {
    let folded = |(_, corners): &(usize, [Mat2; 4])| !corners.iter().all(|corner| is_open(*corner));
    grid.corner_jacobians()
        .enumerate()
        .filter(folded)
        .map(|(cell, _)| cell + cell / (grid.nodes.x as usize - 1))
        .collect()
}

/// Blends toward the blurred field: wholly at the folds, and not at all from twice the radius away.
fn smooth_around(folds: &[usize], grid: &mut VectorGrid, is_held: IsHeld, radius: usize) {
    let columns = grid.nodes.x as usize;
    let mut marks = Raster::filled(grid.nodes, 0.0);
    folds
        .iter()
        .flat_map(|node| [0, 1, columns, columns + 1].map(|step| node + step))
        .for_each(|n| marks.values[n] = 1.0);
    let shares = marks.boxed(radius).map(|mark| f32::from(mark > 0.0)).boxed(radius);
    let smooth = Raster { size: grid.nodes, values: grid.values.clone() }.boxed(radius);
    for (index, (share, smooth)) in shares.values.into_iter().zip(smooth.values).enumerate() {
        if share > 0.0 && !is_held(grid, index) {
            grid.values[index] = grid.values[index].lerp(smooth, smoothstep(share, [0.0, 1.0]));
        }
    }
}

/// Smooths the field around each fold, ever more widely, until every cell keeps `least_area`.
pub fn repair(grid: &mut VectorGrid, least_area: f32, progress: Progress) -> Result<()> {
    repair_where(grid, |jacobian| keeps_area(jacobian, least_area), VectorGrid::is_pinned, progress)
}

/// The same, until the Jacobian at every corner `is_open`.
pub fn repair_where(
    grid: &mut VectorGrid,
    is_open: impl Fn(Mat2) -> bool + Copy,
    is_held: IsHeld,
    progress: Progress,
) -> Result<()> {
    grid.values.iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = Vec2::ZERO);
    let widening = std::iter::successors(Some(1), |radius| Some(radius + usize::div_ceil(*radius, 2)));
    let radii: Vec<usize> = widening.take_while(|radius| *radius < grid.nodes.max_element() as usize).collect();
    for round in 0..ROUNDS * radii.len() {
        let folds = folds(grid, is_open);
        if folds.is_empty() {
            return Ok(());
        }
        progress.report(round as f32 / (ROUNDS * radii.len()) as f32)?;
        smooth_around(&folds, grid, is_held, radii[round / ROUNDS]);
    }
    // Smoothing can fail beside a pin. Shrinking cannot.
    while !folds(grid, is_open).is_empty() {
        progress.report(1.0)?;
        grid.values.iter_mut().for_each(|value| *value *= 0.9);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::*;

    #[test]
    fn a_fold_is_repaired_without_touching_the_rest_of_the_field() {
        let center = Vec2::new(0.25, 0.3);
        let spike = |place: Vec2| 0.06 * (-place.distance_squared(center) / 8e-4).exp();
        let given = VectorGrid::from_fn(UVec2::splat(129), Vec2::ONE, |p| 0.1 * p.perp() + Vec2::X * spike(p));
        assert!(!folds(&given, |jacobian| keeps_area(jacobian, 0.0)).is_empty());
        let mut repaired = given.clone();
        repair(&mut repaired, 0.03, Progress::none()).unwrap();
        assert!(folds(&repaired, |jacobian| keeps_area(jacobian, 0.03)).is_empty());
        let mut far = (0..given.values.len()).filter(|index| given.place(*index).distance(center) > 0.15);
        assert!(far.all(|index| repaired.values[index] == given.values[index]));
    }
}
