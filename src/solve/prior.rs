//! A rough match that is known before the pictures are compared, and how firmly each level is held to it.

use glam::{UVec2, Vec2};

use super::grid::VectorGrid;
use super::lattice::{Anchor, Lattice, Tether};
use super::recipe::Round;
use crate::picture::{Raster, smoothstep};

/// The tether where the pictures have something in common, times the level's side. It halves with each finer level.
const LOOSE: f32 = 8000.0;
/// The tether elsewhere: a move of a third of a percent of the frame costs more than chance can gain.
const FIRM: f32 = 10_000.0;
/// Pictures that share this much of their detail leave less and less to chance, as with drawings on a plain ground.
const ALIKE: [f32; 2] = [0.3, 0.38];
/// For those, the tether off the subject is only this share of that on it, so that shoulders and hair can meet.
const WHEN_ALIKE: f32 = 0.05;
/// A guide has all the say within the first of these shares of the frame, and none past the second.
const GUIDE_REACH: [f32; 2] = [0.08, 0.16];

/// Each map covers the halfway domain, with values from 0 to 1.
pub struct Prior {
    /// v, free of folds.
    pub shape: Lattice,
    /// How far both pictures show the same subject there.
    pub subject: Raster,
    /// How well a place can be told from its neighbours, as an eye can and a cheek cannot.
    pub distinct: Raster,
    /// 0 near a guide, which has the say there.
    pub unguided: Raster,
    /// If the artist gave it, v in all its detail. Such a prior always leads.
    pub given: Option<VectorGrid>,
}

impl Prior {
    /// Over these cells, from 0 at a guide to 1 away from all of them.
    pub fn away_from(guides: &[Anchor], extent: Vec2, cells: UVec2) -> Raster {
        Raster::from_fn(cells, |cell| {
            let place = (cell.as_vec2() + 0.5) / cells.as_vec2() * extent;
            let nearest = guides.iter().map(|guide| guide.place.distance_squared(place)).fold(f32::MAX, f32::min);
            smoothstep(nearest.sqrt(), GUIDE_REACH)
        })
    }

    /// From 0 to 1, for pictures that have this share of their detail in common.
    pub(super) fn slack(explained: f32) -> f32 {
        ((explained - ALIKE[0]) / (ALIKE[1] - ALIKE[0])).clamp(0.0, 1.0)
    }

    /// On the subject it lets go as the levels get finer, so that they can make the match exact. Elsewhere it holds
    /// on, since whatever they would find there is chance.
    pub(super) fn tether(&self, round: Round, slack: f32) -> Tether {
        let (shape, loose) = (self.shape.clone().refined_to(round.cells), LOOSE / round.side as f32);
        let elsewhere = FIRM * (WHEN_ALIKE * loose / FIRM).powf(slack);
        self.tether_on(shape, |place| {
            // As the background goes slack the subject grows, or its outline would be drawn off with the background.
            let subject = self.subject.gathered(place).powf(1.0 - 0.7 * slack);
            elsewhere * (loose / elsewhere).powf(subject)
        })
    }

    /// A subject that is cut out has nothing around it to hold, and its outline may move whatever is not distinct.
    pub(super) fn tether_of_subject(&self, round: Round) -> Tether {
        let (shape, loose) = (self.shape.clone().refined_to(round.cells), LOOSE / round.side as f32);
        self.tether_on(shape, |place| loose * (0.12 + 120.0 * self.distinct.gathered(place).powi(3)))
    }

    /// How far a field is from it at the subject's distinct places, on average.
    pub fn departure(&self, field: &VectorGrid) -> f32 {
        let (cells, mut sums) = (self.distinct.size.as_vec2(), Vec2::new(0.0, 1e-9));
        for (index, distinct) in self.distinct.values.iter().enumerate() {
            let share = (self.distinct.cell(index).as_vec2() + 0.5) / cells;
            let (place, weight) =
                (share * field.extent, distinct.powi(3) * self.subject.gathered(share) * self.unguided.gathered(share));
            sums += weight * Vec2::new(field.at(place).distance(self.shape.at(place)), 1.0);
        }
        sums.x / sums.y
    }

    fn tether_on(&self, shape: Lattice, firmness: impl Fn(Vec2) -> f32) -> Tether {
        let weight = |index: usize| {
            let corner = Vec2::new((index % shape.columns()) as f32, (index / shape.columns()) as f32) - 1.0;
            let place = corner / shape.cells.as_vec2();
            firmness(place) * self.unguided.gathered(place).powi(2)
        };
        Tether { weights: (0..shape.points.len()).map(weight).collect(), shape }
    }
}
