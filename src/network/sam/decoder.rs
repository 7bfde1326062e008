//! The mask decoder: a few tokens and the picture attend to each other, and each token then filters the picture.

use std::f32::consts::TAU;

use glam::Vec2;
use rayon::prelude::*;

use super::encoder::Encoded;
use crate::error::Error;
use crate::network::algebra::{self, Factor};
use crate::network::attention::{Attention, Columns, scale_queries};
use crate::network::layers::{LayerNorm, Linear, TASK_TOKENS, gelu, relu};
use crate::network::weights::Tensors;

const WIDTH: usize = 256;
const HEADS: usize = 8;
const MASKS: usize = 4;
/// The places of two among the output tokens.
const OVERLAP_TOKEN: usize = 1;
const FIRST_MASK_TOKEN: usize = 2;

/// A place, in shares of the picture's width and height.
#[derive(Clone, Copy, Debug)]
pub enum Prompt {
    Outside(Vec2),
    Inside(Vec2),
    TopLeft(Vec2),
    BottomRight(Vec2),
}

pub struct SamMask {
    /// A square with a quarter of the picture's side, positive inside.
    pub logits: Vec<f32>,
    /// The overlap that the network expects it to have with the true mask, from 0 to 1.
    pub sureness: f32,
}

impl SamMask {
    /// Of masks as they are decoded, the one for each list of prompts that reads them as a whole thing.
    pub fn wholes(all: &[Self]) -> impl Iterator<Item = &Self> {
        all.iter().skip(1).step_by(MASKS)
    }
}

fn sum(first: &[f32], second: &[f32]) -> Vec<f32> {
    first.iter().zip(second).map(|(first, second)| first + second).collect()
}

/// Attention with its projections, and the norm that follows it.
struct Look {
    queries: Linear,
    keys: Linear,
    values: Linear,
    out: Linear,
    norm: LayerNorm,
}

fn norm(tensors: &Tensors, name: &str) -> Result<LayerNorm, String> {
    Ok(LayerNorm { epsilon: 1e-5, ..tensors.norm(name)? })
}

impl Look {
    fn new(tensors: &Tensors, name: &str, norm_name: &str) -> Result<Self, String> {
        let own = tensors.within(name);
        let (mut queries, keys) = (own.pair("q_proj")?, own.linear("k_proj")?);
        scale_queries(&mut queries, keys.outputs(), HEADS);
        let (queries, norm) = (Linear::new(&queries.0, queries.1), norm(tensors, norm_name)?);
        Ok(Self { queries, keys, values: own.linear("v_proj")?, out: own.linear("o_proj")?, norm })
    }

    /// Adds to `tokens` what their `queries` find, and norms them.
    fn run(&self, tokens: &mut [f32], queries: &[f32], keys: &[f32], values: &[f32]) {
        let (width, keys, values) = (self.keys.outputs(), self.keys.of(keys), self.values.of(values));
        let attention = Attention::new(Columns::all(&keys, width), Columns::all(&values, width), width, HEADS);
        let tasks = tokens.par_chunks_mut(TASK_TOKENS * WIDTH).zip(queries.par_chunks(TASK_TOKENS * WIDTH));
        tasks.for_each(|(tokens, queries)| {
            self.out.add(&attention.mixed(Columns::all(&self.queries.of(queries), width)), tokens);
            tokens.copy_from_slice(&self.norm.of(tokens));
        });
    }
}

/// Layers with a rectifier between each two.
struct Head(Vec<Linear>);

impl Head {
    fn new(tensors: Tensors) -> Result<Self, String> {
        let hidden = tensors.linear("layers.0").ok();
        Ok(Self(
            [Some(tensors.linear("proj_in")?), hidden, Some(tensors.linear("proj_out")?)]
                .into_iter()
                .flatten()
                .collect(),
        ))
    }

    fn of(&self, tokens: &[f32]) -> Vec<f32> {
        self.0[1..].iter().fold(self.0[0].of(tokens), |values, layer| layer.of(&relu(values)))
    }
}

