//! Telling the subject that two pictures share from their backgrounds, and keeping those calm.

use glam::{IVec2, Mat3, Vec2, Vec3};

use super::pairing::Pairing;
use crate::picture::{Raster, smoothstep};
use crate::solve::Prior;
use crate::solve::lattice::{Anchor, Lattice};

/// The map has this many cells each way for one of the lattice's, which makes them about as large as patches.
const FINER: u32 = 4;
/// The density of pairs at which the subject begins, and at which it is certain.
const SUBJECT_DENSITY: [f32; 2] = [0.1, 0.5];
/// The weight of a frame that is all background, where all pairs together weigh 1.
const CALMING: f32 = 0.7;

/// How thickly the pairs lie on the halfway domain, where 1 is as thickly as around a typical one.
fn density(pairings: &[Pairing], shape: &Lattice, blur: f32) -> Raster {
    let mut map = Raster::from_fn(FINER * shape.cells, |_| 0.0);
    pairings.iter().for_each(|pairing| map.add(pairing.midpoint() / shape.extent, pairing.weight));
    let mut map = map.blurred(blur);
    let (sum, squares) = map.values.iter().fold((0.0, 1e-12), |(sum, squares), own| (sum + own, squares + own * own));
    map.values.iter_mut().for_each(|own| *own *= sum / squares);
    map
}

/// Every hollow raised to the level at which it would drain over the map's edge.
fn without_hollows(map: &Raster) -> Raster {
    let last = map.size.as_ivec2() - 1;
    let is_edge = |cell: IVec2| cell.min(last - cell).min_element() == 0;
    let mut level = Raster::from_fn(map.size, |cell| if is_edge(cell) { map.of(cell) } else { f32::INFINITY });
    loop {
        let lowest = |cell: IVec2| {
            let around = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y];
            around.into_iter().map(|step| level.of(cell + step)).fold(f32::INFINITY, f32::min)
        };
        let drained = Raster::from_fn(map.size, |cell| lowest(cell).max(map.of(cell)));
        if drained.values == level.values {
            return level;
        }
        level = drained;
    }
}

/// From 0 on the background to 1 on what both pictures show. A smooth brow has no pairs, but is enclosed by them.
pub fn subject(pairings: &[Pairing], shape: &Lattice) -> Raster {
    let mut map = density(pairings, shape, 2.0);
    map.values.iter_mut().for_each(|own| *own = smoothstep(*own, SUBJECT_DENSITY));
    without_hollows(&map)
}

/// From 0 to 1, where the pairs are surest.
pub fn distinct(pairings: &[Pairing], shape: &Lattice) -> Raster {
    let mut map = density(pairings, shape, 0.7);
    map.values.iter_mut().for_each(|own| *own = (*own / 2.0).min(1.0));
    map
}

/// From 0 at a guide to 1 away from all of them.
pub fn unguided(guides: &[Anchor], shape: &Lattice) -> Raster {
    Prior::away_from(guides, shape.extent, FINER * shape.cells)
}

/// Anchors that draw the background toward the nearest affine field, which keeps every straight line straight.
pub fn calming(shape: &Lattice, background: impl Fn(Vec2) -> f32) -> Vec<Anchor> {
    let grid = shape.to_grid(2);
    let each = (grid.values.len() as f32).recip();
    let sample =
        |(index, v): (usize, &Vec2)| (grid.place(index).extend(1.0), *v, background(grid.place(index)).powi(4));
    let samples: Vec<(Vec3, Vec2, f32)> = grid.values.iter().enumerate().map(sample).collect();
    let (mut normal, mut right) = (Mat3::ZERO, [Vec3::ZERO; 2]);
    for (place, v, weight) in &samples {
        // The subject has a faint say, which settles the fit where the background is a strip or nothing.
        let weighted = (weight + 0.01) * each * *place;
        normal += Mat3::from_cols(weighted * place.x, weighted * place.y, weighted);
        right = [right[0] + weighted * v.x, right[1] + weighted * v.y];
    }
    let affine = right.map(|right| normal.inverse() * right);
    let anchor = |(place, _, weight): (Vec3, Vec2, f32)| Anchor {
        place: place.truncate(),
        target: Vec2::from_array(affine.map(|row| row.dot(place))),
        weight: CALMING * each * weight,
        patience: f32::MAX,
    };
    samples.into_iter().map(anchor).filter(|anchor| anchor.target.is_finite()).collect()
}
