//! DINOv2-small (Oquab et al. 2023): a vision transformer that gives each patch of a picture a descriptor.

use glam::UVec2;
use rayon::prelude::*;
use rten_simd::{SimdOp, SimdUnaryOp};
use rten_vecmath::{Gelu, Softmax};

use super::algebra::{self, Factor, LayerNorm, Linear};
use super::weights::Weights;
use crate::error::Error;
use crate::progress::Progress;

/// A patch's side, in pixels.
pub const PATCH: usize = 14;
/// The numbers in one patch: its red pixels row by row, then green, then blue.
pub const PATCH_VALUES: usize = 3 * PATCH * PATCH;
/// The numbers in one descriptor.
pub const WIDTH: usize = 384;
const HEAD_WIDTH: usize = 64;
const BLOCKS: usize = 12;
/// The position embeddings were learnt on this many patches a side.
const TRAINED_SIDE: usize = 37;
/// The tokens in one thread's task. It is fixed, so that the number of threads shows in no sum.
const TASK_TOKENS: usize = 66;

struct Block {
    attention_norm: LayerNorm,
    /// Queries, keys and values, side by side.
    attention_in: Linear,
    attention_out: Linear,
    perceptron_norm: LayerNorm,
    perceptron_in: Linear,
    perceptron_out: Linear,
}

pub struct Network {
    projection: Linear,
    /// With its position embedding added.
    class_token: Vec<f32>,
    positions: Vec<f32>,
    blocks: Vec<Block>,
    last_norm: LayerNorm,
}

impl Block {
    fn new(weights: &Weights, number: usize) -> Result<Self, String> {
        let get = |name: &str| weights.get(&format!("encoder.layer.{number}.{name}"));
        let both = |name: &str| Ok::<_, String>((get(&format!("{name}.weight"))?, get(&format!("{name}.bias"))?));
        let norm = |name: &str| both(name).map(|(scale, bias)| LayerNorm { scale, bias });
        let scaled = |name: &str, scale: &str| {
            let ((mut weight, mut bias), scale) = (both(name)?, get(&format!("{scale}.lambda1"))?);
            let inputs = weight.len() / WIDTH;
            for ((row, bias), scale) in weight.chunks_exact_mut(inputs).zip(&mut bias).zip(scale) {
                row.iter_mut().chain([bias]).for_each(|value| *value *= scale);
            }
            Ok::<_, String>(Linear::new(&weight, bias))
        };
        let (mut weight, mut bias) = both("attention.attention.query")?;
        weight.iter_mut().chain(&mut bias).for_each(|value| *value /= (HEAD_WIDTH as f32).sqrt());
        for part in ["key", "value"] {
            let (more_weight, more_bias) = both(&format!("attention.attention.{part}"))?;
            weight.extend(more_weight);
            bias.extend(more_bias);
        }
        Ok(Self {
            attention_norm: norm("norm1")?,
            attention_in: Linear::new(&weight, bias),
            attention_out: scaled("attention.output.dense", "layer_scale1")?,
            perceptron_norm: norm("norm2")?,
            perceptron_in: both("mlp.fc1").map(|(weight, bias)| Linear::new(&weight, bias))?,
            perceptron_out: scaled("mlp.fc2", "layer_scale2")?,
        })
    }

