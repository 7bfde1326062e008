//! How alike each patch of one picture is to each of the other.

use glam::Vec2;
use rayon::prelude::*;

use super::descriptors::Descriptors;
use crate::guide::Side;

/// A patch with less contrast than this is partly blank. The network knows such patches by their place alone.
const CLEAR_CONTRAST: f32 = 0.15;
/// A patch's mean cosine with a whole photograph seldom reaches the first of these. Between two abstract textures,
/// or noise, it passes the second.
const MONOTONY: [f32; 2] = [0.45, 0.5];

/// One patch, as it compares with the whole other picture.
#[derive(Clone, Copy)]
pub struct Patch {
    pub place: Vec2,
    /// The patch that is most like it, and their cosine.
    pub nearest: usize,
    pub best: f32,
    /// From 0 to 1. It is low for a blank patch, and for one that is like everything.
    pub clarity: f32,
}

pub struct Likeness {
    /// Of each picture: its patches, their size, and a row of cosines for each.
    patches: [Vec<Patch>; 2],
    patch_sizes: [f32; 2],
    cosines: [Vec<f32>; 2],
}

fn patches(picture: &Descriptors, cosines: &[f32]) -> Vec<Patch> {
    let patch = |(index, row): (usize, &[f32])| {
        let (nearest, best) =
            row.iter().copied().enumerate().fold((0, f32::MIN), |best, own| if own.1 > best.1 { own } else { best });
        let usual = row.iter().sum::<f32>() / row.len() as f32;
        let detail = (picture.contrasts[index] / CLEAR_CONTRAST).min(1.0).powi(2);
        let distinctness = ((MONOTONY[1] - usual) / (MONOTONY[1] - MONOTONY[0])).clamp(0.0, 1.0);
        Patch { place: picture.grid.place(index), nearest, best, clarity: detail * distinctness }
    };
    cosines.par_chunks_exact(cosines.len() / picture.count()).enumerate().map(patch).collect()
}

impl Likeness {
    /// Each picture has at least one patch. Like all that uses it, it runs within `algebra::with_threads`.
    pub fn new([from, to]: [&Descriptors; 2]) -> Self {
        let forth = from.likeness_to(to);
        let mut back = vec![0.0; forth.len()];
        back.par_chunks_exact_mut(from.count()).enumerate().for_each(|(index, row)| {
            row.iter_mut().zip(forth[index..].iter().step_by(to.count())).for_each(|(slot, cosine)| *slot = *cosine);
        });
        Self {
            patches: [patches(from, &forth), patches(to, &back)],
            patch_sizes: [from, to].map(|picture| picture.grid.spacing.element_product().sqrt()),
            cosines: [forth, back],
        }
    }

    pub fn patches(&self, side: Side) -> &[Patch] {
        &self.patches[side as usize]
    }

    /// In domain units.
    pub fn patch_size(&self, side: Side) -> f32 {
        self.patch_sizes[side as usize]
    }

    /// The same as [`Self::others`], for the rows between two heights.
    pub fn others_between(&self, side: Side, patch: usize, heights: [f32; 2]) -> impl Iterator<Item = (&Patch, f32)> {
        let [first, end] = heights.map(|y| self.patches(side.other()).partition_point(|other| other.place.y < y));
        self.others(side, patch).take(end).skip(first)
    }

    /// The other picture's patches, each with its cosine to this one.
    pub fn others(&self, side: Side, patch: usize) -> impl Iterator<Item = (&Patch, f32)> + Clone {
        let others = self.patches(side.other());
        others.iter().zip(self.cosines[side as usize][patch * others.len()..].iter().copied())
    }
}
