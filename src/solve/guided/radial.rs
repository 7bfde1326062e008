//! Radial basis functions: the thin plate r² log r, or Gaussians.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, Mat2, Vec2};
use nalgebra::DMatrix;

use super::nodes::{BandParams, Nodes, table};
use super::targets::{self, GuideTarget};
use crate::error::Result;
use crate::gpu::{Gpu, shaders};
use crate::progress::Progress;
use crate::solve::VectorGrid;
use crate::solve::unfold;

/// The dense solve grows with the cube of this. Further targets are left to the finishing deformation.
const MOST_CENTERS: usize = 400;
/// Added to the diagonal, so that the coefficients stay small enough to sum in single precision.
const PLATE_RIDGE: f64 = 1e-7;
const GAUSSIAN_RIDGE: f64 = 1e-4;
/// Costs on the plate's tilt away from the best turn and scale. The faint one settles what guides in a row leave
/// open. Guides that are nearly in a row can tilt the plate until the whole picture folds, and then need the others.
const TILT_COSTS: [f64; 3] = [1e-5, 3e-2, 1.0];

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct RadialParams {
    band: BandParams,
    affine: [Vec2; 3],
    falloff: f32,
    count: u32,
}

pub struct Interpolant {
    /// Each function's centre and coefficient.
    pub terms: Vec<[Vec2; 2]>,
    /// The value at the origin, and the slopes along x and y.
    pub affine: [Vec2; 3],
}

/// `width` is a Gaussian's σ, or none for the thin plate.
fn kernel(squared: f64, width: Option<f64>) -> f64 {
    width.map_or_else(|| 0.5 * squared * squared.max(1e-300).ln(), |width| (-0.5 * squared / (width * width)).exp())
}

/// An even spread of the targets, no two nearer than `gap`: each is the furthest from those before it.
pub fn centers(targets: &[GuideTarget], gap: f32) -> Vec<GuideTarget> {
    let mut chosen = Vec::new();
    let mut gaps = vec![f32::MAX; targets.len()];
    while let Some(next) = (0..gaps.len()).max_by(|a, b| gaps[*a].total_cmp(&gaps[*b]))
        && gaps[next] >= gap * gap
        && chosen.len() < MOST_CENTERS
    {
        chosen.push(targets[next]);
        let nearer =
            |(gap, other): (&mut f32, &GuideTarget)| *gap = gap.min(other.place.distance_squared(targets[next].place));
        gaps.iter_mut().zip(targets).for_each(nearer);
    }
    chosen
}

impl Interpolant {
    /// Gaussians have no affine part, so that they act only near the guides.
    pub fn through(centers: &[GuideTarget], width: Option<f64>) -> Self {
        let is_level = |plate: &Self| unfold::keeps_area(Mat2::from_cols(plate.affine[1], plate.affine[2]), 0.1);
        let mut gentler = TILT_COSTS[..2].iter().map(|cost| Self::tilting(centers, width, *cost));
        gentler.find(is_level).unwrap_or_else(|| Self::tilting(centers, width, TILT_COSTS[2]))
    }

    fn tilting(centers: &[GuideTarget], width: Option<f64>, tilt_cost: f64) -> Self {
        let (count, is_plate) = (centers.len(), width.is_none() && !centers.is_empty());
        let overall = targets::similarity(if is_plate { centers } else { &[] });
        let (size, ridge) = if is_plate { (count + 3, PLATE_RIDGE) } else { (count, GAUSSIAN_RIDGE) };
        let place = |index: usize| centers[index].place.as_dvec2();
        let matrix = DMatrix::from_fn(size, size, |row, column| match (row.min(column), row.max(column)) {
            (low, high) if high < count => {
                kernel(place(low).distance_squared(place(high)), width) + if low == high { ridge } else { 0.0 }
            }
            (low, high) if low < count => [1.0, place(low).x, place(low).y][high - count],
            (low, high) if low == high && low > count => -tilt_cost,
            _ => 0.0,
        });
        let wanted = |row: usize| centers.get(row).map_or(Vec2::ZERO, |center| center.v - overall.at(center.place));
        let right = DMatrix::from_fn(size, 2, |row, axis| f64::from(wanted(row)[axis]));
        let solution = if size > 0 { matrix.lu().solve(&right) } else { None };
        let found = |row: usize| match &solution {
            Some(solution) if row < size => DVec2::new(solution[(row, 0)], solution[(row, 1)]).as_vec2(),
            _ => Vec2::ZERO,
        };
        let affine = [overall.at(Vec2::ZERO), overall.linear, overall.linear.perp()];
        Self {
            terms: centers.iter().enumerate().map(|(row, center)| [center.place, found(row)]).collect(),
            affine: std::array::from_fn(|part| affine[part] + found(count + part)),
        }
    }
}

pub fn tabulate(
    gpu: &Gpu,
    nodes: Nodes,
    targets: &[GuideTarget],
    width: Option<f64>,
    progress: Progress,
) -> Result<VectorGrid> {
    let Interpolant { terms, affine } = Interpolant::through(&centers(targets, nodes.spacing().max_element()), width);
    let falloff = width.map_or(0.0, |width| 0.5 / (width * width)) as f32;
    let params = |band| RadialParams { band, affine, falloff, count: terms.len() as u32 };
    nodes.tabulate(gpu, &shaders::SOLVE_RADIAL, params, &[&table(gpu, &terms)?], terms.len(), progress)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::guided::checks::{interpolated, scattered};

    const EXTENT: Vec2 = Vec2::new(1.0, 0.6);

    #[test]
    fn a_thin_plate_through_an_affine_map_is_that_map() {
        let affine = |place: Vec2| Vec2::new(0.02 + 0.1 * place.y, 0.07 * place.x - 0.05 * place.y);
        let targets: Vec<GuideTarget> =
            scattered(8, EXTENT).iter().map(|t| GuideTarget { v: affine(t.place), ..*t }).collect();
        let plate = Interpolant::through(&targets, None);
        assert!(
            [Vec2::ZERO, EXTENT]
                .into_iter()
                .all(|place| interpolated(&plate, None, place).distance(affine(place)) < 1e-4)
        );
    }
}
