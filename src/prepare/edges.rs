//! Continuing a picture past its edge as the other picture, in its own light.
//!
//! The difference between the two is measured just inside the edge. A cell outside takes it from the places that are
//! near and have its colour, so hair that the edge cuts does not darken the wall above it.

use glam::{IVec2, Vec2, Vec4};

use crate::picture::Encoding;

/// Colours that are this far apart are of different things.
const UNLIKE: f32 = 0.08;
/// A difference that is this far from the usual one comes from a mismatch, and not from the light.
const UNUSUAL: f32 = 0.05;
/// In cells: how far past its own edge the other picture still has a say.
const REACH: f32 = 3.0;

/// One picture on coarse cells.
pub struct CoarsePicture {
    pub size: IVec2,
    pub colors: Vec<Vec4>,
    /// Those of the picture that was matched. They decide all weights, so that a render's passes still add up.
    pub guides: Vec<Vec4>,
    /// For each cell and those of the margin, the way in cells to its place in the other picture.
    pub ways: Vec<Vec2>,
}

/// A cell just inside the edge.
struct Witness {
    place: Vec2,
    own: Vec4,
    other: Vec4,
    /// The other's guide as the eye sees it, and what this one's differs by.
    seen: Vec4,
    difference: Vec4,
    weight: f32,
}

fn median(values: impl Iterator<Item = Vec4> + Clone) -> Vec4 {
    Vec4::from([0, 1, 2, 3].map(|channel| {
        let mut own: Vec<f32> = values.clone().map(|value| value[channel]).collect();
        own.sort_by(f32::total_cmp);
        own.get(own.len() / 2).copied().unwrap_or(0.0)
    }))
}

impl CoarsePicture {
    /// The first and the last cell that are trusted.
    fn inner(&self) -> [IVec2; 2] {
        let first = ((self.size - 1) / 2).min(IVec2::ONE);
        [first, self.size - 1 - first]
    }

    fn index(&self, cell: IVec2) -> usize {
        (cell.y * self.size.x + cell.x) as usize
    }

    /// The colour and the guide at the nearest trusted place, and from 1 to 0 how near that is.
    fn at(&self, wanted: Vec2) -> ([Vec4; 2], f32) {
        let [first, last] = self.inner();
        let place = wanted.max(first.as_vec2()).min(last.as_vec2());
        let (low, high, t) = (place.as_ivec2(), (place.as_ivec2() + 1).min(last), place.fract());
        let between = |colors: &Vec<Vec4>| {
            let row = |y: i32| colors[self.index(low.with_y(y))].lerp(colors[self.index(high.with_y(y))], t.x);
            row(low.y).lerp(row(high.y), t.y)
        };
        ([&self.colors, &self.guides].map(between), (-(wanted.distance(place) / REACH).powi(2)).exp())
    }

    /// Its cells and a `margin` around them.
    pub fn continued(&self, other: &Self, margin: i32, encoding: Encoding) -> Vec<Vec4> {
        let seen =
            |color: Vec4| if encoding == Encoding::Linear { color.max(Vec4::ZERO).map(f32::sqrt) } else { color };
        let ([first, last], columns) = (self.inner(), self.size.x + 2 * margin);
        let cells = (0..).map(|index: i32| IVec2::new(index % columns, index / columns) - margin).zip(&self.ways);
        let on_ring = cells.clone().filter(|(cell, _)| (*cell - first).min(last - *cell).min_element() == 0);
        let witness = |(cell, way): (IVec2, &Vec2)| {
            let (([other, guide], weight), index) = (other.at(cell.as_vec2() + *way), self.index(cell));
            let (own, seen, difference) = (self.colors[index], seen(guide), seen(self.guides[index]) - seen(guide));
            Witness { place: cell.as_vec2(), own, other, seen, difference, weight: weight + 1e-4 }
        };
        let mut ring: Vec<Witness> = on_ring.map(witness).collect();
        let usual = median(ring.iter().filter(|own| own.weight > 0.5).map(|own| own.difference));
        for own in &mut ring {
            own.weight /= 1.0 + (own.difference - usual).length_squared().min(1.0) / (UNUSUAL * UNUSUAL);
        }
        let continued = |(cell, way): (IVec2, &Vec2)| {
            if cell == cell.clamp(first, last) {
                return self.colors[self.index(cell)];
            }
            let ([there, guide], presence) = other.at(cell.as_vec2() + *way);
            let (color, [mut plain, mut offset], mut totals) = (seen(guide), [Vec4::ZERO; 2], Vec2::ZERO);
            for own in &ring {
                let squared = own.place.distance_squared(cell.as_vec2());
                let unlikeness = 1.0 + own.seen.distance_squared(color).min(1.0) / (UNLIKE * UNLIKE);
                let weights = Vec2::new(squared.recip(), own.weight / unlikeness.powi(3)) / squared;
                (plain, offset) = (plain + weights.x * own.own, offset + weights.y * (own.own - own.other));
                totals += weights;
            }
            (plain / totals.x).lerp(there + offset / totals.y, presence)
        };
        cells.map(continued).collect()
    }
}
