//! A subject that has been found in one frame, by which it is known in others.

use std::sync::Arc;

use super::pieces::largest;
use super::rough::Rough;
use super::silhouette::Silhouette;
use crate::meaning::Descriptors;
use crate::picture::Raster;

/// A patch whose cosine is lower by this has 1/e of the say in what another is.
const TEMPERATURE: f32 = 0.04;
/// With a lower mean cosine than this, what is most like the subject is something else.
const LEAST_LIKENESS: f32 = 0.6;

pub struct Example {
    picture: Arc<Descriptors>,
    /// 1 for each patch on the subject.
    inside: Vec<f32>,
}

impl Example {
    pub fn new(picture: Arc<Descriptors>, subject: &Silhouette) -> Self {
        let inside = (0..picture.count()).map(|patch| f32::from(subject.at(picture.grid.place(patch)) > 0.0)).collect();
        Self { picture, inside }
    }

    /// Where the subject is in another picture, on the cells of a `guess` at it. None if it is not there.
    pub fn sighted_in(&self, picture: &Descriptors, guess: &Rough) -> Option<Rough> {
        let (mut crowd, mut likenesses) = (Raster::from_fn(guess.mask.size, |_| 0.0), Vec::new());
        let rows = picture.likeness_to(&self.picture);
        for (row, cell) in rows.chunks_exact(self.picture.count()).zip(&picture.grid.cells) {
            let best = row.iter().copied().fold(f32::MIN, f32::max);
            let votes =
                row.iter().zip(&self.inside).map(|(own, inside)| ((own - best) / TEMPERATURE).exp() * (inside - 0.5));
            if votes.sum::<f32>() > 0.0 {
                crowd.values[guess.mask.index(cell.as_ivec2())] = 1.0;
                likenesses.push(best);
            }
        }
        let is_there = likenesses.iter().sum::<f32>() > LEAST_LIKENESS * likenesses.len().max(4) as f32;
        is_there
            .then(|| Rough { crowd: crowd.clone(), ..guess.of(&largest(&crowd, |index| crowd.values[index] > 0.0)) })
    }
}
