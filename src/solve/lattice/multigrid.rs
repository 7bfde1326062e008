//! Conjugate gradients on a lattice, preconditioned by a multigrid cycle with a direct solve at the bottom.

use glam::{Mat2, Vec2};
use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

use super::basis::{gather, subdivide};
use super::stencil::{Padded, StencilMatrix};

/// A Gauss-Newton step needs few digits: this much of the first guess's error energy may remain.
const TOLERANCE: f32 = 3e-3;
const MAX_ITERATIONS: usize = 20;

struct Hierarchy<'a> {
    finest: &'a StencilMatrix,
    coarser: Vec<StencilMatrix>,
    /// None if rounding has made the coarsest matrix indefinite; the cycle then only smooths.
    bottom: Option<Cholesky<f64, Dyn>>,
}

fn dense(matrix: &StencilMatrix) -> DMatrix<f64> {
    let (columns, unknowns) = (matrix.columns(), 2 * matrix.stencils.len());
    DMatrix::from_fn(unknowns, unknowns, |row, column| {
        let (own, other) = (row / 2, column / 2);
        let block = (other / columns + 3)
            .checked_sub(own / columns)
            .and_then(|y| matrix.stencils[own].get(y)?.get((other % columns + 3).checked_sub(own % columns)?));
        block.map_or(0.0, |block| f64::from(block[2 * (column % 2) + row % 2]))
    })
}

/// One Gauss-Seidel sweep, forward or backward.
fn smooth(matrix: &StencilMatrix, right: &[Vec2], solution: &mut [Vec2], backward: bool) {
    let mut padded = Padded::new(solution, matrix.count);
    let (columns, rows) = (matrix.columns(), matrix.count.y as usize);
    for row in 0..rows {
        for column in 0..columns {
            let (x, y) = if backward { (columns - 1 - column, rows - 1 - row) } else { (column, row) };
            let index = y * columns + x;
            let stencil = &matrix.stencils[index];
            let inverse = Mat2::from_cols_array(&stencil[3][3].to_array()).inverse();
            let change = inverse * (right[index] - padded.dot(stencil, x, y));
            padded.add(x, y, change);
            solution[index] += change;
        }
    }
}

fn residual(matrix: &StencilMatrix, right: &[Vec2], solution: &[Vec2]) -> Vec<Vec2> {
    right.iter().zip(matrix.times(solution)).map(|(right, product)| *right - product).collect()
}

fn add_scaled(sum: &mut [Vec2], addend: &[Vec2], scale: f32) {
    sum.iter_mut().zip(addend).for_each(|(sum, addend)| *sum += *addend * scale);
}

fn dot(first: &[Vec2], second: &[Vec2]) -> f32 {
    first.iter().zip(second).map(|(first, second)| first.dot(*second)).sum()
}

impl<'a> Hierarchy<'a> {
    fn new(finest: &'a StencilMatrix) -> Self {
        let mut coarser: Vec<StencilMatrix> = Vec::new();
        loop {
            let last = coarser.last().unwrap_or(finest);
            if (last.count - 3).max_element() <= 2 {
                let bottom = dense(last).cholesky();
                return Self { finest, coarser, bottom };
            }
            coarser.push(last.coarsened());
        }
    }

    /// Solves from the coarsest level up. Smoothing from zero would leave ripples that look like folds.
    fn first_guess(&self, depth: usize, right: &[Vec2]) -> Vec<Vec2> {
        let Some(coarse) = self.coarser.get(depth) else { return vec![Vec2::ZERO; right.len()] };
        let coarse_right = gather(right, coarse.count);
        let mut guess = self.first_guess(depth + 1, &coarse_right);
        let correction = self.cycle(depth + 1, &residual(coarse, &coarse_right, &guess));
        add_scaled(&mut guess, &correction, 1.0);
        subdivide(&guess, coarse.count)
    }

    fn cycle(&self, depth: usize, right: &[Vec2]) -> Vec<Vec2> {
        let matrix = depth.checked_sub(1).map_or(self.finest, |index| &self.coarser[index]);
        let coarse = self.coarser.get(depth);
        if let (None, Some(bottom)) = (coarse, &self.bottom) {
            let entries = right.iter().flat_map(|entry| entry.as_dvec2().to_array());
            let solution = bottom.solve(&DVector::from_iterator(2 * right.len(), entries));
            return solution.as_slice().chunks_exact(2).map(|pair| Vec2::new(pair[0] as f32, pair[1] as f32)).collect();
        }
        let mut solution = vec![Vec2::ZERO; right.len()];
        smooth(matrix, right, &mut solution, false);
        if let Some(coarse) = coarse {
            let correction = self.cycle(depth + 1, &gather(&residual(matrix, right, &solution), coarse.count));
            add_scaled(&mut solution, &subdivide(&correction, coarse.count), 1.0);
        }
        smooth(matrix, right, &mut solution, true);
        solution
    }
}

/// Solves `matrix · x = right`.
pub fn solve(matrix: &StencilMatrix, right: &[Vec2]) -> Vec<Vec2> {
    let hierarchy = Hierarchy::new(matrix);
    let mut solution = hierarchy.first_guess(0, right);
    let mut residual = residual(matrix, right, &solution);
    let mut direction = hierarchy.cycle(0, &residual);
    let mut error = dot(&residual, &direction);
    let goal = TOLERANCE * error;
    for _ in 0..MAX_ITERATIONS {
        let product = matrix.times(&direction);
        let length = error / dot(&direction, &product);
        if !(length.is_finite() && length > 0.0) {
            break;
        }
        add_scaled(&mut solution, &direction, length);
        add_scaled(&mut residual, &product, -length);
        let mut next = hierarchy.cycle(0, &residual);
        let previous = std::mem::replace(&mut error, dot(&residual, &next));
        add_scaled(&mut next, &direction, error / previous);
        direction = next;
        if error <= goal {
            break;
        }
    }
    solution
}
