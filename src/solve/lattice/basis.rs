//! The uniform cubic B-spline basis.

use std::ops::{AddAssign, Mul};

use glam::{UVec2, Vec2};

use super::Lattice;

pub type SplineWeights = fn(f32) -> [f32; 4];

pub fn weights(t: f32) -> [f32; 4] {
    let s = 1.0 - t;
    [s * s * s, (3.0 * t - 6.0) * t * t + 4.0, (3.0 * s - 6.0) * s * s + 4.0, t * t * t].map(|weight| weight / 6.0)
}

pub fn slopes(t: f32) -> [f32; 4] {
    let s = 1.0 - t;
    [-s * s, (3.0 * t - 4.0) * t, (4.0 - 3.0 * s) * s, t * t].map(|slope| slope / 2.0)
}

/// The integral over one cell of each product of two basis functions, differentiated `first` and `second` times.
pub fn cell_products(first: usize, second: usize) -> [[f64; 4]; 4] {
    const POLYNOMIALS: [[f64; 4]; 4] =
        [[1.0, -3.0, 3.0, -1.0], [4.0, 0.0, -6.0, 3.0], [1.0, 3.0, 3.0, -3.0], [0.0, 0.0, 0.0, 1.0]];
    let derived = |times: usize| {
        POLYNOMIALS.map(|polynomial| (0..times).fold(polynomial, |p, _| [p[1], 2.0 * p[2], 3.0 * p[3], 0.0]))
    };
    let integral = |p: [f64; 4], q: [f64; 4]| -> f64 {
        (0..16).map(|term| p[term / 4] * q[term % 4] / (term / 4 + term % 4 + 1) as f64).sum::<f64>() / 36.0
    };
    derived(first).map(|p| derived(second).map(|q| integral(p, q)))
}

/// A coarse control point `i` spreads over the fine ones from `2i - 3` with these weights.
pub const SUBDIVISION: [f32; 5] = [0.125, 0.5, 0.75, 0.5, 0.125];

/// The fine control points, of `fine_count`, that coarse point `coarse` spreads over.
pub fn children(coarse: usize, fine_count: usize) -> impl Iterator<Item = (usize, f32)> {
    let child = move |(offset, weight): (usize, f32)| {
        (2 * coarse + offset).checked_sub(3).filter(|&fine| fine < fine_count).map(|fine| (fine, weight))
    };
    SUBDIVISION.into_iter().enumerate().filter_map(child)
}

/// Calls `link(coarse, fine, weight)` for each pair of related control points, both by row-major index.
fn for_each_link(coarse: UVec2, mut link: impl FnMut(usize, usize, f32)) {
    let (coarse, fine) = (coarse.as_usizevec2(), (coarse * 2 - 3).as_usizevec2());
    for y in 0..coarse.y {
        for (fine_y, weight_y) in children(y, fine.y) {
            for x in 0..coarse.x {
                for (fine_x, weight_x) in children(x, fine.x) {
                    link(y * coarse.x + x, fine_y * fine.x + fine_x, weight_x * weight_y);
                }
            }
        }
    }
}

/// The control points of the same spline on cells of half the size.
pub fn subdivide<T: Copy + Default + AddAssign + Mul<f32, Output = T>>(points: &[T], count: UVec2) -> Vec<T> {
    let mut finer = vec![T::default(); (count * 2 - 3).element_product() as usize];
    for_each_link(count, |coarse, fine, weight| finer[fine] += points[coarse] * weight);
    finer
}

/// The transpose of [`subdivide`], onto `count` coarse points.
pub fn gather(finer: &[Vec2], count: UVec2) -> Vec<Vec2> {
    let mut points = vec![Vec2::ZERO; count.element_product() as usize];
    for_each_link(count, |coarse, fine, weight| points[coarse] += finer[fine] * weight);
    points
}

/// The spline under these bases, at the corners of `per_cell` parts of each cell, row by row.
pub fn tabulate(lattice: &Lattice, per_cell: u32, along_x: SplineWeights, along_y: SplineWeights) -> Vec<Vec2> {
    let stations = |cells: u32, basis: SplineWeights| -> Vec<(usize, [f32; 4])> {
        let station = |index: u32| {
            let cell = (index / per_cell).min(cells - 1);
            (cell as usize, basis((index - cell * per_cell) as f32 / per_cell as f32))
        };
        (0..=cells * per_cell).map(station).collect()
    };
    let (xs, ys) = (stations(lattice.cells.x, along_x), stations(lattice.cells.y, along_y));
    let columns = lattice.columns();
    let mut values = Vec::with_capacity(xs.len() * ys.len());
    let mut row = vec![Vec2::ZERO; columns];
    for (cell_y, wy) in ys {
        let rows = &lattice.points[cell_y * columns..][..4 * columns];
        for (x, point) in row.iter_mut().enumerate() {
            *point = (0..4).map(|k| rows[k * columns + x] * wy[k]).sum();
        }
        values.extend(xs.iter().map(|(cell, wx)| row[*cell..][..4].iter().zip(wx).map(|(p, w)| *p * *w).sum::<Vec2>()));
    }
    values
}

/// The sixteen control points that reach a place.
#[derive(Clone, Copy)]
pub struct Footprint {
    /// The top left one.
    pub first: usize,
    columns: usize,
    /// The place within its cell, from 0 to 1.
    within: Vec2,
}

impl Footprint {
    /// A place outside the lattice counts as the nearest one on its edge.
    pub fn new(lattice: &Lattice, place: Vec2) -> Self {
        let place = (place / lattice.spacing()).clamp(Vec2::ZERO, lattice.cells.as_vec2());
        let cell = place.as_uvec2().min(lattice.cells - 1);
        let columns = lattice.columns();
        Self { first: cell.y as usize * columns + cell.x as usize, columns, within: place - cell.as_vec2() }
    }

    pub fn indices(self) -> [usize; 16] {
        std::array::from_fn(|k| self.first + k / 4 * self.columns + k % 4)
    }

    pub fn products(self, along_x: SplineWeights, along_y: SplineWeights) -> [f32; 16] {
        let (x, y) = (along_x(self.within.x), along_y(self.within.y));
        std::array::from_fn(|k| x[k % 4] * y[k / 4])
    }

    pub fn weights(self) -> [f32; 16] {
        self.products(weights, weights)
    }

    pub fn value(self, points: &[Vec2]) -> Vec2 {
        self.indices().into_iter().zip(self.weights()).map(|(index, weight)| points[index] * weight).sum()
    }

    /// Adds `amount` to the sixteen entries, shared by their weights.
    pub fn scatter(self, amount: Vec2, entries: &mut [Vec2]) {
        self.indices().into_iter().zip(self.weights()).for_each(|(index, weight)| entries[index] += amount * weight);
    }
}
