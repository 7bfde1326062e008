//! A rough match that is known before the pictures are compared, and how firmly each level is held to it.

use glam::Vec2;

use super::cell_map::CellMap;
use super::lattice::{Lattice, Tether};
use super::recipe::Round;

/// The tether where the pictures have something in common, times the level's side. It halves with each finer level.
const LOOSE: f32 = 6400.0;
/// The tether elsewhere: a move of a third of a percent of the frame costs more than chance can gain.
const FIRM: f32 = 10_000.0;

/// Each map covers the halfway domain, with values from 0 to 1.
pub struct Prior {
    /// v, free of folds.
    pub shape: Lattice,
    /// How far both pictures show the same subject there.
    pub subject: CellMap,
    /// How well a place can be told from its neighbours, as an eye can and a cheek cannot.
    pub distinct: CellMap,
    /// 0 near a guide, which has the say there.
    pub unguided: CellMap,
}

impl Prior {
    /// On the subject it lets go as the levels get finer, so that they can make the match exact. Elsewhere it holds
    /// on, since whatever they would find there is chance.
    pub(super) fn tether(&self, round: Round) -> Tether {
        let (shape, loose) = (self.shape.clone().refined_to(round.cells), LOOSE / round.side as f32);
        let weight = |index: usize| {
            let corner = Vec2::new((index % shape.columns()) as f32, (index / shape.columns()) as f32) - 1.0;
            let place = corner / shape.cells.as_vec2();
            FIRM * (loose / FIRM).powf(self.subject.at(place)) * self.unguided.at(place).powi(2)
        };
        Tether { weights: (0..shape.points.len()).map(weight).collect(), shape }
    }
}
