//! Whether two pieces have the same shape.

use glam::{Affine2, Vec2};

use super::ring::Piece;

fn shift_turn_and_scale([own, other]: [&Piece; 2], turn: f32) -> Affine2 {
    let scale = (other.outer.area() / own.outer.area()).sqrt();
    Affine2::from_scale_angle_translation(Vec2::splat(scale), turn, other.outer.centroid())
        * Affine2::from_translation(-own.outer.centroid())
}

/// Whether `map` lays the first piece on the second. A `pixel` is its side.
pub fn coincide([own, other]: [&Piece; 2], map: Affine2, pixel: f32) -> bool {
    let scale = map.matrix2.x_axis.length();
    let tolerance = 0.6 * pixel * scale.max(1.0) + 0.004 * other.bounds().size().max_element();
    let lies_on = |own: &Piece, other: &Piece, map: Affine2, tolerance: f32| {
        own.rings().all(|ring| {
            let places = ring.0.iter().step_by(ring.0.len().div_ceil(200)).map(|place| map.transform_point2(*place));
            places.into_iter().all(|place| other.rings().any(|ring| ring.distance_to(place) < tolerance))
        })
    };
    own.holes.len() == other.holes.len()
        && lies_on(own, other, map, tolerance)
        && lies_on(other, own, map.inverse(), tolerance / scale)
}

/// The map that lays the first piece on the second, if there is one. It turns as little as it can.
pub fn similarity(pieces: [&Piece; 2], may_turn: bool, pixel: f32) -> Option<Affine2> {
    let arms = |piece: &Piece| {
        let middle = piece.outer.centroid();
        let mut arms: Vec<Vec2> = piece.outer.0.iter().map(|place| *place - middle).collect();
        arms.sort_by(|first, second| second.length_squared().total_cmp(&first.length_squared()));
        arms
    };
    let mut turns = vec![0.0];
    if may_turn {
        let longest = arms(pieces[0])[0];
        turns.extend(arms(pieces[1]).into_iter().take(48).map(|arm| longest.angle_to(arm)));
        turns.sort_by(|first, second| first.abs().total_cmp(&second.abs()));
    }
    turns.into_iter().map(|turn| shift_turn_and_scale(pieces, turn)).find(|map| coincide(pieces, *map, pixel))
}
