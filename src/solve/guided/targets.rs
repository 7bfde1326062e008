//! Guides as values that the field should take, without those that no field could take together.

use glam::{UVec2, Vec2};

use crate::error::Result;
use crate::guide::Guide;
use crate::progress::Progress;
use crate::solve::Similarity;

/// The most that v may change along the way between two targets, as a share of it. At 1 they meet in one picture.
const MOST_SQUEEZE: f32 = 0.9;
/// The most that v may change in any direction, likewise. It is a turn of 152°.
const MOST_TURN: f32 = 4.0;
/// Targets that overstep these by less than this are eased apart and kept: lips that close, or a shaky curve.
const SLACK: f32 = 0.008;
/// Easing goes this often over no more than this many pairs.
const EASING_SWEEPS: usize = 24;
const MOST_EASED: usize = 1 << 20;

/// v at one halfway place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GuideTarget {
    pub place: Vec2,
    pub v: Vec2,
}

impl GuideTarget {
    pub fn of(guide: &Guide) -> Self {
        Self { place: guide.from.0.midpoint(guide.to.0), v: (guide.to.0 - guide.from.0) / 2.0 }
    }

    fn is_tight_with(&self, other: &Self) -> bool {
        let (way, change) = (other.place - self.place, other.v - self.v);
        let squared = way.length_squared();
        (change.dot(way).abs() > MOST_SQUEEZE * squared) | (change.length_squared() > MOST_TURN * MOST_TURN * squared)
    }

    /// The part of the change in v from here to `other` that a field cannot make.
    fn excess(&self, other: &Self) -> Vec2 {
        let (way, change) = (other.place - self.place, other.v - self.v);
        let (direction, length) = way.normalize_and_length();
        let along = change.dot(direction);
        let squeeze = along - along.clamp(-MOST_SQUEEZE * length, MOST_SQUEEZE * length);
        change - (change - squeeze * direction).clamp_length_max(MOST_TURN * length)
    }

    /// Whether the two would run into each other on their way.
    pub fn contradicts(&self, other: &Self) -> bool {
        self.is_tight_with(other) && self.excess(other).length_squared() > SLACK * SLACK
    }
}

/// The shift, turn and scale that best meet the targets.
pub fn similarity(targets: &[GuideTarget]) -> Similarity {
    if targets.is_empty() {
        return Similarity::default();
    }
    Similarity::fit(targets.iter().map(|target| (target.place, target.v, 1.0)))
}

/// Eight targets around a rectangle, which move by the overall shift, turn and scale of `targets`. They keep a warp
/// from running wild where there are no guides.
pub fn ring(targets: &[GuideTarget], low: Vec2, high: Vec2) -> impl Iterator<Item = GuideTarget> + use<> {
    let overall = similarity(targets);
    let shares = (0..9).filter(|index| *index != 4).map(|index| UVec2::new(index % 3, index / 3).as_vec2() / 2.0);
    shares.map(move |share| low + share * (high - low)).map(move |place| GuideTarget { place, v: overall.at(place) })
}

/// How far a target is from what the `trusted` ones around it suggest.
fn oddness(target: &GuideTarget, trusted: &[GuideTarget]) -> f32 {
    if trusted.is_empty() {
        return 0.0;
    }
    let weighted =
        |other: &GuideTarget| (other.place, other.v, 1.0 / (other.place.distance_squared(target.place) + 1e-4));
    Similarity::fit(trusted.iter().map(weighted)).at(target.place).distance(target.v)
}

/// `judge` of each target. It may look at all the others, so this can take long.
fn for_each<T>(
    targets: &[GuideTarget],
    progress: Progress,
    mut judge: impl FnMut(usize, &GuideTarget) -> T,
) -> Result<Vec<T>> {
    let judged = |(index, target): (usize, &GuideTarget)| {
        if index % 256 == 0 {
            progress.report(index as f32 / targets.len() as f32)?;
        }
        Ok(judge(index, target))
    };
    targets.iter().enumerate().map(judged).collect()
}

