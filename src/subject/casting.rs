//! Which of several subjects turns into which, and who is in front.

use glam::Vec2;

use super::silhouette::Silhouette;
use crate::guide::{Guide, Side};

/// Beside the square of a way in domain units: the cost of two ways that cross, and of being wholly unlike.
const CROSSING: f32 = 2.0;
const UNLIKENESS: f32 = 2.0;
/// The artist's pair outweighs all else.
const GUIDED: f32 = 100.0;
/// Two people or two horses are more alike than this, and a glass and a bottle less.
const KINDRED: f32 = 0.57;

struct Stance {
    middle: Vec2,
    /// What is nearer is larger, and stands lower in the frame.
    nearness: f32,
}

impl Stance {
    fn of(Silhouette { crop, logits }: &Silhouette) -> Self {
        let inside = (0..logits.values.len()).filter(|own| logits.values[*own] > 0.0);
        let places: Vec<Vec2> = inside.map(|own| crop.corner + logits.middle(logits.cell(own)) * crop.size).collect();
        let area = places.len() as f32 / logits.values.len() as f32 * crop.size.element_product();
        let bottom = places.iter().map(|own| own.y).fold(0.0, f32::max);
        Self { middle: places.iter().sum::<Vec2>() / places.len().max(1) as f32, nearness: bottom + 0.5 * area.sqrt() }
    }
}

/// The index of the subject at a place, or just beside it.
pub fn holder(subjects: &[Silhouette], place: Vec2) -> Option<usize> {
    const NEAR: f32 = 0.012;
    let around = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].map(|way| place + NEAR * way);
    [&[place][..], &around]
        .into_iter()
        .find_map(|places| subjects.iter().position(|own| places.iter().any(|place| own.at(*place) > 0.0)))
}

/// Whether there is a way to pair them in which all partners are of a kind. There is a row for each of From's.
pub fn are_kindred(kinships: &[Vec<f32>]) -> bool {
    let is_kindred = |casting: &Vec<[usize; 2]>| casting.iter().all(|[from, to]| kinships[*from][*to] > KINDRED);
    castings([kinships.len(), kinships[0].len()]).iter().any(is_kindred)
}

/// Every way to give each of the fewer a partner.
fn castings([from, to]: [usize; 2]) -> Vec<Vec<[usize; 2]>> {
    let extended = |so_far: Vec<Vec<[usize; 2]>>, own: usize| {
        let options = |casting: &Vec<[usize; 2]>| {
            let free = (0..from.max(to)).filter(|other| casting.iter().all(|pair| pair[1] != *other));
            free.map(|other| [&casting[..], &[[own, other]]].concat()).collect::<Vec<_>>()
        };
        so_far.iter().flat_map(options).collect()
    };
    let mut all: Vec<Vec<[usize; 2]>> = (0..from.min(to)).fold(vec![Vec::new()], extended);
    all.iter_mut().flatten().filter(|_| to < from).for_each(|pair| pair.reverse());
    all
}

/// The indices of each pair of partners, from the back. `kinship` says how much alike two are, from 0 to 1.
pub fn cast(subjects: &[Vec<Silhouette>; 2], kinship: impl Fn([usize; 2]) -> f32, guides: &[Guide]) -> Vec<[usize; 2]> {
    let stances = subjects.each_ref().map(|all| all.iter().map(Stance::of).collect::<Vec<Stance>>());
    let ends = |pair: [usize; 2]| [0, 1].map(|side| &stances[side][pair[side]]);
    let guided: Vec<[Option<usize>; 2]> =
        guides.iter().map(|guide| Side::BOTH.map(|side| holder(&subjects[side as usize], guide[side].0))).collect();
    let own_cost = |pair: &[usize; 2]| {
        let votes = guided.iter().filter(|own| **own == pair.map(Some)).count() as f32;
        ends(*pair)[0].middle.distance_squared(ends(*pair)[1].middle) + UNLIKENESS * (1.0 - kinship(*pair))
            - GUIDED * votes
    };
    let cost = |casting: &Vec<[usize; 2]>| {
        let crosses = |own: &[usize; 2], other: &[usize; 2]| {
            let [before, after] = [0, 1].map(|side| ends(*own)[side].middle - ends(*other)[side].middle);
            before.dot(after) < 0.0
        };
        let crossings = casting.iter().flat_map(|own| casting.iter().filter(|other| crosses(own, other))).count() / 2;
        casting.iter().map(own_cost).sum::<f32>() + CROSSING * crossings as f32
    };
    let all = castings(subjects.each_ref().map(Vec::len));
    let mut best = all.into_iter().min_by(|first, second| cost(first).total_cmp(&cost(second))).unwrap_or_default();
    let nearness = |pair: &[usize; 2]| ends(*pair).iter().map(|own| own.nearness).sum::<f32>();
    best.sort_by(|first, second| nearness(first).total_cmp(&nearness(second)));
    best
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::*;
    use crate::guide::GuidePair;
    use crate::picture::DomainPoint;
    use crate::picture::Raster;
    use crate::subject::Crop;

    fn disc([x, y]: [f32; 2]) -> Silhouette {
        let logits = Raster::from_fn(UVec2::splat(50), |cell| 4.0 - cell.as_vec2().distance(50.0 * Vec2::new(x, y)));
        Silhouette { crop: Crop { corner: Vec2::ZERO, size: Vec2::ONE }, logits }
    }

    #[test]
    fn nobody_is_left_out_or_crosses_until_a_point_says_so() {
        let couples = [[[0.2, 0.7], [0.5, 0.5]], [[0.8, 0.5], [0.5, 0.7]]].map(|own| own.map(disc).to_vec());
        assert_eq!(cast(&couples, |[from, to]| if from == to { 0.9 } else { 0.6 }, &[]), [[1, 0], [0, 1]]);
        let point = GuidePair { from: Vec2::new(0.2, 0.7), to: Vec2::new(0.8, 0.5) }.map(DomainPoint);
        assert!(cast(&couples, |_| 1.0, &[point]).contains(&[1, 1]));
        let three = [[[0.1, 0.5], [0.45, 0.5], [0.85, 0.6]].map(disc).to_vec(), couples[1].clone()];
        assert_eq!(cast(&three, |_| 1.0, &[]), [[2, 0], [1, 1]]);
    }
}
