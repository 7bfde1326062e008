//! The sure matches inside two subjects, which their outlines must not undo. A jaw is one subject's outline and lies
//! within the other's hair, and would be drawn out across that.

use glam::{UVec2, Vec2};

use super::descriptors::Descriptors;
use crate::guide::{Guide, GuidePair};
use crate::network::algebra;
use crate::network::dino::WIDTH;
use crate::picture::{DomainPoint, Raster, smoothstep};
use crate::solve::VectorGrid;
use crate::solve::lattice::Lattice;

/// Along the frame's longer side.
const CELLS: f32 = 48.0;
/// The cosine at which a match begins to be sure, and at which it is.
const SURE: [f32; 2] = [0.45, 0.6];
/// The fall in that cosine at which it begins to be held, and at which it is.
const LOSS: [f32; 2] = [0.0, 0.015];
/// In domain units: one of a match's ends lies this deep in its subject. One leg is too like the next to be held.
const LEAST_DEPTH: f32 = 0.025;
/// The other may lie this far outside. An ear's edge is one subject's outline, and lies before the other's back.
const MOST_OUTSIDE: f32 = 0.008;

type Descriptor = [f32; WIDTH];

/// Descriptors at any place, between their patches.
struct Sampler<'a> {
    picture: &'a Descriptors,
    /// For each cell of its grid.
    patches: Vec<Option<usize>>,
}

impl<'a> Sampler<'a> {
    fn new(picture: &'a Descriptors) -> Self {
        let mut patches = vec![None; picture.grid.size.element_product() as usize];
        for (patch, cell) in picture.grid.cells.iter().enumerate() {
            patches[(cell.y * picture.grid.size.x + cell.x) as usize] = Some(patch);
        }
        Self { picture, patches }
    }

    /// Zero where it has no patches.
    fn at(&self, place: Vec2) -> Descriptor {
        let (grid, mut sum) = (&self.picture.grid, [0.0; WIDTH]);
        let place = (place - grid.origin) / grid.spacing - 0.5;
        for cell in [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|offset| place.floor() + offset) {
            let is_inside = cell.min_element() >= 0.0 && cell.cmplt(grid.size.as_vec2()).all();
            let patch = is_inside.then(|| self.patches[(cell.y * grid.size.x as f32 + cell.x) as usize]).flatten();
            let weight = (1.0 - (cell - place).abs()).element_product();
            let values = patch.map_or(&[][..], |patch| self.picture.of(patch));
            sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
        }
        algebra::normalize(&mut sum);
        sum
    }
}

fn cosine(first: &Descriptor, second: &Descriptor) -> f32 {
    first.iter().zip(second).map(|(first, second)| first * second).sum()
}

/// Pairs of places inside both subjects that `field` matches worse, each with how sure it is, from 0 to 1. They come
/// from the match of the `whole` pictures, or from the `meant` one where that is better. `depths` are the signed
/// distances to both outlines, each over its own picture.
pub fn inner_pairs(
    pictures: [&Descriptors; 2],
    depths: &[Raster; 2],
    (whole, meant): (&VectorGrid, Option<&Lattice>),
    field: &VectorGrid,
) -> Vec<(Guide, f32)> {
    let ([from, to], extent) = (pictures.map(Sampler::new), field.extent);
    let cells = (extent * CELLS).ceil().as_uvec2().max(UVec2::ONE);
    let places = Raster::from_fn(cells, |cell| (cell.as_vec2() + 0.5) / cells.as_vec2() * extent);
    let likeness = |place: Vec2, half: Vec2| cosine(&from.at(place - half), &to.at(place + half));
    let gain = |own: &Lattice| places.map(|place| likeness(place, own.at(place)) - likeness(place, whole.at(place)));
    let gains = meant.map(|own| (own, gain(own).blurred(1.0)));
    let ends = places.map(|place| match &gains {
        Some((meant, gains)) if gains.at(place / extent) > 0.0 => (place, meant.at(place)),
        _ => (place, whole.at(place)),
    });
    let sureness_and_loss = ends.map(|(place, half)| {
        let ends = [place - half, place + half];
        let depth = Vec2::from([0, 1].map(|side| depths[side].at(ends[side] / extent)));
        if depth.min_element() < -MOST_OUTSIDE || depth.max_element() < LEAST_DEPTH {
            return Vec2::ZERO;
        }
        let carried = |sign: f32, start: Vec2| {
            start + 2.0 * (0..10).fold(sign * half, |half, _| half.lerp(sign * field.at(start + half), 0.6))
        };
        let (own, other) = (from.at(ends[0]), to.at(ends[1]));
        let (before, forth) = (cosine(&own, &other), cosine(&own, &to.at(carried(1.0, ends[0]))));
        Vec2::new(smoothstep(before, SURE), before - forth.midpoint(cosine(&other, &from.at(carried(-1.0, ends[1])))))
    });
    let losses = sureness_and_loss.map(|own| own.y).blurred(1.0);
    let pair = |(index, &(place, half)): (usize, &(Vec2, Vec2))| {
        let sureness = sureness_and_loss.values[index].x * smoothstep(losses.values[index], LOSS);
        (sureness > 0.0).then(|| (GuidePair { from: place - half, to: place + half }.map(DomainPoint), sureness))
    };
    ends.values.iter().enumerate().filter_map(pair).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::meaning::patches::PatchGrid;

    #[test]
    fn only_a_sure_match_inside_both_subjects_is_held_and_not_against_a_better_one() {
        let size = UVec2::splat(16);
        let cells: Vec<UVec2> = (0..256).map(|patch| UVec2::new(patch % 16, patch / 16)).collect();
        // Each column means something of its own.
        let columns = |first: usize| {
            let values = (0..256 * WIDTH).map(|at| f32::from(at % WIDTH == first + at / WIDTH % 16)).collect();
            let grid = PatchGrid { origin: Vec2::ZERO, spacing: Vec2::splat(1.0 / 16.0), size, cells: cells.clone() };
            Descriptors { grid, contrasts: Vec::new(), attention: Vec::new(), values }
        };
        let (own, unlike) = (columns(0), columns(16));
        let depths = [Raster::filled(size, 1.0), Raster::from_fn(size, |cell| 7.5 - cell.y as f32)];
        let shifted = |x: f32| VectorGrid::from_fn(size, Vec2::ONE, |_| x * Vec2::X);
        // The shift of the pair that is held in the middle, inside both and outside one.
        let held = |to: &Descriptors, whole: f32, meant: Option<&Lattice>, field: f32| {
            let pairs = inner_pairs([&own, to], &depths, (&shifted(whole), meant), &shifted(field));
            [0.25, 0.75].map(|y| {
                let is_there = |pair: &Guide| pair.from.0.midpoint(pair.to.0).distance(Vec2::new(0.5, y)) < 0.02;
                let pair = pairs.iter().find(|(pair, sureness)| *sureness > 0.5 && is_there(pair));
                pair.map(|(pair, _)| pair.to.0.x - pair.from.0.x)
            })
        };
        assert_eq!(held(&own, 0.0, None, 0.06), [Some(0.0), None]);
        assert_eq!(held(&own, 0.02, Some(&Lattice::zero(Vec2::ONE, 4)), 0.06), [Some(0.0), None]);
        assert_eq!(held(&own, 0.015, None, 0.0), [None; 2]);
        assert_eq!(held(&unlike, 0.0, None, 0.06), [None; 2]);
    }
}
