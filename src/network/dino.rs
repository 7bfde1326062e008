//! DINOv2-small (Oquab et al. 2023): a vision transformer that gives each patch of a picture a descriptor.

use glam::UVec2;
use rayon::prelude::*;

use super::algebra;
use super::attention::{Attention, Columns, scale_queries};
use super::layers::{LayerNorm, Linear, Perceptron, Positions, TASK_TOKENS};
use super::weights::Tensors;
use crate::error::Error;
use crate::progress::Progress;

/// A patch's side, in pixels.
pub const PATCH: usize = 14;
/// The numbers in one patch: its red pixels row by row, then green, then blue.
pub const PATCH_VALUES: usize = 3 * PATCH * PATCH;
/// The numbers in one descriptor.
pub const WIDTH: usize = 384;
const HEADS: usize = 6;
const BLOCKS: usize = 12;

struct DinoBlock {
    attention_norm: LayerNorm,
    /// Queries, keys and values, side by side.
    attention_in: Linear,
    attention_out: Linear,
    perceptron: Perceptron,
}

pub struct Dino {
    projection: Linear,
    /// With its position embedding added.
    class_token: Vec<f32>,
    positions: Positions,
    blocks: Vec<DinoBlock>,
    last_norm: LayerNorm,
}

pub struct Described {
    /// One of length 1 for each patch.
    pub descriptors: Vec<f32>,
    /// How much the class token heeds each patch in the last block. They add up to 1.
    pub attention: Vec<f32>,
}

impl DinoBlock {
    fn new(tensors: Tensors) -> Result<Self, String> {
        let scaled = |name: &str, scale: &str| {
            let ((mut weight, mut bias), scale) = (tensors.pair(name)?, tensors.get(&format!("{scale}.lambda1"))?);
            let inputs = weight.len() / WIDTH;
            for ((row, bias), scale) in weight.chunks_exact_mut(inputs).zip(&mut bias).zip(scale) {
                row.iter_mut().chain([bias]).for_each(|value| *value *= scale);
            }
            Ok::<_, String>(Linear::new(&weight, bias))
        };
        let mut joined = tensors.pair("attention.attention.query")?;
        scale_queries(&mut joined, WIDTH, HEADS);
        for part in ["key", "value"] {
            let (weight, bias) = tensors.pair(&format!("attention.attention.{part}"))?;
            joined.0.extend(weight);
            joined.1.extend(bias);
        }
        Ok(Self {
            attention_norm: tensors.norm("norm1")?,
            attention_in: Linear::new(&joined.0, joined.1),
            attention_out: scaled("attention.output.dense", "layer_scale1")?,
            perceptron: Perceptron {
                norm: tensors.norm("norm2")?,
                widening: tensors.linear("mlp.fc1")?,
                narrowing: scaled("mlp.fc2", "layer_scale2")?,
            },
        })
    }

    /// Returns how much the first token heeds each of the others.
    fn run(&self, tokens: &mut [f32]) -> Vec<f32> {
        let mut projected = vec![0.0; 3 * tokens.len()];
        (tokens.par_chunks(TASK_TOKENS * WIDTH).zip(projected.par_chunks_mut(3 * TASK_TOKENS * WIDTH)))
            .for_each(|(tokens, projected)| self.attention_in.add(&self.attention_norm.of(tokens), projected));
        let [_, keys, values] = Columns::thirds(&projected, WIDTH);
        let attention = Attention::new(keys, values, WIDTH, HEADS);
        let tasks = tokens.par_chunks_mut(TASK_TOKENS * WIDTH).zip(projected.par_chunks(3 * TASK_TOKENS * WIDTH));
        tasks.for_each(|(tokens, projected)| {
            self.attention_out.add(&attention.mixed(Columns::thirds(projected, WIDTH)[0]), tokens);
            self.perceptron.add_to(tokens);
        });
        let (mut shares, mut heeded) = (vec![0.0; tokens.len() / WIDTH], vec![0.0; tokens.len() / WIDTH - 1]);
        for head in 0..HEADS {
            attention.shares(head, Columns::all(&projected[..WIDTH], WIDTH), &mut shares);
            let total = HEADS as f32 * shares[1..].iter().sum::<f32>().max(f32::MIN_POSITIVE);
            heeded.iter_mut().zip(&shares[1..]).for_each(|(sum, share)| *sum += share / total);
        }
        heeded
    }
}

impl Dino {
    pub(super) fn new(tensors: Tensors) -> Result<Self, String> {
        let embeddings = tensors.within("embeddings");
        let mut class_token = embeddings.get("position_embeddings")?;
        let positions = Positions { side: 37, values: class_token.split_off(WIDTH) };
        algebra::add(&mut class_token, &embeddings.get("cls_token")?);
        let block = |number: usize| DinoBlock::new(tensors.within(&format!("encoder.layer.{number}")));
        Ok(Self {
            projection: embeddings.linear("patch_embeddings.projection")?,
            class_token,
            positions,
            blocks: (0..BLOCKS).map(block).collect::<Result<_, _>>()?,
            last_norm: tensors.norm("layernorm")?,
        })
    }

    /// `cells` are the patches' places in `grid`, which may have gaps.
    pub fn describe(
        &self,
        patches: &[f32],
        cells: &[UVec2],
        grid: UVec2,
        threads: usize,
        progress: Progress,
    ) -> Result<Described, Error> {
        let (mut tokens, mut attention) = (self.class_token.clone(), Vec::new());
        tokens.resize((1 + cells.len()) * WIDTH, 0.0);
        (tokens[WIDTH..].chunks_exact_mut(WIDTH).zip(cells))
            .for_each(|(token, cell)| self.positions.add(*cell, grid, token));
        algebra::with_threads(threads, |pool| {
            pool.install(|| self.projection.add(patches, &mut tokens[WIDTH..]));
            for (index, block) in self.blocks.iter().enumerate() {
                progress.report(index as f32 / BLOCKS as f32)?;
                attention = pool.install(|| block.run(&mut tokens));
            }
            Ok(())
        })?;
        let mut descriptors = self.last_norm.of(&tokens[WIDTH..]);
        descriptors.chunks_exact_mut(WIDTH).for_each(algebra::normalize);
        Ok(Described { descriptors, attention })
    }
}
