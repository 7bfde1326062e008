//! Roughly where each subject is, from the descriptors alone.
//!
//! There are two guesses: the patches that are like those which the network heeds, and one side of the direction in
//! which the patches of both pictures differ most. Each often takes in a part of the set, and seldom the same part.

use glam::Vec2;

use super::pieces::largest;
use crate::error::Result;
use crate::meaning::Descriptors;
use crate::network::algebra;
use crate::network::dino::WIDTH;
use crate::solve::CellMap;

/// A patch whose cosine is lower by this has 1/e of the say in what another is.
const TEMPERATURE: f32 = 0.15;
/// If the guesses share less of the heeded one than this, that one stands alone.
const LEAST_SHARED: f32 = 0.3;

/// Masks on one picture's patches.
pub struct Rough {
    /// The corner and the size of what they cover, in domain units.
    pub rectangle: [Vec2; 2],
    /// What both guesses agree on.
    pub mask: CellMap,
    pub heeded: CellMap,
    pub principal: CellMap,
}

impl Rough {
    /// The middle of a cell, in domain units.
    pub fn place(&self, index: usize) -> Vec2 {
        self.rectangle[0] + self.mask.middle(self.mask.cell(index)) * self.rectangle[1]
    }

    /// The corners of what a mask covers, in domain units.
    pub fn bounds(&self, mask: &CellMap) -> [Vec2; 2] {
        let half = self.rectangle[1] / mask.cells.as_vec2() / 2.0;
        let places = (0..mask.values.len()).filter(|index| mask.values[*index] > 0.5).map(|index| self.place(index));
        let corners = places.map(|place| [place - half, place + half]);
        corners.reduce(|own, other| [own[0].min(other[0]), own[1].max(other[1])]).unwrap_or([Vec2::ZERO, Vec2::ONE])
    }
}

fn dot(first: &[f32], second: &[f32]) -> f32 {
    first.iter().zip(second).map(|(first, second)| first * second).sum()
}

/// The largest piece of the patches whose values are in the upper of two groups.
fn upper_group(picture: &Descriptors, values: &[f32]) -> CellMap {
    let mean = |picked: &dyn Fn(&f32) -> bool| {
        let (sum, count) =
            values.iter().filter(|own| picked(own)).fold((0.0, 0.0), |(sum, count), own| (sum + own, count + 1.0));
        sum / f32::max(count, 1.0)
    };
    let split =
        (0..10).fold(mean(&|_| true), |split, _| mean(&|own| *own > split).midpoint(mean(&|own| *own <= split)));
    let mut map = CellMap::from_fn(picture.grid.size, |_| 0.0);
    for (cell, value) in picture.grid.cells.iter().zip(values) {
        let index = map.index(cell.as_ivec2());
        map.values[index] = f32::from(*value >= split);
    }
    largest(&map, |index| map.values[index] > 0.0)
}

fn heeded(picture: &Descriptors) -> CellMap {
    let (mut likeness, count) = (picture.likeness_to(picture), picture.count());
    for (index, row) in likeness.chunks_exact_mut(count).enumerate() {
        row.iter_mut().for_each(|own| *own = ((*own - 1.0) / TEMPERATURE).exp());
        row[index] = 1e-9;
        let total: f32 = row.iter().sum();
        row.iter_mut().for_each(|own| *own /= total);
    }
    let shared = |values: Vec<f32>| likeness.chunks_exact(count).map(|row| dot(row, &values)).collect::<Vec<f32>>();
    upper_group(picture, &shared(shared(picture.attention.iter().map(|own| (own + 1e-6).ln()).collect())))
}

/// Each patch's place along the first principal component, which points toward what is heeded.
fn principal(pictures: [&Descriptors; 2]) -> [Vec<f32>; 2] {
    const ROUNDS: usize = 40;
    let centered = pictures.map(|picture| {
        let mut mean = vec![0.0; WIDTH];
        picture.values.chunks_exact(WIDTH).for_each(|own| algebra::add(&mut mean, own));
        let means = mean.iter().map(|sum| sum / picture.count() as f32).cycle();
        picture.values.iter().zip(means).map(|(own, mean)| own - mean).collect::<Vec<f32>>()
    });
    let (all, mut covariance) = (centered.concat(), vec![0.0; WIDTH * WIDTH]);
    algebra::Factor::new(algebra::rows(&all, WIDTH)).multiply(algebra::rows(&all, WIDTH).transposed(), &mut covariance);
    let mut toward_heeded = vec![0.0; WIDTH];
    for (patch, attention) in all.chunks_exact(WIDTH).zip(pictures.iter().flat_map(|picture| &picture.attention)) {
        toward_heeded.iter_mut().zip(patch).for_each(|(sum, own)| *sum += attention.sqrt() * own);
    }
    // The power method keeps the side that it starts from.
    let axis = (0..ROUNDS).fold(toward_heeded, |axis, _| {
        let mut next: Vec<f32> = covariance.chunks_exact(WIDTH).map(|row| dot(row, &axis)).collect();
        algebra::normalize(&mut next);
        next
    });
    centered.map(|own| own.chunks_exact(WIDTH).map(|patch| dot(patch, &axis)).collect())
}

/// None if a picture has no patches.
pub fn sight(pictures: [&Descriptors; 2]) -> Result<Option<[Rough; 2]>> {
    if pictures.iter().any(|picture| picture.count() == 0) {
        return Ok(None);
    }
    let rough = |picture: &Descriptors, along: &[f32]| {
        let (heeded, principal, grid) = (heeded(picture), upper_group(picture, along), &picture.grid);
        let shared = largest(&heeded, |index| heeded.values[index] * principal.values[index] > 0.0);
        let mask = if shared.mean() > LEAST_SHARED * heeded.mean() { shared } else { heeded.clone() };
        Rough { rectangle: [grid.origin, grid.spacing * grid.size.as_vec2()], mask, heeded, principal }
    };
    let both = || Some(principal(pictures)).map(|along| [0, 1].map(|side| rough(pictures[side], &along[side])));
    algebra::with_threads(algebra::thread_count(), |pool| Ok(pool.install(both)))
}
