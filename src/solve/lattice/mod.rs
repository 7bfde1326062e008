//! A displacement held as a cubic B-spline lattice, and Gauss-Newton steps on it that never fold.
//!
//! A lattice has a few thousand control points whatever the picture's size, and its solve is a chain of short,
//! dependent steps, so this algebra runs on the CPU. Whatever is per pixel reaches it as a [`DataTerm`].

mod basis;
mod multigrid;
mod problem;
mod smoothness;
mod stencil;
mod straightness;
mod stretch;

use glam::{Mat2, UVec2, Vec2};

pub use basis::{Footprint, weights};
pub use problem::{Anchor, DataTerm, Problem, Tether};
pub use smoothness::Smoothness;
pub use straightness::StraightEdge;
pub use stretch::StretchLimit;

use super::grid::VectorGrid;

/// Covers the rectangle from the origin to `extent`. There are three more control points than cells each way.
#[derive(Clone, Debug)]
pub struct Lattice {
    pub cells: UVec2,
    pub extent: Vec2,
    pub points: Vec<Vec2>,
}

impl Lattice {
    /// No displacement, on near-square cells. `across`, the count on the longer side, is a power of two.
    pub fn zero(extent: Vec2, across: u32) -> Self {
        let count = |side: f32| if side > 0.7 * extent.max_element() { across } else { across / 2 };
        let cells = UVec2::new(count(extent.x), count(extent.y));
        Self { cells, extent, points: vec![Vec2::ZERO; (cells + 3).element_product() as usize] }
    }

    pub fn spacing(&self) -> Vec2 {
        self.extent / self.cells.as_vec2()
    }

    pub fn columns(&self) -> usize {
        self.cells.x as usize + 3
    }

    pub fn shifted(mut self, shift: Vec2) -> Self {
        self.points.iter_mut().for_each(|point| *point += shift);
        self
    }

    /// Lee's equations 4 and 5: each place asks its sixteen control points for the least move that makes up its miss,
    /// and they take the weighted mean.
    pub fn approach<'a>(&mut self, misses: impl Iterator<Item = (&'a Footprint, Vec2)>) {
        let mut sums = vec![(Vec2::ZERO, 0.0); self.points.len()];
        for (footprint, miss) in misses {
            let weights = footprint.weights();
            let per_weight = miss / weights.iter().map(|weight| weight * weight).sum::<f32>();
            for (index, weight) in footprint.indices().into_iter().zip(weights) {
                sums[index].0 += weight * weight * (weight * per_weight);
                sums[index].1 += weight * weight;
            }
        }
        for (point, (sum, total)) in self.points.iter_mut().zip(sums).filter(|(_, sums)| sums.1 > 1e-20) {
            *point += sum / total;
        }
    }

    /// The same displacement, on at least `across` cells.
    pub fn refined_to(mut self, across: u32) -> Self {
        while self.cells.max_element() < across {
            self.points = basis::subdivide(&self.points, self.cells + 3);
            self.cells *= 2;
        }
        self
    }

    pub fn at(&self, place: Vec2) -> Vec2 {
        Footprint::new(self, place).value(&self.points)
    }

    /// The way from here to `other`, `share` of it gone.
    pub fn toward(&self, other: &Self, share: f32) -> Self {
        let points = self.points.iter().zip(&other.points).map(|(own, other)| own.lerp(*other, share)).collect();
        Self { points, ..*self }
    }

    pub fn step_to(&self, other: &Self) -> Self {
        Self { points: self.points.iter().zip(&other.points).map(|(own, other)| *other - *own).collect(), ..*self }
    }

    /// The root-mean-square distance between the control points of two lattices.
    pub fn distance(&self, other: &Self) -> f32 {
        let squares: f32 = self.points.iter().zip(&other.points).map(|(own, other)| own.distance_squared(*other)).sum();
        (squares / self.points.len() as f32).sqrt()
    }

    /// The values at the corners of `per_cell` by `per_cell` parts of each cell.
    pub fn to_grid(&self, per_cell: u32) -> VectorGrid {
        let values = basis::tabulate(self, per_cell, basis::weights, basis::weights);
        VectorGrid { nodes: self.cells * per_cell + 1, extent: self.extent, values }
    }

    /// The Jacobians at the same places.
    fn jacobians(&self, per_cell: u32) -> impl Iterator<Item = Mat2> + use<> {
        let scale = self.spacing().recip();
        let along_x = basis::tabulate(self, per_cell, basis::slopes, basis::weights);
        let along_y = basis::tabulate(self, per_cell, basis::weights, basis::slopes);
        along_x.into_iter().zip(along_y).map(move |(x, y)| Mat2::from_cols(x * scale.x, y * scale.y))
    }
}
