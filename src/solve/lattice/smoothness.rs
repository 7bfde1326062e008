//! The quadratic terms that keep a lattice smooth.

use glam::{DVec2, Vec2, Vec4};

use super::Lattice;
use super::basis::cell_products;
use super::stencil::{IDENTITY, StencilMatrix};

/// The weights of three integrals over the domain.
#[derive(Clone, Copy, Debug)]
pub struct Smoothness {
    /// The thin plate of equation 10: v_xx² + 2 v_xy² + v_yy².
    pub bending: f64,
    /// Whatever is not a turn or a uniform scale. It makes two guides mean a similarity.
    pub shear: f64,
    /// The whole first derivative. It makes one guide mean a shift.
    pub tension: f64,
}

/// Keeps the matrix positive definite in single precision, as a share of its diagonal.
const DAMPING: f64 = 3e-6;

/// For each control point of one axis, its integral with the seven around it.
type AxisIntegrals = Vec<[f64; 7]>;

fn band(cells: u32, spacing: f32, first: usize, second: usize) -> AxisIntegrals {
    let products = cell_products(first, second);
    let scale = f64::from(spacing).powi(1 - (first + second) as i32);
    let mut band = vec![[0.0; 7]; cells as usize + 3];
    for cell in 0..cells as usize {
        for (i, k) in (0..16).map(|pair| (pair / 4, pair % 4)) {
            band[cell + i][3 + k - i] += scale * products[i][k];
        }
    }
    band
}

/// A separable part of the energy's matrix.
struct SeparableTerm {
    along_x: AxisIntegrals,
    along_y: AxisIntegrals,
    /// Whether it couples x with y, through a quarter turn.
    crossed: bool,
}

pub struct SmoothnessMatrix {
    terms: Vec<SeparableTerm>,
    /// The energy's Hessian.
    pub hessian: StencilMatrix,
}

impl SmoothnessMatrix {
    pub fn new(lattice: &Lattice, Smoothness { bending, shear, tension }: Smoothness) -> Self {
        let spacing = lattice.spacing();
        let x = |first: usize, second: usize| band(lattice.cells.x, spacing.x, first, second);
        let mixed = |parts: &[(f64, usize, usize)]| {
            let mut sum = vec![[0.0; 7]; lattice.cells.y as usize + 3];
            for &(weight, first, second) in parts {
                let part = band(lattice.cells.y, spacing.y, first, second);
                sum.as_flattened_mut().iter_mut().zip(part.as_flattened()).for_each(|(sum, y)| *sum += weight * y);
            }
            sum
        };
        let slope = shear + tension;
        let terms = vec![
            SeparableTerm { along_x: x(2, 2), along_y: mixed(&[(bending, 0, 0)]), crossed: false },
            SeparableTerm { along_x: x(1, 1), along_y: mixed(&[(2.0 * bending, 1, 1), (slope, 0, 0)]), crossed: false },
            SeparableTerm { along_x: x(0, 0), along_y: mixed(&[(bending, 2, 2), (slope, 1, 1)]), crossed: false },
            SeparableTerm { along_x: x(1, 0), along_y: mixed(&[(shear, 0, 1)]), crossed: true },
            SeparableTerm { along_x: x(0, 1), along_y: mixed(&[(-shear, 1, 0)]), crossed: true },
        ];
        let hessian = hessian(lattice, &terms);
        Self { terms, hessian }
    }

    /// The energy and its gradient. Double precision, since a smooth lattice is a small difference of large sums.
    pub fn energy_and_gradient(&self, lattice: &Lattice) -> (f64, Vec<Vec2>) {
        let (columns, rows) = (lattice.columns(), lattice.cells.y as usize + 3);
        let mut padded = vec![DVec2::ZERO; columns + 6];
        let mut across = vec![DVec2::ZERO; columns * (rows + 6)];
        let mut product = vec![DVec2::ZERO; lattice.points.len()];
        for term in &self.terms {
            for (points, sums) in lattice.points.chunks_exact(columns).zip(across.chunks_exact_mut(columns).skip(3)) {
                for (slot, point) in padded[3..].iter_mut().zip(points) {
                    *slot = if term.crossed { point.perp() } else { *point }.as_dvec2();
                }
                for ((sum, near), weights) in sums.iter_mut().zip(padded.windows(7)).zip(&term.along_x) {
                    *sum = near.iter().zip(weights).map(|(point, weight)| *point * *weight).sum();
                }
            }
            for (y, (sums, weights)) in product.chunks_exact_mut(columns).zip(&term.along_y).enumerate() {
                for (near, weight) in across[y * columns..].chunks_exact(columns).zip(weights) {
                    sums.iter_mut().zip(near).for_each(|(sum, near)| *sum += *near * *weight);
                }
            }
        }
        let energy = product.iter().zip(&lattice.points).map(|(product, point)| product.dot(point.as_dvec2())).sum();
        (energy, product.into_iter().map(|product| (2.0 * product).as_vec2()).collect())
    }
}

fn hessian(lattice: &Lattice, terms: &[SeparableTerm]) -> StencilMatrix {
    const QUARTER_TURN: Vec4 = Vec4::new(0.0, 1.0, -1.0, 0.0);
    let count = lattice.cells + 3;
    let stencil = |x: usize, y: usize| {
        let mut sums = [[[0.0; 7]; 7]; 2];
        for term in terms {
            for (row, along_y) in sums[usize::from(term.crossed)].iter_mut().zip(term.along_y[y]) {
                row.iter_mut().zip(term.along_x[x]).for_each(|(sum, along_x)| *sum += 2.0 * along_x * along_y);
            }
        }
        sums[0][3][3] *= 1.0 + DAMPING;
        std::array::from_fn(|row| {
            std::array::from_fn(|column| {
                IDENTITY * sums[0][row][column] as f32 + QUARTER_TURN * sums[1][row][column] as f32
            })
        })
    };
    let columns = lattice.columns();
    StencilMatrix { count, stencils: (0..lattice.points.len()).map(|i| stencil(i % columns, i / columns)).collect() }
}
