//! A deformed picture, as the place that each of its places shows.

use glam::{Mat2, Vec2};

use crate::solve::VectorGrid;

pub struct Deformation {
    /// From each place to the one whose colour it takes. Exactly nothing where the picture is untouched.
    pub back: VectorGrid,
}

impl Deformation {
    pub fn source_of(&self, place: Vec2) -> Vec2 {
        place + self.back.at(place)
    }

    /// Where a place of the picture has gone, by Newton's method from a guess.
    fn found_from(&self, source: Vec2, mut place: Vec2) -> Vec2 {
        let cell = self.back.spacing().min_element();
        for _ in 0..12 {
            let miss = source - self.source_of(place);
            if miss.length() < 1e-3 * cell {
                break;
            }
            let slope = |way: Vec2| (self.source_of(place + way) - self.source_of(place - way)) / cell;
            let step = Mat2::from_cols(slope(0.5 * cell * Vec2::X), slope(0.5 * cell * Vec2::Y)).inverse() * miss;
            let mut tries = [1.0, 0.3, 0.1].map(|share| place + share * step).into_iter();
            let Some(nearer) = tries.find(|next| self.source_of(*next).distance(source) < miss.length()) else { break };
            place = nearer;
        }
        place
    }

    /// Where a place of the picture has gone.
    pub fn place_of(&self, source: Vec2) -> Vec2 {
        let miss = |node: &usize| (self.back.place(*node) + self.back.values[*node]).distance_squared(source).to_bits();
        self.found_from(source, self.back.place((0..self.back.values.len()).min_by_key(miss).unwrap_or(0)))
    }

    /// At each node, how far what shows there moves from one deformation to another. Both are much like this one.
    pub fn travel(&self, [before, after]: [&Self; 2]) -> VectorGrid {
        VectorGrid::from_fn(self.back.nodes, self.back.extent, |place| {
            let source = self.source_of(place);
            after.found_from(source, place) - before.found_from(source, place)
        })
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.back.values[..])
    }
}