/// Leaves out the targets that contradict the most others. Of two that contradict only each other, the one at odds
/// with the `trusted` goes; if neither is, both give way to their mean.
fn without_contradictions(
    targets: &[GuideTarget],
    trusted: &[GuideTarget],
    progress: Progress,
) -> Result<Vec<GuideTarget>> {
    let count = |_, target: &GuideTarget| (*target, targets.iter().filter(|other| target.contradicts(other)).count());
    let mut disputed = for_each(targets, progress.part(0.0..0.5), count)?;
    let mut kept = Vec::new();
    // Of equals, the one that travels furthest is the likeliest mistake.
    let blame = |(target, count): &(GuideTarget, usize)| (*count, target.v.length_squared().to_bits());
    while let Some(worst) = (0..disputed.len()).max_by_key(|&index| blame(&disputed[index]))
        && disputed[worst].1 > 0
    {
        if disputed.len() % 64 < 2 {
            progress.report(1.0 - 0.5 * disputed.len() as f32 / targets.len() as f32)?;
        }
        let (target, count) = disputed.swap_remove(worst);
        if count > 1 {
            disputed.iter_mut().for_each(|(other, count)| *count -= usize::from(target.contradicts(other)));
        } else if let Some(rival) = disputed.iter().position(|(other, _)| target.contradicts(other)) {
            let rival = disputed.swap_remove(rival).0;
            kept.push(match [target, rival].map(|one| oddness(&one, trusted)) {
                [own, other] if own > 2.0 * other => rival,
                [own, other] if other > 2.0 * own => target,
                _ => GuideTarget { place: target.place.midpoint(rival.place), v: target.v.midpoint(rival.v) },
            });
        }
    }
    kept.extend(disputed.into_iter().map(|(target, _)| target));
    Ok(kept)
}

/// Each of two targets that are too tight gives up half of the excess.
fn eased(mut targets: Vec<GuideTarget>, progress: Progress) -> Result<Vec<GuideTarget>> {
    let mut pairs = Vec::new();
    for_each(&targets, progress, |index, target| {
        let tight = (0..index).filter(|other| target.is_tight_with(&targets[*other]));
        pairs.extend(tight.map(|other| (index, other)).take(MOST_EASED / targets.len()));
    })?;
    for &(first, second) in std::iter::repeat_n(&pairs, EASING_SWEEPS).flatten() {
        let half = targets[first].excess(&targets[second]) / 2.0;
        targets[first].v += half;
        targets[second].v -= half;
    }
    Ok(targets)
}

/// The targets as far as one field can meet them. Those that are in nobody's way are unchanged.
pub fn reconciled(targets: Vec<GuideTarget>, progress: Progress) -> Result<Vec<GuideTarget>> {
    let sort = |_, target: &GuideTarget| (*target, targets.iter().any(|other| target.is_tight_with(other)));
    let sorted = for_each(&targets, progress.part(0.0..0.4), sort)?;
    let [free, tight] = [false, true]
        .map(|wanted| sorted.iter().filter(|(_, is_tight)| *is_tight == wanted).map(|(t, _)| *t).collect::<Vec<_>>());
    let tight = without_contradictions(&tight, &free, progress.part(0.4..0.8))?;
    Ok([free, eased(tight, progress.part(0.8..1.0))?].concat())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::guided::checks::scattered;

    fn between(from: [f32; 2], to: [f32; 2]) -> GuideTarget {
        GuideTarget::of(&crate::guide::GuidePair { from, to }.map(|place| crate::picture::DomainPoint(place.into())))
    }

    #[test]
    fn a_stray_target_goes_and_the_rest_are_untouched() {
        for count in [6, 200] {
            let good = scattered(count, Vec2::ONE);
            let stray = GuideTarget { place: good[0].place + 0.01, v: Vec2::splat(0.08) };
            let kept = reconciled([&[stray], &good[..]].concat(), Progress::none()).unwrap();
            assert!(kept.len() == count && good.iter().all(|target| kept.contains(target)), "among {count}");
        }
    }

    #[test]
    fn two_points_that_swap_places_stay_still() {
        let swap = vec![between([0.25, 0.5], [0.75, 0.5]), between([0.75, 0.5], [0.25, 0.5])];
        assert_eq!(
            reconciled(swap, Progress::none()).unwrap(),
            [GuideTarget { place: Vec2::splat(0.5), v: Vec2::ZERO }]
        );
    }

    #[test]
    fn lips_that_meet_are_closed_as_far_as_a_field_can() {
        let lips = vec![between([0.5, 0.45], [0.5, 0.5]), between([0.5, 0.55], [0.5, 0.5])];
        let kept = reconciled(lips, Progress::none()).unwrap();
        let gap = (kept[0].place + kept[0].v).distance(kept[1].place + kept[1].v);
        assert!((gap - 0.005).abs() < 1e-5, "{gap}");
    }
}
