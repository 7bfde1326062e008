//! The Hiera encoder: attention within windows, on a grid that is halved three times.

use glam::{UVec2, Vec3};
use rayon::prelude::*;

use crate::error::Error;
use crate::network::algebra;
use crate::network::attention::{Attention, Columns, scale_queries};
use crate::network::layers::{LayerNorm, Linear, Perceptron, Positions, TASK_TOKENS};
use crate::network::weights::Tensors;
use crate::progress::Progress;

/// The numbers in a token of the first grid.
const FIRST_WIDTH: usize = 96;
/// The side of a patch, and the step to the next, in pixels.
const PATCH: usize = 7;
const STRIDE: usize = 4;
/// The side of the position embeddings that repeat.
const TILE: usize = 8;
/// The side of each block's window, if it has one, and its heads.
const BLOCKS: [(Option<usize>, usize); 12] = [
    (Some(8), 1),
    (Some(8), 2),
    (Some(4), 2),
    (Some(4), 4),
    (Some(14), 4),
    (None, 4),
    (Some(14), 4),
    (None, 4),
    (Some(14), 4),
    (None, 4),
    (Some(14), 8),
    (Some(7), 8),
];
/// The last block on each grid.
const STAGE_ENDS: [usize; 4] = [0, 2, 9, 11];
/// Small windows go through a block together, until they have about this many tokens.
const GROUP_TOKENS: usize = 256;

/// A square of tokens, row by row.
struct Grid {
    side: usize,
    values: Vec<f32>,
}

/// A rectangle of a grid.
#[derive(Clone, Copy)]
struct TokenWindow {
    left: usize,
    top: usize,
    columns: usize,
    rows: usize,
}

impl TokenWindow {
    fn count(self) -> usize {
        self.columns * self.rows
    }

    fn shrunk(self, by: usize) -> Self {
        Self { left: self.left / by, top: self.top / by, columns: self.columns / by, rows: self.rows / by }
    }

    /// Where each of its rows lies among the numbers of a grid.
    fn spans(self, side: usize, width: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
        let starts = (self.top..self.top + self.rows).map(move |y| (y * side + self.left) * width);
        starts.map(move |start| start..start + self.columns * width)
    }

    /// The largest of each four tokens, in their first `width` numbers.
    fn pooled(self, tokens: &[f32], width: usize) -> Vec<f32> {
        let (pitch, mut pooled) = (tokens.len() / self.count(), vec![f32::MIN; self.count() / 4 * width]);
        for (index, token) in tokens.chunks_exact(pitch).enumerate() {
            let target = index / self.columns / 2 * (self.columns / 2) + index % self.columns / 2;
            let largest = &mut pooled[target * width..][..width];
            largest.iter_mut().zip(token).for_each(|(largest, value)| *largest = largest.max(*value));
        }
        pooled
    }
}

struct EncoderBlock {
    window: Option<usize>,
    heads: usize,
    attention_norm: LayerNorm,
    /// A block that has it doubles the width and halves the grid.
    widening: Option<Linear>,
    attention_in: Linear,
    attention_out: Linear,
    perceptron: Perceptron,
}

impl EncoderBlock {
    fn new(tensors: Tensors, (window, heads): (Option<usize>, usize)) -> Result<Self, String> {
        let (mut joined, attention_out) = (tensors.pair("attn.qkv")?, tensors.linear("attn.proj")?);
        scale_queries(&mut joined, attention_out.outputs(), heads);
        Ok(Self {
            window,
            heads,
            attention_norm: tensors.norm("layer_norm1")?,
            widening: tensors.linear("proj").ok(),
            attention_in: Linear::new(&joined.0, joined.1),
            attention_out,
            perceptron: Perceptron {
                norm: tensors.norm("layer_norm2")?,
                widening: tensors.linear("mlp.proj_in")?,
                narrowing: tensors.linear("mlp.proj_out")?,
            },
        })
    }

