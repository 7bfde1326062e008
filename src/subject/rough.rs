//! Roughly where each subject is, from the descriptors alone.
//!
//! There are two guesses: the patches that are like those which the network heeds, and one side of the direction in
//! which the patches of both pictures differ most. Each often takes in a part of the set, and seldom the same part.
//! If both pictures have the same set, that says more: the subject is what is unlike all of it.

use glam::Vec2;

use super::likeness::Miniatures;
use super::pieces::{extremes, largest};
use crate::error::Result;
use crate::meaning::Descriptors;
use crate::network::algebra;
use crate::network::dino::WIDTH;
use crate::picture::Raster;

/// A patch whose cosine is lower by this has 1/e of the say in what another is.
const TEMPERATURE: f32 = 0.15;
/// If the guesses share less of the heeded one than this, that one stands alone.
const LEAST_SHARED: f32 = 0.3;

/// What covers this share of the frame's top may be scenery. A subject before it is heeded this much more at its edge.
const SCENERY: f32 = 0.5;
const LEAST_FALL: f32 = 0.5;

/// If more of a guess than this is set that both pictures show, the guess is dropped.
const MOST_SET: f32 = 0.08;
/// With a higher mean cosine than this where the pictures differ, one thing has stirred, and the rest of it is no set.
const STIRRED: f32 = 0.65;

/// Masks on one picture's patches.
#[derive(Clone)]
pub struct Rough {
    /// The corner and the size of what they cover, in domain units.
    pub rectangle: [Vec2; 2],
    /// What both guesses agree on.
    pub mask: Raster,
    pub heeded: Raster,
    pub principal: Raster,
    /// The same as `mask`, with all its pieces. The others have only their largest.
    pub crowd: Raster,
}

impl Rough {
    /// The middle of a cell, in domain units.
    pub fn place(&self, index: usize) -> Vec2 {
        self.rectangle[0] + self.mask.middle(self.mask.cell(index)) * self.rectangle[1]
    }

    /// The patches that a mask covers.
    pub fn patches(mask: &Raster, picture: &Descriptors) -> Vec<usize> {
        (0..picture.count()).filter(|patch| mask.of(picture.grid.cells[*patch].as_ivec2()) > 0.5).collect()
    }

    /// With this mask for every guess.
    pub fn of(&self, mask: &Raster) -> Self {
        let [heeded, principal, crowd, mask] = std::array::from_fn(|_| mask.clone());
        Self { rectangle: self.rectangle, mask, heeded, principal, crowd }
    }

    /// The corners of what a mask of any size covers, in domain units.
    pub fn bounds(&self, mask: &Raster) -> [Vec2; 2] {
        let half = self.rectangle[1] / mask.size.as_vec2() / 2.0;
        let places = (0..mask.values.len())
            .filter(|index| mask.values[*index] > 0.5)
            .map(|index| self.rectangle[0] + mask.place(index) * self.rectangle[1]);
        let corners = places.map(|place| [place - half, place + half]);
        corners.reduce(|own, other| [own[0].min(other[0]), own[1].max(other[1])]).unwrap_or([Vec2::ZERO, Vec2::ONE])
    }
}

fn dot(first: &[f32], second: &[f32]) -> f32 {
    first.iter().zip(second).map(|(first, second)| first * second).sum()
}

/// The patches whose values are in the upper of two groups.
fn upper_group(picture: &Descriptors, values: &[f32]) -> Raster {
    let mean = |picked: &dyn Fn(&f32) -> bool| {
        let (sum, count) =
            values.iter().filter(|own| picked(own)).fold((0.0, 0.0), |(sum, count), own| (sum + own, count + 1.0));
        sum / f32::max(count, 1.0)
    };
    let split =
        (0..10).fold(mean(&|_| true), |split, _| mean(&|own| *own > split).midpoint(mean(&|own| *own <= split)));
    let mut map = Raster::from_fn(picture.grid.size, |_| 0.0);
    for (cell, value) in picture.grid.cells.iter().zip(values) {
        let index = map.index(cell.as_ivec2());
        map.values[index] = f32::from(*value >= split);
    }
    map
}

fn largest_of(mask: &Raster) -> Raster {
    largest(mask, |index| mask.values[index] > 0.0)
}

/// How much the network heeds the patches that are like each, as a logarithm.
fn heed(picture: &Descriptors) -> Vec<f32> {
    let (mut likeness, count) = (picture.likeness_to(picture), picture.count());
    for (index, row) in likeness.chunks_exact_mut(count).enumerate() {
        row.iter_mut().for_each(|own| *own = ((*own - 1.0) / TEMPERATURE).exp());
        row[index] = 1e-9;
        let total: f32 = row.iter().sum();
        row.iter_mut().for_each(|own| *own /= total);
    }
    let shared = |values: Vec<f32>| likeness.chunks_exact(count).map(|row| dot(row, &values)).collect::<Vec<f32>>();
    shared(shared(picture.attention.iter().map(|own| (own + 1e-6).ln()).collect()))
}

