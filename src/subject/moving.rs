//! Silhouettes on footage: moved along with their subject, and mixed so that an outline glides from one to the next.

use glam::{IVec2, UVec2, Vec2};

use super::silhouette::{Crop, OUTSIDE, Silhouette};
use crate::picture::{Raster, smoothstep};
use crate::solve::VectorGrid;

const CELLS: UVec2 = UVec2::splat(192);
/// From this far off the outline, in domain units, logits go on growing at this rate.
const NEAR: f32 = 0.008;
const SLOPE: f32 = 400.0;
/// The say of a silhouette about what was outside its frame.
const UNSEEN: f32 = 0.01;

fn around(corners: impl Iterator<Item = Vec2>, extent: Vec2) -> Crop {
    let [low, high] = corners.fold([extent, Vec2::ZERO], |[low, high], own| [low.min(own), high.max(own)]);
    let corner = low.max(Vec2::ZERO).min(0.99 * extent);
    Crop { corner, size: (high.min(extent) - corner).max(0.01 * extent) }
}

fn corners(Crop { corner, size }: Crop) -> [Vec2; 4] {
    [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|share| corner + share * size)
}

fn sampled(crop: Crop, logit: impl Fn(Vec2) -> f32) -> Silhouette {
    let place = |cell: IVec2| crop.corner + (cell.as_vec2() + 0.5) / CELLS.as_vec2() * crop.size;
    Silhouette { crop, logits: Raster::from_fn(CELLS, |cell| logit(place(cell)).clamp(OUTSIDE, -OUTSIDE)) }
}

/// With logits that never level off. Two that have levelled off would trade a whole part in one frame.
fn sloping(Silhouette { crop, logits }: &Silhouette) -> Silhouette {
    let (step, is_inside) = (crop.size / logits.size.as_vec2(), |cell: IVec2| logits.of(cell) > 0.0);
    let is_edge = |cell: IVec2| IVec2::AXES.iter().any(|way| is_inside(cell + way) != is_inside(cell));
    let mut distances = Raster::from_fn(logits.size, |cell| if is_edge(cell) { 0.0 } else { 0.25 });
    let count = distances.values.len();
    for (index, sign) in (0..count).map(|own| (own, -1)).chain((0..count).rev().map(|own| (own, 1))) {
        let through = |way: IVec2| distances.of(distances.cell(index) + sign * way) + (way.as_vec2() * step).length();
        let nearest = [IVec2::X, IVec2::Y, IVec2::ONE, IVec2::new(-1, 1)].map(through);
        distances.values[index] = nearest.into_iter().fold(distances.values[index], f32::min);
    }
    let logit = |cell: IVec2| logits.of(cell) + logits.of(cell).signum() * SLOPE * (distances.of(cell) - NEAR).max(0.0);
    Silhouette { crop: *crop, logits: Raster::from_fn(logits.size, logit) }
}

/// All that any of these covers. There is at least one.
pub fn joined(all: &[&Silhouette], extent: Vec2) -> Silhouette {
    if let [only] = all {
        return (*only).clone();
    }
    let crop = around(all.iter().flat_map(|own| corners(own.crop)), extent);
    sampled(crop, |place| all.iter().map(|own| own.at(place)).fold(OUTSIDE, f32::max))
}

/// The mix of silhouettes from other frames. Each comes with the way back to its frame, and with its weight.
pub fn mixed(parts: &[(&Silhouette, &VectorGrid, f32)]) -> Silhouette {
    let extent = parts[0].1.extent;
    let arrived = |(own, back, _): &(&Silhouette, &VectorGrid, f32)| {
        corners(own.crop).map(|start| (0..3).fold(start, |place, _| start - back.at(place)))
    };
    let crop = around(parts.iter().flat_map(arrived).chain(parts.iter().flat_map(|own| corners(own.0.crop))), extent);
    let slopes: Vec<Silhouette> = parts.iter().map(|own| sloping(own.0)).collect();
    sampled(crop, |place| {
        let vote =
            |(Silhouette { crop, logits }, (_, back, weight)): (&Silhouette, &(&Silhouette, &VectorGrid, f32))| {
                let source = place + back.at(place);
                let seen = source.clamp(Vec2::ZERO, extent);
                let beyond = seen.distance(seen.clamp(crop.corner, crop.corner + crop.size));
                let say = weight * (1.0 + UNSEEN - smoothstep(source.distance(seen), [0.0, 0.02]));
                say * Vec2::new(logits.at(crop.share_of(seen)) - SLOPE * beyond, 1.0)
            };
        let sum: Vec2 = slopes.iter().zip(parts).map(vote).sum();
        sum.x / sum.y
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outline_glides_between_two_that_disagree() {
        let whole = Crop { corner: Vec2::ZERO, size: Vec2::ONE };
        let [small, large] =
            [0.1, 0.3].map(|radius| sampled(whole, |p| 900.0 * (radius - p.distance(Vec2::splat(0.5)))));
        let still = VectorGrid::at_rest(Vec2::ONE);
        let radius = |step: u8| {
            let share = f32::from(step) / 12.0;
            let logits = mixed(&[(&small, &still, 1.0 - share), (&large, &still, share)]).logits;
            (Raster::from_fn(CELLS, |cell| f32::from(logits.of(cell) > 0.0)).mean() / std::f32::consts::PI).sqrt()
        };
        let radii: Vec<f32> = (0..=12).map(radius).collect();
        assert!((radii[0] - 0.1).abs() < 0.003 && (radii[12] - 0.3).abs() < 0.003, "{radii:?}");
        assert!(radii.windows(2).all(|pair| (0.0..0.03).contains(&(pair[1] - pair[0]))), "{radii:?}");
    }
}