    /// `projected` are the queries, keys and values of a window that would have `full` tokens but for the grid's edge.
    fn attended(&self, window: TokenWindow, projected: &[f32], full: usize) -> Vec<f32> {
        let width = self.attention_out.outputs();
        // The network learnt with zeros beyond the edge, of which only the bias is left here.
        let padded = [projected, &self.attention_in.bias.repeat(full - window.count())].concat();
        let [_, keys, values] = Columns::thirds(&padded, width);
        let attention = Attention::new(keys, values, width, self.heads);
        let pooled = self.widening.as_ref().map(|_| window.pooled(projected, width));
        let (queries, pitch) = pooled.as_deref().map_or((projected, 3 * width), |pooled| (pooled, width));
        let mixed = |queries: &[f32]| attention.mixed(Columns::all(queries, pitch));
        queries.par_chunks(TASK_TOKENS * pitch).map(mixed).collect::<Vec<_>>().concat()
    }

    /// The new tokens of these windows, one after another.
    fn run_on(&self, grid: &Grid, windows: &[TokenWindow], full: usize) -> Vec<f32> {
        let (old_width, width) = (self.attention_in.inputs, self.attention_out.outputs());
        let spans = windows.iter().flat_map(|window| window.spans(grid.side, old_width));
        let mut tokens = spans.map(|span| &grid.values[span]).collect::<Vec<_>>().concat();
        let normed = self.attention_norm.of(&tokens);
        let each = |values: &[f32], pitch: usize, work: &dyn Fn(TokenWindow, &[f32]) -> Vec<f32>| {
            let parts =
                windows.iter().zip(windows.iter().scan(values, |rest, own| rest.split_off(..own.count() * pitch)));
            parts.map(|(window, part)| work(*window, part)).collect::<Vec<_>>().concat()
        };
        if let Some(widening) = &self.widening {
            tokens = each(&widening.of(&normed), width, &|window, part| window.pooled(part, width));
        }
        let mixed = each(&self.attention_in.of(&normed), 3 * width, &|window, part| self.attended(window, part, full));
        let tasks = tokens.par_chunks_mut(TASK_TOKENS * width).zip(mixed.par_chunks(TASK_TOKENS * width));
        tasks.for_each(|(tokens, mixed)| {
            self.attention_out.add(mixed, tokens);
            self.perceptron.add_to(tokens);
        });
        tokens
    }

    fn run(&self, grid: &Grid) -> Grid {
        let (side, width) = (self.window.unwrap_or(grid.side), self.attention_out.outputs());
        let starts = || (0..grid.side).step_by(side).map(|start| (start, side.min(grid.side - start)));
        let row = |(top, rows)| starts().map(move |(left, columns)| TokenWindow { left, top, columns, rows });
        let windows: Vec<TokenWindow> = starts().flat_map(row).collect();
        let groups = windows.par_chunks((GROUP_TOKENS / (side * side)).max(1));
        let tokens: Vec<Vec<f32>> = groups.map(|group| self.run_on(grid, group, side * side)).collect();
        let shrinking = if self.widening.is_some() { 2 } else { 1 };
        let (side, mut tokens) = (grid.side / shrinking, tokens.iter().flatten());
        let mut values = vec![0.0; side * side * width];
        for span in windows.iter().flat_map(|window| window.shrunk(shrinking).spans(side, width)) {
            values[span].iter_mut().zip(&mut tokens).for_each(|(slot, value)| *slot = *value);
        }
        Grid { side, values }
    }
}

/// A picture's features on three grids. Each has twice the side of the one before.
pub struct Encoded {
    pub side: usize,
    pub coarse: Vec<f32>,
    pub middle: Vec<f32>,
    pub fine: Vec<f32>,
}

impl Encoded {
    pub fn bytes(&self) -> usize {
        4 * (self.coarse.len() + self.middle.len() + self.fine.len())
    }
}

pub struct ImageEncoder {
    projection: Linear,
    positions: Positions,
    tile: Vec<f32>,
    blocks: Vec<EncoderBlock>,
    /// For each grid, from the finest.
    necks: Vec<Linear>,
    fine: Linear,
    middle: Linear,
    /// Says that the picture is no frame of a video.
    no_memory: Vec<f32>,
}

