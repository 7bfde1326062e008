//! Telling a building by its edges. Trees and bushes give it an outline that is not its own, and to meet another such
//! outline its walls would have to bend.

use std::f32::consts::FRAC_PI_2;
use std::ops::Range;

use glam::{IVec2, Vec2, Vec3};

use super::pieces::extremes;
use super::silhouette::Silhouette;
use crate::picture::Raster;

/// A step between two cells that is smaller than this counts for little.
const FAINT: f32 = 0.02;
/// In radians: how far an upright or level edge leans, and up to where others are counted for comparison.
const TRUE: f32 = 0.05;
const LEANING: f32 = 0.4;
/// The shares of a building that are upright edges, and the geometric mean of that and the share of level ones.
/// A car has only level edges, and hair only upright ones.
const LEAST_UPRIGHT: f32 = 0.023;
const LEAST_BOTH: f32 = 0.042;

/// How far the edge at each cell is from upright, where one direction prevails.
fn leans(luma: &Raster) -> Raster<Option<f32>> {
    let doubled = Raster::from_fn(luma.size, |cell| {
        let [a, b, c, d] = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|step| luma.of(cell + step));
        let slope = Vec2::new(b + d - a - c, c + d - a - b) / 2.0;
        slope.rotate(slope) / (slope.length_squared() + FAINT * FAINT)
    });
    let [x, y] = [0, 1].map(|axis| doubled.map(|own| own[axis]).blurred(1.0));
    Raster::from_fn(luma.size, |cell| {
        let mean = Vec2::new(x.of(cell), y.of(cell));
        (mean.length() > 0.4).then(|| mean.to_angle().abs() / 2.0)
    })
}

/// `colors` is the whole picture, small.
pub fn is_building(colors: &Raster<Vec3>, subject: &Silhouette, extent: Vec2) -> bool {
    let leans = leans(&colors.map(|own| own.dot(Vec3::new(0.3, 0.59, 0.11))));
    // A leg's or a bottle's outline is upright too.
    let within = extremes(&Raster::new(colors.size, |_, share| subject.at(share * extent)), 2, -1.0);
    let inner = leans.values.iter().zip(&within.values).filter(|(_, logit)| **logit > 0.0).map(|(lean, _)| *lean);
    let inner: Vec<Option<f32>> = inner.collect();
    let share = |range: Range<f32>| {
        inner.iter().flatten().filter(|own| range.contains(own)).count() as f32 / inner.len().max(1) as f32
    };
    let upright = share(0.0..TRUE) - share(TRUE..LEANING) * TRUE / (LEANING - TRUE);
    upright > LEAST_UPRIGHT && (upright * share(FRAC_PI_2 - TRUE..f32::MAX)).sqrt() > LEAST_BOTH
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::*;
    use crate::subject::Crop;

    /// Of a disc with a radius of 0.3.
    fn is_built(is_dark: impl Fn(Vec2) -> bool + Sync) -> bool {
        let size = UVec2::splat(192);
        let logits = Raster::new(size, |_, place| 50.0 * (0.3 - place.distance(Vec2::splat(0.5))));
        let fine = Raster::new(2 * size, |_, place| Vec3::splat(if is_dark(place) { 0.2 } else { 0.7 }));
        is_building(&fine.halved(), &Silhouette { crop: Crop::whole(Vec2::ONE), logits }, Vec2::ONE)
    }

    #[test]
    fn windows_make_a_building_and_strands_slats_rings_or_windows_behind_the_subject_do_not() {
        let bars = |own: f32| (8.0 * own).fract() < 0.5;
        let (windows, radius) = (|own: Vec2| bars(own.x) && bars(own.y), |own: Vec2| own.distance(Vec2::splat(0.5)));
        assert!(is_built(windows));
        assert!(!is_built(|own| bars(own.x)) && !is_built(|own| bars(own.y)) && !is_built(|own| bars(radius(own))));
        assert!(!is_built(|own| windows(own) && radius(own) > 0.3));
    }
}