struct DecoderBlock {
    at_tokens: Look,
    at_picture: Look,
    perceptron: Head,
    perceptron_norm: LayerNorm,
    from_picture: Look,
}

/// A transposed convolution that makes four tokens of each.
struct Doubling(Linear);

impl Doubling {
    fn new(tensors: Tensors, inputs: usize) -> Result<Self, String> {
        let (weight, bias) = (tensors.transposed("weight", inputs)?, tensors.get("bias")?);
        let corner = |corner: usize| weight.chunks_exact(inputs).skip(corner).step_by(4).flatten();
        Ok(Self(Linear::new(&(0..4).flat_map(corner).copied().collect::<Vec<f32>>(), bias.repeat(4))))
    }

    /// Twice as many rows of twice as many tokens, with the encoder's `features` there added.
    fn of(&self, rows: &[f32], columns: usize, features: &[f32]) -> Vec<f32> {
        let (pair, mut doubled) = (self.0.outputs() / 2, features.to_vec());
        for (index, values) in self.0.of(rows).chunks_exact(pair).enumerate() {
            let (token, lower) = (index / 2, index % 2);
            algebra::add(&mut doubled[((token / columns * 2 + lower) * columns + token % columns) * pair..], values);
        }
        doubled
    }
}

pub struct MaskDecoder {
    /// For x, and then for y.
    frequencies: Vec<f32>,
    prompt_kinds: Vec<f32>,
    output_tokens: Vec<f32>,
    last_token: Vec<f32>,
    no_mask: Vec<f32>,
    blocks: [DecoderBlock; 2],
    last_look: Look,
    doublings: [Doubling; 2],
    doubling_norm: LayerNorm,
    filters: Vec<Head>,
    overlap: Head,
}

impl MaskDecoder {
    pub(super) fn new(tensors: &Tensors) -> Result<Self, String> {
        let (own, prompts) = (tensors.within("mask_decoder"), tensors.within("prompt_encoder"));
        let block = |number: usize| {
            let layer = own.within(&format!("transformer.layers.{number}"));
            Ok::<_, String>(DecoderBlock {
                at_tokens: Look::new(&layer, "self_attn", "layer_norm1")?,
                at_picture: Look::new(&layer, "cross_attn_token_to_image", "layer_norm2")?,
                perceptron: Head::new(layer.within("mlp"))?,
                perceptron_norm: norm(&layer, "layer_norm3")?,
                from_picture: Look::new(&layer, "cross_attn_image_to_token", "layer_norm4")?,
            })
        };
        let filter = |number: usize| Head::new(own.within(&format!("output_hypernetworks_mlps.{number}")));
        let token = |name: &str| own.get(&format!("{name}.weight"));
        Ok(Self {
            frequencies: tensors.get("shared_image_embedding.positional_embedding")?,
            prompt_kinds: prompts.get("point_embed.weight")?,
            output_tokens: [token("obj_score_token")?, token("iou_token")?, token("mask_tokens")?].concat(),
            last_token: prompts.get("not_a_point_embed.weight")?,
            no_mask: prompts.get("no_mask_embed.weight")?,
            blocks: [block(0)?, block(1)?],
            last_look: Look::new(&own.within("transformer"), "final_attn_token_to_image", "layer_norm_final_attn")?,
            doublings: [
                Doubling::new(own.within("upscale_conv1"), WIDTH)?,
                Doubling::new(own.within("upscale_conv2"), WIDTH / 4)?,
            ],
            doubling_norm: own.norm("upscale_layer_norm")?,
            filters: (0..MASKS).map(filter).collect::<Result<_, _>>()?,
            overlap: Head::new(own.within("iou_prediction_head"))?,
        })
    }

    fn position(&self, share: Vec2) -> [f32; WIDTH] {
        let (turns, mut position) = (TAU * (2.0 * share - 1.0), [0.0; WIDTH]);
        for (index, (x, y)) in self.frequencies.iter().zip(&self.frequencies[WIDTH / 2..]).enumerate() {
            (position[index], position[WIDTH / 2 + index]) = turns.dot(Vec2::new(*x, *y)).sin_cos();
        }
        position
    }

