//! Takes the wiggles out of a path.
//!
//! The paper's Laplacian smoothing shrinks every curve. A parabola fitted around each point keeps the curvature, and
//! needs nothing made up beyond an open end.

use glam::{DMat3, DVec2, DVec3, Vec2};

use super::trace::EdgePath;

/// The window's deviation, over the wavelength that it removes. A wave three times as long is about halved.
const SIGMA_PER_SIZE: f32 = 0.8;
/// A path is at least this many deviations long, so that a small feature keeps its overall form.
const SIGMAS_PER_LOOP: f32 = 16.0;
const SIGMAS_PER_OPEN_PATH: f32 = 8.0;
/// The window's reach each way, in deviations.
const REACH: f32 = 3.5;
/// It is sampled about this often in a deviation, which bounds the work for a long wavelength.
const TAPS_PER_SIGMA: f32 = 16.0;
/// Where the fit advances by less than this share of the path's length, the path doubles back: a tip of about 55°.
const HAIRPIN: f32 = 0.45;

/// The parabola that best fits a path around one point.
struct Parabola {
    place: Vec2,
    /// For a unit of the path's length.
    velocity: Vec2,
}

/// In points of the path.
fn deviation(path: &EdgePath, size: f32) -> f32 {
    let widest = path.length() / if path.closed { SIGMAS_PER_LOOP } else { SIGMAS_PER_OPEN_PATH };
    ((SIGMA_PER_SIZE * size).min(widest) / path.spacing).max(1.0)
}

fn fits(path: &EdgePath, sigma: f32) -> Vec<Parabola> {
    let stride = (sigma / TAPS_PER_SIGMA).max(1.0) as isize;
    let taps = (REACH * sigma) as isize / stride;
    let tap = |steps: isize| {
        let t = steps as f64 / f64::from(sigma);
        (steps, t, (-0.5 * t * t).exp() * DVec3::new(1.0, t, t * t))
    };
    let window: Vec<_> = (-taps..=taps).map(|index| tap(index * stride)).collect();
    let count = path.points.len() as isize;
    let fit = |index: isize| {
        let (mut moments, mut along_x, mut along_y) = (DMat3::ZERO, DVec3::ZERO, DVec3::ZERO);
        for &(steps, t, powers) in window.iter().filter(|tap| path.closed || (0..count).contains(&(index + tap.0))) {
            let point = path.points[(index + steps).rem_euclid(count) as usize].as_dvec2();
            moments += DMat3::from_cols(powers, powers * t, powers * t * t);
            along_x += powers * point.x;
            along_y += powers * point.y;
        }
        let inverse = moments.inverse();
        let (x, y) = (inverse * along_x, inverse * along_y);
        Parabola {
            place: DVec2::new(x.x, y.x).as_vec2(),
            velocity: DVec2::new(x.y, y.y).as_vec2() / (sigma * path.spacing),
        }
    };
    (0..count).map(fit).collect()
}

/// The path cut at its hairpins. Smoothed across one, the two sides of a brow or a pole would be drawn together.
pub fn without_hairpins(path: EdgePath, size: f32) -> Vec<EdgePath> {
    let is_onward = |fit: &Parabola| fit.velocity.length() >= HAIRPIN;
    let mut points: Vec<_> = path.points.iter().zip(fits(&path, deviation(&path, size))).collect();
    let Some(first_cut) = points.iter().position(|(_, fit)| !is_onward(fit)) else { return vec![path] };
    points.rotate_left(if path.closed { first_cut } else { 0 });
    let runs = points.split(|(_, fit)| !is_onward(fit));
    runs.filter_map(|run| EdgePath::through(run.iter().map(|(point, _)| **point).collect(), false)).collect()
}

/// How far each point moves when wiggles shorter than `size` are removed.
pub fn smoothing(path: &EdgePath, size: f32) -> Vec<Vec2> {
    let sigma = deviation(path, size);
    let shift = |(index, (point, fit)): (usize, (&Vec2, Parabola))| {
        // A slide along the edge would not change the outline, only smear what lies beside it.
        let Some(normal) = fit.velocity.perp().try_normalize() else { return Vec2::ZERO };
        // An open end meets other edges, which must not be torn from it.
        let from_end = index.min(path.points.len() - 1 - index) as f32 / sigma;
        let freedom = if path.closed { 1.0 } else { from_end.min(1.0) };
        normal * normal.dot(fit.place - *point) * freedom * (2.0 - freedom)
    };
    path.points.iter().zip(fits(path, sigma)).enumerate().map(shift).collect()
}
