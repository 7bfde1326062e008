//! Which suggested pairs the artist's own contradict.

use glam::Vec2;

use super::Guide;

/// In domain units: a pair that the suggestions miss by less than this agrees with them.
const AGREEING: f32 = 0.006;
/// A pair that they miss needs this much room, and so many times its miss, to bend the picture without a tear.
const ROOM: f32 = 0.04;
const ROOM_A_MISS: f32 = 4.0;

/// Where the `pairs` take a place of the first picture, by the shift, turn and scale that fits the nearest best.
fn expected(pairs: &[Guide], place: Vec2) -> Vec2 {
    let weighed = pairs
        .iter()
        .map(|own| (own.from.0, own.to.0 - own.from.0, (own.from.0.distance_squared(place) + 1e-4).powi(-2)));
    let total: f32 = weighed.clone().map(|own| own.2).sum();
    let middle: Vec2 = weighed.clone().map(|(from, _, weight)| weight / total * from).sum();
    let shift: Vec2 = weighed.clone().map(|(_, travel, weight)| weight / total * travel).sum();
    let (mut spread, mut linear) = (1e-7, Vec2::ZERO);
    for (from, travel, weight) in weighed {
        let (offset, travel) = (from - middle, travel - shift);
        spread += weight / total * offset.length_squared();
        linear += weight / total * Vec2::new(offset.dot(travel), offset.perp_dot(travel));
    }
    place + shift + (linear / spread).rotate(place - middle)
}

pub fn contradicted(suggested: &[Guide], own: &[Guide]) -> Vec<Guide> {
    let misses = own.iter().map(|pair| (pair, expected(suggested, pair.from.0).distance(pair.to.0)));
    let rooms: Vec<(&Guide, f32)> =
        misses.filter(|(_, miss)| *miss > AGREEING).map(|(pair, miss)| (pair, ROOM + ROOM_A_MISS * miss)).collect();
    let is_in_the_way = |pair: &&Guide| {
        rooms.iter().any(|(own, room)| own.from.0.distance(pair.from.0).min(own.to.0.distance(pair.to.0)) < *room)
    };
    suggested.iter().filter(is_in_the_way).copied().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::guide::GuidePair;
    use crate::picture::DomainPoint;

    #[test]
    fn suggestions_give_way_as_far_around_as_a_pair_departs_from_them() {
        let pair =
            |from: Vec2, miss: f32| GuidePair { from, to: 0.8 * from + Vec2::new(0.1 + miss, 0.0) }.map(DomainPoint);
        let suggested: Vec<Guide> =
            (0..16).map(|own| pair(0.2 * Vec2::new((own % 4 + 1) as f32, (own / 4 + 1) as f32), 0.0)).collect();
        let yielded = |miss: f32| contradicted(&suggested, &[pair(Vec2::splat(0.43), miss)]);
        assert!(yielded(0.002).is_empty());
        assert_eq!(yielded(0.012), [suggested[5]]);
        assert_eq!(yielded(0.3).len(), 16);
    }
}