impl ImageEncoder {
    pub(super) fn new(tensors: &Tensors) -> Result<Self, String> {
        let backbone = tensors.within("vision_encoder.backbone");
        let block = |(number, shape)| EncoderBlock::new(backbone.within(&format!("blocks.{number}")), shape);
        let neck = |number: usize| tensors.linear(&format!("vision_encoder.neck.convs.{number}"));
        Ok(Self {
            projection: backbone.linear("patch_embed.projection")?,
            positions: Positions { side: 7, values: backbone.transposed("pos_embed", FIRST_WIDTH)? },
            tile: backbone.transposed("pos_embed_window", FIRST_WIDTH)?,
            blocks: BLOCKS.into_iter().enumerate().map(block).collect::<Result<_, _>>()?,
            necks: (0..4).rev().map(neck).collect::<Result<_, _>>()?,
            fine: tensors.linear("mask_decoder.conv_s0")?,
            middle: tensors.linear("mask_decoder.conv_s1")?,
            no_memory: tensors.get("no_memory_embedding")?,
        })
    }

    fn embedded(&self, pixels: &[Vec3]) -> Grid {
        let (length, side) = (pixels.len().isqrt(), pixels.len().isqrt() / STRIDE);
        let mut values = vec![0.0; side * side * FIRST_WIDTH];
        values.par_chunks_mut(side * FIRST_WIDTH).enumerate().for_each(|(y, row)| {
            let mut patches = vec![0.0; side * self.projection.inputs];
            for (x, patch) in patches.chunks_exact_mut(self.projection.inputs).enumerate() {
                for tap in 0..PATCH * PATCH {
                    let [x, y] = [(x, tap % PATCH), (y, tap / PATCH)]
                        .map(|(cell, offset)| (STRIDE * cell + offset).wrapping_sub(PATCH / 2));
                    let color = if x.max(y) < length { pixels[y * length + x] } else { Vec3::ZERO };
                    (0..3).for_each(|channel| patch[channel * PATCH * PATCH + tap] = color[channel]);
                }
            }
            for (x, token) in row.chunks_exact_mut(FIRST_WIDTH).enumerate() {
                token.copy_from_slice(&self.tile[(y % TILE * TILE + x % TILE) * FIRST_WIDTH..][..FIRST_WIDTH]);
                self.positions.add(UVec2::new(x as u32, y as u32), UVec2::splat(side as u32), token);
            }
            self.projection.add(&patches, row);
        });
        Grid { side, values }
    }

    fn gathered(&self, levels: &[Vec<f32>], side: usize) -> Encoded {
        let (mut coarse, width) = (levels[2].clone(), self.no_memory.len());
        for (index, token) in coarse.chunks_exact_mut(width).enumerate() {
            algebra::add(token, &levels[3][(index / side / 2 * (side / 2) + index % side / 2) * width..]);
            algebra::add(token, &self.no_memory);
        }
        Encoded { side, coarse, middle: levels[1].clone(), fine: levels[0].clone() }
    }

    /// `pixels` are a square whose side is a multiple of 32, less the networks' mean and over their deviation.
    pub fn encode(&self, pixels: &[Vec3], threads: usize, progress: Progress) -> Result<Encoded, Error> {
        algebra::with_threads(threads, |pool| {
            let (mut grid, mut levels) = (pool.install(|| self.embedded(pixels)), Vec::new());
            for (index, block) in self.blocks.iter().enumerate() {
                progress.report(index as f32 / BLOCKS.len() as f32)?;
                grid = pool.install(|| block.run(&grid));
                if STAGE_ENDS.contains(&index) {
                    let (neck, after) =
                        (&self.necks[levels.len()], [&self.fine, &self.middle].get(levels.len()).copied());
                    let features =
                        |tokens: &[f32]| after.into_iter().fold(neck.of(tokens), |own, after| after.of(&own));
                    let tasks = grid.values.par_chunks(TASK_TOKENS * neck.inputs);
                    levels.push(pool.install(|| tasks.map(features).collect::<Vec<_>>().concat()));
                }
            }
            Ok(self.gathered(&levels, 2 * grid.side))
        })
    }
}
