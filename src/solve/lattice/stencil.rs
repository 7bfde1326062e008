//! A symmetric matrix over a lattice's control points. Each couples to its 7×7 neighbours by 2×2 blocks.

use glam::{Mat2, UVec2, Vec2, Vec4, Vec4Swizzles};

use super::basis::{SUBDIVISION, cell_products, children};

/// Blocks are column-major in a `Vec4`, indexed by the neighbour's row and column offset plus three.
pub type Stencil = [[Vec4; 7]; 7];

pub const IDENTITY: Vec4 = Vec4::new(1.0, 0.0, 0.0, 1.0);

#[derive(Clone)]
pub struct StencilMatrix {
    /// Control points each way.
    pub count: UVec2,
    pub stencils: Vec<Stencil>,
}

/// A vector with a margin of zeros, so that stencils need no bounds. Entries are (x, x, y, y), to meet the blocks.
pub struct Padded {
    entries: Vec<Vec4>,
    stride: usize,
}

impl Padded {
    pub fn new(values: &[Vec2], count: UVec2) -> Self {
        let (columns, stride) = (count.x as usize, count.x as usize + 6);
        let mut padded = Self { entries: vec![Vec4::ZERO; stride * (count.y as usize + 6)], stride };
        for (y, row) in values.chunks_exact(columns).enumerate() {
            row.iter().enumerate().for_each(|(x, value)| padded.add(x, y, *value));
        }
        padded
    }

    pub fn add(&mut self, x: usize, y: usize, value: Vec2) {
        self.entries[(y + 3) * self.stride + x + 3] += Vec4::new(value.x, value.x, value.y, value.y);
    }

    /// One row of the matrix times this vector.
    #[inline]
    pub fn dot(&self, stencil: &Stencil, x: usize, y: usize) -> Vec2 {
        let mut sum = Vec4::ZERO;
        for (row, b) in stencil.iter().enumerate() {
            let v = &self.entries[(y + row) * self.stride + x..][..7];
            sum +=
                (b[0] * v[0] + b[1] * v[1]) + (b[2] * v[2] + b[3] * v[3]) + (b[4] * v[4] + b[5] * v[5] + b[6] * v[6]);
        }
        sum.xy() + sum.zw()
    }
}

impl StencilMatrix {
    pub fn columns(&self) -> usize {
        self.count.x as usize
    }

    pub fn times(&self, vector: &[Vec2]) -> Vec<Vec2> {
        let padded = Padded::new(vector, self.count);
        let mut product = Vec::with_capacity(vector.len());
        for (y, row) in self.stencils.chunks_exact(self.columns()).enumerate() {
            product.extend(row.iter().enumerate().map(|(x, stencil)| padded.dot(stencil, x, y)));
        }
        product
    }

    /// Adds `block(i, k)` between each two of the sixteen control points from `first`, numbered row by row.
    #[inline]
    pub fn add_patch(&mut self, first: usize, block: impl Fn(usize, usize) -> Vec4) {
        let columns = self.columns();
        for i in 0..16 {
            let stencil = &mut self.stencils[first + i / 4 * columns + i % 4];
            for (row, blocks) in stencil[3 - i / 4..][..4].iter_mut().enumerate() {
                for (column, entry) in blocks[3 - i % 4..][..4].iter_mut().enumerate() {
                    *entry += block(i, 4 * row + column);
                }
            }
        }
    }

    /// Adds a curvature that is spread evenly over each cell.
    pub fn add_cells(&mut self, curvatures: &[Mat2], scale: f32) {
        let line = cell_products(0, 0);
        let mass: [[f32; 16]; 16] =
            std::array::from_fn(|i| std::array::from_fn(|k| (line[i % 4][k % 4] * line[i / 4][k / 4]) as f32));
        let cells_across = self.columns() - 3;
        for (cell, curvature) in curvatures.iter().enumerate() {
            let block = Vec4::from_array(curvature.to_cols_array()) * scale;
            self.add_patch(cell + 3 * (cell / cells_across), |i, k| block * mass[i][k]);
        }
    }

    /// The same operator on cells of twice the size.
    pub fn coarsened(&self) -> Self {
        self.coarsened_along_x_and_transposed().coarsened_along_x_and_transposed()
    }

    fn coarsened_along_x_and_transposed(&self) -> Self {
        let (columns, rows) = (self.columns(), self.count.y as usize);
        let coarse_columns = (columns + 3) / 2;
        let mut stencils = vec![[[Vec4::ZERO; 7]; 7]; coarse_columns * rows];
        for y in 0..rows {
            for x in 0..coarse_columns {
                // The coupling to fine points, from eight to the left of this coarse one to eight to the right.
                let mut reach = [[Vec4::ZERO; 17]; 7];
                for (fine, weight) in children(x, columns) {
                    for (line, blocks) in reach.iter_mut().zip(&self.stencils[y * columns + fine]) {
                        let line = &mut line[fine + 6 - 2 * x..][..7];
                        line.iter_mut().zip(blocks).for_each(|(sum, block)| *sum += *block * weight);
                    }
                }
                for (offset, blocks) in stencils[x * rows + y].iter_mut().enumerate() {
                    for (block, line) in blocks.iter_mut().zip(&reach) {
                        *block = line[2 * offset..][..5].iter().zip(SUBDIVISION).map(|(sum, w)| *sum * w).sum();
                    }
                }
            }
        }
        Self { count: UVec2::new(rows as u32, coarse_columns as u32), stencils }
    }
}
