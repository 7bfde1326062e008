//! The term that keeps a straight edge of either picture straight in the halfway domain.

use glam::{Mat2, Vec2};

use super::Lattice;

/// Places are at most this far apart along an edge, in domain units.
const SPACING: f32 = 0.01;

#[derive(Clone, Copy)]
pub struct StraightEdge {
    /// In its own picture, where the halfway point p lies at p + `side` · v.
    pub ends: [Vec2; 2],
    pub side: f32,
    /// The energy of a unit of its length and of squared distance from a straight line.
    pub weight: f32,
}

/// How far one halfway point of an edge is off the line that fits them all.
pub struct Bow {
    pub place: Vec2,
    pub offset: f32,
    /// The offset's derivative by v at that place.
    pub slope: Vec2,
    pub weight: f32,
}

impl StraightEdge {
    /// The halfway point of a place in its picture, by Newton's method, and that point's derivative by v.
    fn halfway(&self, lattice: &Lattice, place: Vec2, mut guess: Vec2) -> (Vec2, Mat2) {
        const STEP: f32 = 2e-3;
        let (onto, mut inverse) = (|p: Vec2| p + self.side * lattice.at(p), Mat2::IDENTITY);
        for _ in 0..24 {
            let reached = onto(guess);
            let [x, y] = [Vec2::X, Vec2::Y].map(|axis| (onto(guess + STEP * axis) - reached) / STEP);
            inverse = if x.perp_dot(y) > 0.01 { Mat2::from_cols(x, y).inverse() } else { Mat2::IDENTITY };
            let step = inverse * (place - reached);
            guess += step.clamp_length_max(0.04);
            if step.length_squared() < 1e-8 {
                break;
            }
        }
        (guess, inverse * -self.side)
    }

    pub fn bows(&self, lattice: &Lattice) -> impl Iterator<Item = Bow> + use<> {
        let [start, end] = self.ends;
        let steps = (start.distance(end) / SPACING).ceil().max(2.0);
        let mut last = start - self.side * lattice.at(start);
        let next = |step: u32| {
            let found = self.halfway(lattice, start.lerp(end, step as f32 / steps), last);
            last = found.0;
            found
        };
        let places: Vec<(Vec2, Mat2)> = (0..=steps as u32).map(next).collect();
        let middle = places.iter().map(|own| own.0).sum::<Vec2>() / places.len() as f32;
        let doubled: Vec2 = places.iter().map(|own| (own.0 - middle).rotate(own.0 - middle)).sum();
        let (normal, weight) =
            (Vec2::from_angle(doubled.to_angle() / 2.0).perp(), self.weight * start.distance(end) / steps);
        places.into_iter().map(move |(place, by_v)| Bow {
            place,
            offset: normal.dot(place - middle),
            slope: by_v.transpose() * normal,
            weight,
        })
    }
}