    fn token(&self, prompt: &Prompt) -> Vec<f32> {
        let (kind, place) = match *prompt {
            Prompt::Outside(place) => (0, place),
            Prompt::Inside(place) => (1, place),
            Prompt::TopLeft(place) => (2, place),
            Prompt::BottomRight(place) => (3, place),
        };
        sum(&self.position(place), &self.prompt_kinds[kind * WIDTH..])
    }

    /// The output tokens and the picture, once they have seen each other.
    fn attended(&self, encoded: &Encoded, positions: &[f32], prompts: &[Prompt]) -> [Vec<f32>; 2] {
        let prompts: Vec<f32> = prompts.iter().flat_map(|prompt| self.token(prompt)).collect();
        let start = [&self.output_tokens[..], &prompts, &self.last_token].concat();
        let (mut tokens, mut picture) = (vec![0.0; start.len()], encoded.coarse.clone());
        picture.chunks_exact_mut(WIDTH).for_each(|token| algebra::add(token, &self.no_mask));
        for (index, block) in self.blocks.iter().enumerate() {
            let (asked, values) = (sum(&tokens, &start), if index == 0 { &start } else { &tokens }.clone());
            block.at_tokens.run(&mut tokens, &asked, &asked, &values);
            let (asked, placed) = (sum(&tokens, &start), sum(&picture, positions));
            block.at_picture.run(&mut tokens, &asked, &placed, &picture);
            tokens = block.perceptron_norm.of(&sum(&tokens, &block.perceptron.of(&tokens)));
            block.from_picture.run(&mut picture, &placed, &sum(&tokens, &start), &tokens);
        }
        let asked = sum(&tokens, &start);
        self.last_look.run(&mut tokens, &asked, &sum(&picture, positions), &picture);
        [tokens, picture]
    }

    fn masks(&self, encoded: &Encoded, [tokens, picture]: [Vec<f32>; 2]) -> Vec<SamMask> {
        let (side, token) = (encoded.side, |index: usize| &tokens[index * WIDTH..][..WIDTH]);
        let filters = self.filters.iter().zip(FIRST_MASK_TOKEN..).flat_map(|(head, index)| head.of(token(index)));
        let filters: Vec<f32> = filters.collect();
        let (width, mut logits) = (filters.len() / MASKS, vec![0.0; 16 * side * side * MASKS]);
        let filters = Factor::new(algebra::rows(&filters, width).transposed());
        logits.par_chunks_mut(16 * side * MASKS).enumerate().for_each(|(y, logits)| {
            let [row, middle, fine] = [&picture, &encoded.middle, &encoded.fine]
                .map(|values| &values[y * values.len() / side..][..values.len() / side]);
            let doubled = gelu(self.doubling_norm.of(&self.doublings[0].of(row, side, middle)));
            filters.multiply(algebra::rows(&gelu(self.doublings[1].of(&doubled, 2 * side, fine)), width), logits);
        });
        let mask = |(index, overlap): (usize, f32)| SamMask {
            logits: logits[index..].iter().copied().step_by(MASKS).collect(),
            sureness: (1.0 + (-overlap).exp()).recip(),
        };
        self.overlap.of(token(OVERLAP_TOKEN)).into_iter().enumerate().map(mask).collect()
    }

    /// Four masks for each list of prompts. The first is for prompts that leave no doubt. The others are readings of
    /// doubtful ones, such as a part and the whole.
    pub fn decode(&self, encoded: &Encoded, prompts: &[Vec<Prompt>], threads: usize) -> Result<Vec<SamMask>, Error> {
        let side = encoded.side;
        let center = |index: usize| (Vec2::new((index % side) as f32, (index / side) as f32) + 0.5) / side as f32;
        algebra::with_threads(threads, |pool| {
            pool.install(|| {
                let positions: Vec<_> =
                    (0..side * side).into_par_iter().map(|own| self.position(center(own))).collect();
                let masks =
                    |own: &Vec<Prompt>| self.masks(encoded, self.attended(encoded, positions.as_flattened(), own));
                Ok(prompts.par_iter().flat_map_iter(masks).collect())
            })
        })
    }
}
