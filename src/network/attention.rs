//! Attention with any number of heads, of any width.

use rayon::prelude::*;
use rten_simd::SimdOp;
use rten_vecmath::Softmax;

use super::algebra::{self, Factor};

/// Some columns of a matrix, with a row for each token.
#[derive(Clone, Copy)]
pub struct Columns<'a> {
    pub values: &'a [f32],
    /// The width of the whole matrix.
    pub pitch: usize,
    pub first: usize,
}

impl<'a> Columns<'a> {
    pub fn all(values: &'a [f32], width: usize) -> Self {
        Self { values, pitch: width, first: 0 }
    }

    /// The queries, keys and values of a matrix that has them side by side.
    pub fn thirds(values: &'a [f32], width: usize) -> [Self; 3] {
        [0, 1, 2].map(|part| Self { values, pitch: 3 * width, first: part * width })
    }

    fn rows(self) -> usize {
        self.values.len() / self.pitch
    }
}

/// The keys and the values of each head, ready for any queries.
pub struct Attention {
    heads: Vec<[Factor; 2]>,
    head_width: usize,
    count: usize,
}

impl Attention {
    pub fn new(keys: Columns, values: Columns, width: usize, heads: usize) -> Self {
        let head_width = width / heads;
        let of_head = |head: usize| {
            let [keys, values] = [keys, values]
                .map(|own| algebra::columns(own.values, own.pitch, own.first + head * head_width, head_width));
            [keys.transposed(), values].map(Factor::new)
        };
        Self { heads: (0..heads).into_par_iter().map(of_head).collect(), head_width, count: keys.rows() }
    }

    /// The share that each query gives to each key. The queries have been scaled for the head's width.
    pub fn shares(&self, head: usize, queries: Columns, shares: &mut [f32]) {
        let first = queries.first + head * self.head_width;
        self.heads[head][0].multiply(algebra::columns(queries.values, queries.pitch, first, self.head_width), shares);
        shares.chunks_exact_mut(self.count).for_each(|row| _ = Softmax::new_mut(row).dispatch());
    }

    /// For each query, every head's mix of the values.
    pub fn mixed(&self, queries: Columns) -> Vec<f32> {
        let (rows, width) = (queries.rows(), self.heads.len() * self.head_width);
        let (mut shares, mut of_head) = (vec![0.0; rows * self.count], vec![0.0; rows * self.head_width]);
        let mut mixed = vec![0.0; rows * width];
        for (head, [_, values]) in self.heads.iter().enumerate() {
            self.shares(head, queries, &mut shares);
            values.multiply(algebra::rows(&shares, self.count), &mut of_head);
            for (row, part) in mixed.chunks_exact_mut(width).zip(of_head.chunks_exact(self.head_width)) {
                row[head * self.head_width..][..self.head_width].copy_from_slice(part);
            }
        }
        mixed
    }
}

/// Scales a layer's first `width` outputs, which are queries, as attention with so many `heads` needs them.
pub fn scale_queries((weight, bias): &mut (Vec<f32>, Vec<f32>), width: usize, heads: usize) {
    let inputs = weight.len() / bias.len();
    let queries = weight[..width * inputs].iter_mut().chain(&mut bias[..width]);
    queries.for_each(|value| *value /= ((width / heads) as f32).sqrt());
}