    fn run(&self, tokens: &mut [f32]) {
        let count = tokens.len() / WIDTH;
        let mut projected = vec![0.0; 3 * tokens.len()];
        (tokens.par_chunks(TASK_TOKENS * WIDTH).zip(projected.par_chunks_mut(3 * TASK_TOKENS * WIDTH)))
            .for_each(|(tokens, projected)| self.attention_in.add(&self.attention_norm.of(tokens), projected));
        let head_of = |rows, part: usize, head: usize| {
            algebra::columns(rows, 3 * WIDTH, part * WIDTH + head * HEAD_WIDTH, HEAD_WIDTH)
        };
        let keys_and_values = |head: usize| {
            [head_of(&projected[..], 1, head).transposed(), head_of(&projected[..], 2, head)].map(Factor::new)
        };
        let heads: Vec<[Factor; 2]> = (0..WIDTH / HEAD_WIDTH).into_par_iter().map(keys_and_values).collect();

        let tasks = tokens.par_chunks_mut(TASK_TOKENS * WIDTH).zip(projected.par_chunks(3 * TASK_TOKENS * WIDTH));
        tasks.for_each(|(tokens, projected)| {
            let rows = tokens.len() / WIDTH;
            let (mut scores, mut of_head) = (vec![0.0; rows * count], vec![0.0; rows * HEAD_WIDTH]);
            let mut attended = vec![0.0; tokens.len()];
            for (head, [keys, values]) in heads.iter().enumerate() {
                keys.multiply(head_of(projected, 0, head), &mut scores);
                scores.chunks_exact_mut(count).for_each(|row| _ = Softmax::new_mut(row).dispatch());
                values.multiply(algebra::rows(&scores, count), &mut of_head);
                for (row, part) in attended.chunks_exact_mut(WIDTH).zip(of_head.chunks_exact(HEAD_WIDTH)) {
                    row[head * HEAD_WIDTH..][..HEAD_WIDTH].copy_from_slice(part);
                }
            }
            self.attention_out.add(&attended, tokens);
            let mut hidden = vec![0.0; 4 * tokens.len()];
            self.perceptron_in.add(&self.perceptron_norm.of(tokens), &mut hidden);
            Gelu {}.map_mut(&mut hidden);
            self.perceptron_out.add(&hidden, tokens);
        });
    }
}

/// The learnt rows or columns that make up one of `count`, by the cubic that the model was published with.
fn position_taps(index: u32, count: u32) -> [(usize, f32); 4] {
    const SHARPNESS: f32 = -0.75;
    let place = (index as f32 + 0.5) * TRAINED_SIDE as f32 / count as f32 - 0.5;
    [-1.0, 0.0, 1.0, 2.0].map(|offset| {
        let tap = place.floor() + offset;
        let weight = match (place - tap).abs() {
            near @ ..1.0 => ((SHARPNESS + 2.0) * near - SHARPNESS - 3.0) * near * near + 1.0,
            far => SHARPNESS * (((far - 5.0) * far + 8.0) * far - 4.0),
        };
        ((tap as usize).min(TRAINED_SIDE - 1), weight)
    })
}

impl Network {
    pub fn new(weights: &Weights) -> Result<Self, String> {
        let embedding = |name: &str| weights.get(&format!("embeddings.{name}"));
        let mut class_position = embedding("position_embeddings")?;
        let positions = class_position.split_off(WIDTH);
        Ok(Self {
            projection: Linear::new(
                &embedding("patch_embeddings.projection.weight")?,
                embedding("patch_embeddings.projection.bias")?,
            ),
            class_token: embedding("cls_token")?.iter().zip(class_position).map(|(own, place)| own + place).collect(),
            positions,
            blocks: (0..BLOCKS).map(|number| Block::new(weights, number)).collect::<Result<_, _>>()?,
            last_norm: LayerNorm { scale: weights.get("layernorm.weight")?, bias: weights.get("layernorm.bias")? },
        })
    }

    fn position(&self, cell: UVec2, grid: UVec2) -> [f32; WIDTH] {
        let mut sum = [0.0; WIDTH];
        for (row, weight_y) in position_taps(cell.y, grid.y) {
            for (column, weight_x) in position_taps(cell.x, grid.x) {
                let learnt = &self.positions[(row * TRAINED_SIDE + column) * WIDTH..][..WIDTH];
                sum.iter_mut().zip(learnt).for_each(|(sum, learnt)| *sum += weight_x * weight_y * learnt);
            }
        }
        sum
    }

    /// A descriptor of length 1 for each patch. `cells` are their places in `grid`, which may have gaps.
    pub fn describe(
        &self,
        patches: &[f32],
        cells: &[UVec2],
        grid: UVec2,
        threads: usize,
        progress: Progress,
    ) -> Result<Vec<f32>, Error> {
        let mut tokens = self.class_token.clone();
        tokens.extend(cells.iter().flat_map(|cell| self.position(*cell, grid)));
        algebra::with_threads(threads, |pool| {
            pool.install(|| self.projection.add(patches, &mut tokens[WIDTH..]));
            for (index, block) in self.blocks.iter().enumerate() {
                progress.report(index as f32 / BLOCKS as f32)?;
                pool.install(|| block.run(&mut tokens));
            }
            Ok(())
        })?;
        let mut descriptors = self.last_norm.of(&tokens[WIDTH..]);
        descriptors.chunks_exact_mut(WIDTH).for_each(algebra::normalize);
        Ok(descriptors)
    }
}
