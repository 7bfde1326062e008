//! The shift, turn and scale that most pairs agree on.

use glam::Vec2;

use super::pairing::Pairing;
use crate::guide::GuidePair;

/// Every two of this many pairs, the heaviest, propose a move. So do a few guides.
const PROPOSERS: usize = 40;
const PROPOSING_GUIDES: usize = 6;
/// The most that a move may turn, in radians, and scale, as a logarithm. Past these the field would be near a fold.
const MOST_TURN: f32 = 1.2;
const MOST_SCALE: f32 = 1.4;
/// A move that meets no guide keeps this share of its support, so one dragged point does not upset a sound match.
const WITHOUT_GUIDES: f32 = 0.25;

/// Takes places in the first picture to the second.
#[derive(Clone, Copy)]
pub struct Move {
    pivot: GuidePair<Vec2>,
    /// A complex number.
    factor: Vec2,
}

impl Move {
    fn through(first: GuidePair<Vec2>, second: GuidePair<Vec2>) -> Option<Self> {
        let (from, to) = (second.from - first.from, second.to - first.to);
        let factor = Vec2::new(from.dot(to), from.perp_dot(to)) / from.length_squared();
        let is_plausible = factor.length().ln().abs() < MOST_SCALE && factor.to_angle().abs() < MOST_TURN;
        is_plausible.then_some(Self { pivot: first, factor })
    }

    /// From 1 for a pair that it meets to 1/e for one that it misses by `tolerance`, at the size between both pictures.
    pub fn agreement(&self, ends: GuidePair<Vec2>, tolerance: f32) -> f32 {
        let miss = self.pivot.to + self.factor.rotate(ends.from - self.pivot.from) - ends.to;
        (-miss.length_squared() / (self.factor.length() * tolerance * tolerance)).exp()
    }
}

/// None if no two pairs make a plausible move.
pub fn find(pairings: &[Pairing], guides: &[GuidePair<Vec2>], tolerance: f32) -> Option<Move> {
    let mut heaviest = pairings.to_vec();
    heaviest.sort_by(|first, second| second.weight.total_cmp(&first.weight));
    let guides: Vec<GuidePair<Vec2>> =
        guides.iter().step_by(guides.len().div_ceil(PROPOSING_GUIDES).max(1)).copied().collect();
    let proposers: Vec<GuidePair<Vec2>> =
        heaviest.iter().take(PROPOSERS).map(|pairing| pairing.ends).chain(guides.iter().copied()).collect();
    let support = |proposal: Move| {
        let own: f32 = pairings.iter().map(|pair| pair.weight * proposal.agreement(pair.ends, tolerance)).sum();
        let met: f32 = guides.iter().map(|guide| proposal.agreement(*guide, 2.0 * tolerance)).sum();
        (proposal, own * (WITHOUT_GUIDES + (1.0 - WITHOUT_GUIDES) * met / guides.len().max(1) as f32))
    };
    let couples = (0..proposers.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    let proposals = couples.filter_map(|(first, second)| Move::through(proposers[first], proposers[second]));
    proposals.map(support).max_by(|first, second| first.1.total_cmp(&second.1)).map(|(proposal, _)| proposal)
}
