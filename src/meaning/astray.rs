//! Where a field has given up a sure match by meaning, as when an ear is drawn to the outline of the back behind it.

use glam::{UVec2, Vec2};

use super::descriptors::Descriptors;
use crate::network::algebra;
use crate::network::dino::WIDTH;
use crate::picture::{Raster, smoothstep};
use crate::solve::{Prior, VectorGrid};

/// Along the frame's longer side.
const CELLS: f32 = 48.0;
/// The cosine at which a match begins to be sure, and at which it is. Unlike kinds of animal seldom reach it.
const SURE: [f32; 2] = [0.55, 0.7];
/// The fall in that cosine at which it begins to be lost, and at which it is.
const LOSS: [f32; 2] = [0.01, 0.08];
/// In domain units: one of a match's ends lies this deep in its subject. One leg is too like the next to be held.
const LEAST_DEPTH: f32 = 0.025;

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

/// Over the halfway domain, from 0 to 1: how far `field` pairs places worse than the `prior` did. `depths` are the
/// signed distances to both subjects' outlines, each over its own picture.
pub fn astray(pictures: [&Descriptors; 2], depths: &[Raster; 2], prior: &Prior, field: &VectorGrid) -> Raster {
    let ([from, to], extent) = (pictures.map(Sampler::new), field.extent);
    let cells = (extent * CELLS).ceil().as_uvec2().max(UVec2::ONE);
    let lost = Raster::from_fn(cells, |cell| {
        let place = (cell.as_vec2() + 0.5) / cells.as_vec2() * extent;
        let half = prior.shape.at(place);
        let ends = [place - half, place + half];
        let depth = Vec2::from([0, 1].map(|side| depths[side].at(ends[side] / extent)));
        if depth.min_element() < 0.0 || depth.max_element() < LEAST_DEPTH {
            return 0.0;
        }
        let carried = |sign: f32, start: Vec2| {
            start + 2.0 * (0..10).fold(sign * half, |half, _| half.lerp(sign * field.at(start + half), 0.6))
        };
        let (own, other) = (from.at(ends[0]), to.at(ends[1]));
        let (before, forth) = (cosine(&own, &other), cosine(&own, &to.at(carried(1.0, ends[0]))));
        let now = forth.min(cosine(&other, &from.at(carried(-1.0, ends[1]))));
        smoothstep(before, SURE) * smoothstep(before - now, LOSS)
    });
    lost.blurred(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::meaning::patches::PatchGrid;
    use crate::solve::lattice::Lattice;

    #[test]
    fn only_a_sure_match_that_is_given_up_inside_both_subjects_is_astray() {
        let size = UVec2::splat(16);
        let cells: Vec<UVec2> = (0..256).map(|patch| UVec2::new(patch % 16, patch / 16)).collect();
        // Each column means something of its own.
        let columns = |first: usize| {
            let values = (0..256 * WIDTH).map(|at| f32::from(at % WIDTH == first + at / WIDTH % 16)).collect();
            let grid = PatchGrid { origin: Vec2::ZERO, spacing: Vec2::splat(1.0 / 16.0), size, cells: cells.clone() };
            Descriptors { grid, contrasts: Vec::new(), attention: Vec::new(), values }
        };
        let (own, unlike, all) = (columns(0), columns(16), Raster::filled(size, 1.0));
        let shape = Lattice::zero(Vec2::ONE, 4);
        let prior = Prior { shape, subject: all.clone(), distinct: all.clone(), unguided: all.clone(), given: None };
        let depths = [all, Raster::from_fn(size, |cell| 7.5 - cell.y as f32)];
        let inside_and_outside = |to: &Descriptors, shift: Vec2| {
            let lost = astray([&own, to], &depths, &prior, &VectorGrid::from_fn(size, Vec2::ONE, |_| shift));
            [0.25, 0.75].map(|y| lost.at(Vec2::new(0.5, y)).round())
        };
        assert_eq!(inside_and_outside(&own, 0.06 * Vec2::X), [1.0, 0.0]);
        assert_eq!(inside_and_outside(&own, 0.06 * Vec2::Y), [0.0; 2]);
        assert_eq!(inside_and_outside(&unlike, 0.06 * Vec2::X), [0.0; 2]);
    }
}
