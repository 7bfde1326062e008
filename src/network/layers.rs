//! The layers that work on each token by itself, and the learnt positions that tokens start from.

use glam::UVec2;
use rayon::prelude::*;
use rten_simd::{SimdOp, SimdUnaryOp};
use rten_vecmath::{Gelu, Normalize, NormalizeOptions, Sum, SumSquareSub};

use super::algebra::{Factor, rows};

/// The tokens in one thread's task. It is fixed, so that the number of threads shows in no sum.
pub const TASK_TOKENS: usize = 66;

pub struct Linear {
    weight: Factor,
    pub inputs: usize,
    pub bias: Vec<f32>,
}

impl Linear {
    /// `weight` has a row for each output.
    pub fn new(weight: &[f32], bias: Vec<f32>) -> Self {
        let inputs = weight.len() / bias.len();
        Self { weight: Factor::new(rows(weight, inputs).transposed()), inputs, bias }
    }

    pub fn outputs(&self) -> usize {
        self.bias.len()
    }

    /// Adds the layer's outputs to `sums`.
    pub fn add(&self, inputs: &[f32], sums: &mut [f32]) {
        self.weight.add(rows(inputs, self.inputs), &self.bias, sums);
    }

    pub fn of(&self, inputs: &[f32]) -> Vec<f32> {
        let mut outputs = vec![0.0; inputs.len() / self.inputs * self.outputs()];
        (inputs.par_chunks(TASK_TOKENS * self.inputs).zip(outputs.par_chunks_mut(TASK_TOKENS * self.outputs())))
            .for_each(|(inputs, outputs)| self.add(inputs, outputs));
        outputs
    }
}

pub struct LayerNorm {
    pub scale: Vec<f32>,
    pub bias: Vec<f32>,
    pub epsilon: f32,
}

impl LayerNorm {
    pub fn of(&self, rows: &[f32]) -> Vec<f32> {
        let (mut normed, width) = (rows.to_vec(), self.scale.len());
        for row in normed.chunks_exact_mut(width) {
            let mean = Sum::new(row).dispatch() / width as f32;
            let variance = SumSquareSub::new(row, mean).dispatch() / width as f32;
            let options = NormalizeOptions {
                pre_scale_bias: mean,
                scale: (variance + self.epsilon).sqrt().recip(),
                element_scale: Some(&self.scale),
                bias: 0.0,
                element_bias: Some(&self.bias),
            };
            Normalize::new_mut(row, options).dispatch();
        }
        normed
    }
}

pub fn gelu(mut values: Vec<f32>) -> Vec<f32> {
    Gelu {}.map_mut(&mut values);
    values
}

pub fn relu(mut values: Vec<f32>) -> Vec<f32> {
    values.iter_mut().for_each(|value| *value = value.max(0.0));
    values
}

/// The second half of a transformer's block.
pub struct Perceptron {
    pub norm: LayerNorm,
    pub widening: Linear,
    pub narrowing: Linear,
}

impl Perceptron {
    pub fn add_to(&self, tokens: &mut [f32]) {
        self.narrowing.add(&gelu(self.widening.of(&self.norm.of(tokens))), tokens);
    }
}

/// Embeddings that were learnt on a square of cells.
pub struct Positions {
    pub side: usize,
    /// Cell by cell.
    pub values: Vec<f32>,
}

impl Positions {
    /// The learnt rows or columns that make up one of `count`, by the cubic that the models were published with.
    fn taps(&self, index: u32, count: u32) -> [(usize, f32); 4] {
        const SHARPNESS: f32 = -0.75;
        let place = (index as f32 + 0.5) * self.side as f32 / count as f32 - 0.5;
        [-1.0, 0.0, 1.0, 2.0].map(|offset| {
            let tap = place.floor() + offset;
            let weight = match (place - tap).abs() {
                near @ ..1.0 => ((SHARPNESS + 2.0) * near - SHARPNESS - 3.0) * near * near + 1.0,
                far => SHARPNESS * (((far - 5.0) * far + 8.0) * far - 4.0),
            };
            ((tap as usize).min(self.side - 1), weight)
        })
    }

    /// Adds the embedding of one cell of another grid.
    pub fn add(&self, cell: UVec2, grid: UVec2, token: &mut [f32]) {
        let columns = self.taps(cell.x, grid.x);
        for (row, weight_y) in self.taps(cell.y, grid.y) {
            for (column, weight_x) in columns {
                let learnt = &self.values[(row * self.side + column) * token.len()..];
                token.iter_mut().zip(learnt).for_each(|(sum, learnt)| *sum += weight_x * weight_y * learnt);
            }
        }
    }
}