/// In a street, all that is not the road is `heeded`. The subject is then the part of that whose heed falls most
/// steeply at its edge. None unless what is heeded is such scenery, and a part stands out from it.
fn before_scenery(picture: &Descriptors, heed: &[f32], heeded: &Raster) -> Option<Raster> {
    const LEVELS: u8 = 24;
    let share_of_top = |mask: &Raster| mask.values[..mask.size.x as usize].iter().sum::<f32>() / mask.size.x as f32;
    if share_of_top(heeded) < SCENERY {
        return None;
    }
    let [least, most] = heed.iter().fold([f32::MAX, f32::MIN], |[least, most], own| [least.min(*own), most.max(*own)]);
    let mut map = Raster::from_fn(heeded.size, |_| least);
    for (cell, own) in picture.grid.cells.iter().zip(heed) {
        map.values[heeded.index(cell.as_ivec2())] = *own;
    }
    let piece_above = |level: u8| {
        largest(&map, |own| map.values[own] > least + (most - least) * f32::from(level) / f32::from(LEVELS))
    };
    let fall = |piece: &Raster| {
        let [inside, outside] = [-1.0, 1.0].map(|sign| {
            let (near, cells) = (extremes(piece, 1, sign), 0..map.values.len());
            let rim: Vec<f32> =
                cells.filter(|own| near.values[*own] != piece.values[*own]).map(|own| map.values[own]).collect();
            rim.iter().sum::<f32>() / rim.len().max(1) as f32
        });
        inside - outside
    };
    let parts = (0..LEVELS).map(piece_above).filter(|own| (0.015..0.5 * heeded.mean()).contains(&own.mean()));
    let (steepest, part) = parts.map(|own| (fall(&own), own)).max_by(|first, second| first.0.total_cmp(&second.0))?;
    (steepest > LEAST_FALL && share_of_top(&part) < 0.15).then_some(part)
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

/// The patches that are unlike all of a set that both pictures show, if the `guess` has taken in much of that set: their
/// largest piece, and all of them.
fn before_set([own, other]: [&Descriptors; 2], sameness: &Raster, extent: Vec2, guess: &Raster) -> Option<[Raster; 2]> {
    let is_set = |patch: &usize| {
        let taps = (0..9).map(|tap| 0.35 * (Vec2::new((tap % 3) as f32, (tap / 3) as f32) - 1.0) * own.grid.spacing);
        taps.into_iter().all(|way| sameness.at((own.grid.place(*patch) + way) / extent) > 0.9)
    };
    let (set, rest): (Vec<usize>, Vec<usize>) = (0..own.count()).partition(is_set);
    let guessed: f32 = set.iter().map(|patch| guess.of(own.grid.cells[*patch].as_ivec2())).sum();
    let has_stirred = || {
        rest.iter().map(|own_patch| dot(own.of(*own_patch), other.of(*own_patch))).sum::<f32>()
            >= STIRRED * rest.len() as f32
    };
    if guessed <= MOST_SET * guess.values.iter().sum::<f32>() || own.grid.cells != other.grid.cells || has_stirred() {
        return None;
    }
    let [unlikeness, others] = [own, other].map(|picture| {
        let unlikeness = |row: &[f32]| 1.0 - set.iter().map(|patch| row[*patch]).fold(0.0, f32::max);
        picture.likeness_to(picture).chunks_exact(picture.count()).map(unlikeness).collect::<Vec<f32>>()
    });
    // Where they differ, one of them has its subject.
    let mut crowd = upper_group(own, &unlikeness);
    let mut mask = largest_of(&crowd);
    for patch in rest.into_iter().filter(|patch| unlikeness[*patch] > others[*patch]) {
        let index = mask.index(own.grid.cells[patch].as_ivec2());
        (mask.values[index], crowd.values[index]) = (1.0, 1.0);
    }
    Some([largest_of(&mask), crowd])
}

/// None if a picture has no patches. `extent` is the domain's.
pub fn sight(pictures: [&Descriptors; 2], small: &Miniatures, extent: Vec2) -> Result<Option<[Rough; 2]>> {
    if pictures.iter().any(|picture| picture.count() == 0) {
        return Ok(None);
    }
    let sameness = small.sameness();
    let rough = |side: usize, along: &[f32]| {
        let (picture, both) = (pictures[side], [pictures[side], pictures[1 - side]]);
        let (heed, grid) = (heed(picture), &picture.grid);
        let heeded = upper_group(picture, &heed);
        let (heeded, principal) = before_scenery(picture, &heed, &largest_of(&heeded))
            .map_or_else(|| (heeded.clone(), upper_group(picture, along)), |own| (own.clone(), own));
        let both_say = Raster::from_fn(grid.size, |cell| heeded.of(cell) * principal.of(cell));
        let crowd = if both_say.mean() > LEAST_SHARED * heeded.mean() { both_say } else { heeded.clone() };
        let (heeded, principal) = (largest_of(&heeded), largest_of(&principal));
        let shared = largest(&heeded, |index| heeded.values[index] * principal.values[index] > 0.0);
        let mask = if shared.mean() > LEAST_SHARED * heeded.mean() { shared } else { heeded.clone() };
        let rectangle = [grid.origin, grid.spacing * grid.size.as_vec2()];
        match sameness.as_ref().and_then(|sameness| before_set(both, sameness, extent, &mask)) {
            Some([mask, crowd]) => Rough { rectangle, heeded: mask.clone(), principal: mask.clone(), mask, crowd },
            None => Rough { rectangle, mask, heeded, principal, crowd },
        }
    };
    let both = || Some(principal(pictures)).map(|along| [0, 1].map(|side| rough(side, &along[side])));
    algebra::with_threads(algebra::thread_count(), |pool| Ok(pool.install(both)))
}
