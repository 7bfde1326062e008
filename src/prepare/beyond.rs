//! Carrying the shape past an end of the morph without folding it.
//!
//! The paths themselves fold soon after the end. So they run on only briefly, slowing to a stop, while a smooth warp
//! of the end frame takes over. That warp is fitted to each point's straight continuation at a series of distances,
//! under the solver's own limit on squeezing, and blended between them.

use std::sync::Mutex;

use glam::{Mat2, Vec2};

use super::paths::{PathGrids, path_factors};
use crate::error::Result;
use crate::guide::{GuidePair, Side};
use crate::panics::lock;
use crate::picture::DomainPoint;
use crate::progress::Progress;
use crate::solve::lattice::{Anchor, Lattice, Problem, Smoothness, StretchLimit};
use crate::solve::{Similarity, VectorGrid};

const CELLS: u32 = 32;
/// Points followed along the domain's longer side.
const TRAVELLERS: u32 = 64;
/// Detail finer than about six times this is carried along but not exaggerated, since it reads as wobble.
const SMOOTHING: f64 = 0.012;
/// A guide counts as much as this share of the picture.
const GUIDE_AREA: f32 = 0.1;
/// The distance over which a curved path straightens out.
const STRAIGHTENING: f32 = 0.25;

/// The end that `shape` lies past, and by how much.
pub fn end_passed_by(shape: f32) -> Option<(Side, f32)> {
    match shape {
        ..0.0 => Some((Side::From, -shape)),
        0.0..=1.0 => None,
        _ => Some((Side::To, shape - 1.0)),
    }
}

fn shape_past(end: Side, distance: f32) -> f32 {
    if end == Side::From { -distance } else { 1.0 + distance }
}

/// A displacement of the frame, over the rectangle from `corner`.
pub struct Further {
    pub corner: Vec2,
    pub grid: VectorGrid,
}

impl Further {
    /// The warp reaches this share of the domain further on each side, where it relaxes into a plain turn and scale.
    /// Carrying the picture on from a crumpled edge would fold it. A field's cells come in multiples of eight.
    pub const MARGIN: f32 = 0.125;
}

/// A point that the warp should carry.
struct Traveller {
    /// Where the paths leave it.
    place: Vec2,
    /// Its way from the other end to this one.
    chord: Vec2,
    bulge: Vec2,
    weight: f32,
}

pub struct Beyond {
    end: Side,
    /// How far the paths run on.
    run_out: f32,
    /// See [`Problem::minimize_without_buckling`].
    may_buckle: bool,
    travellers: Vec<Traveller>,
    corner: Vec2,
    /// The warp at each `key_distance`, made when first needed and always in order.
    keys: Mutex<Vec<Lattice>>,
}

fn key_distance(key: usize) -> f32 {
    0.5 * (1.25_f32.powi(key as i32) - 1.0)
}

/// The longest run past the end that leaves every cell a good part of its area.
fn safe_run_out(paths: &PathGrids, end: Side) -> f32 {
    let area = |v: Mat2, w: Mat2, distance: f32| {
        let (along, bulge) = path_factors(shape_past(end, distance));
        (Mat2::IDENTITY + v * along + w * bulge).determinant()
    };
    let mut run_out = 0.12;
    for (v, w) in paths.v.corner_jacobians().flatten().zip(paths.w.corner_jacobians().flatten()) {
        while run_out > 1e-6 && area(v, w, run_out).min(area(v, w, run_out / 2.0)) < 0.4 * area(v, w, 0.0) {
            run_out *= 0.8;
        }
    }
    run_out
}

impl Beyond {
    pub fn new(paths: &PathGrids, guides: &[GuidePair<DomainPoint>], end: Side, hold_framing: bool) -> Self {
        let run_out = if hold_framing { 0.0 } else { safe_run_out(paths, end) };
        let shape = shape_past(end, run_out);
        let traveller = |p: Vec2, weight: f32| {
            let (v, w) = (paths.v.at(p), paths.w.at(p));
            let chord = if end == Side::To { 2.0 * v } else { -2.0 * v };
            Traveller { place: paths.position(p, shape), chord, bulge: w, weight }
        };
        let extent = paths.v.extent;
        let nodes = (extent * TRAVELLERS as f32).ceil().as_uvec2() + 1;
        let places = VectorGrid::from_fn(nodes, extent, |place| place);
        let area = places.spacing().element_product();
        let mut travellers: Vec<Traveller> = places.values.iter().map(|p| traveller(*p, area)).collect();
        let midpoints = guides.iter().map(|guide| guide.from.0.midpoint(guide.to.0).clamp(Vec2::ZERO, extent));
        travellers.extend(midpoints.map(|p| traveller(p, GUIDE_AREA.min(1.0 / guides.len() as f32))));
        if hold_framing {
            remove_framing(&mut travellers, extent);
        }
        let padded = |p: &Vec2| *p * (1.0 + 2.0 * Further::MARGIN) - Further::MARGIN * extent;
        let reach = places.values.iter().map(|p| paths.position(padded(p), shape));
        let (corner, far) = reach.fold((Vec2::MAX, Vec2::MIN), |(low, high), place| (low.min(place), high.max(place)));
        Self {
            end,
            run_out,
            may_buckle: true,
            travellers,
            corner,
            keys: Mutex::new(vec![Lattice::zero(far - corner, CELLS)]),
        }
    }

    pub fn buckling(self, may_buckle: bool) -> Self {
        Self { may_buckle, ..self }
    }

    fn next_key(&self, previous: &Lattice, distance: f32) -> Lattice {
        // Leave along the path's tangent, and come back to the line of the chord.
        let straightened = 1.0 - (-(distance / STRAIGHTENING).powi(2)).exp();
        let swerve = self.run_out * (1.0 + self.run_out) * straightened - distance * (-distance / STRAIGHTENING).exp();
        let anchor = |traveller: &Traveller| Anchor {
            place: traveller.place - self.corner,
            target: distance * traveller.chord + 4.0 * swerve * traveller.bulge,
            weight: traveller.weight,
            patience: f32::MAX,
        };
        let anchors: Vec<Anchor> = self.travellers.iter().map(anchor).collect();
        let soft = (1.0 / (1.0 + 2.5 * distance)).max(0.15);
        let limit = StretchLimit { sides: &[1.0], soft, hard: soft / 2.0, stiffness: 2.0 * (1.0 + distance).powi(2) };
        let smoothness = Smoothness { bending: SMOOTHING.powi(4), shear: 2e-5, tension: 0.0 };
        let problem = Problem::new(previous, smoothness, anchors, limit);
        if self.may_buckle {
            problem.minimize(previous.clone(), 5)
        } else {
            problem.minimize_without_buckling(previous)
        }
    }

    /// The shape on the paths and the further warp that together make the frame `distance` past the end.
    pub fn at(&self, distance: f32, progress: Progress) -> Result<(f32, Further)> {
        let on_paths = if self.run_out > 0.0 { self.run_out * (distance / self.run_out).tanh() } else { 0.0 };
        let rest = (distance - on_paths).max(0.0);
        let middle = |key: usize| key_distance(key).midpoint(key_distance(key + 1));
        let nearest = (1..).find(|&key| rest <= middle(key)).unwrap_or(1);
        let mut keys = lock(&self.keys);
        while keys.len() < nearest + 2 {
            progress.report(keys.len() as f32 / (nearest + 2) as f32)?;
            let next = self.next_key(&keys[keys.len() - 1], key_distance(keys.len()));
            keys.push(next);
        }
        // Straight from key to key, with each corner rounded by a parabola so that the speed never jumps.
        let [before, here, after] = [nearest - 1, nearest, nearest + 1].map(key_distance);
        let radius = (here - before) / 2.0;
        let t = ((rest - here + radius) / (2.0 * radius)).clamp(0.0, 1.0);
        let ahead = if t < 1.0 { radius * t * t } else { rest - here };
        let behind = ahead - (rest - here);
        let [behind, ahead] = [behind / (here - before), ahead / (after - here)];
        let blended =
            keys[nearest].toward(&keys[nearest - 1], behind / (1.0 - ahead)).toward(&keys[nearest + 1], ahead);
        Ok((shape_past(self.end, on_paths), Further { corner: self.corner, grid: blended.to_grid(4) }))
    }

    /// With room for the keys of a far extrapolation.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.travellers[..]) + 20 * size_of_val(&lock(&self.keys)[0].points[..])
    }
}

/// Leaves what differs once the other picture is shifted, turned and scaled onto this one.
fn remove_framing(travellers: &mut [Traveller], extent: Vec2) {
    // The subject is more often in the middle than at the edge.
    let interest = |place: Vec2| (-8.0 * (place / extent - 0.5).length_squared()).exp() + 1e-3;
    let sample = |t: &Traveller| (t.place - t.chord, t.chord, t.weight * interest(t.place));
    let framing = Similarity::fit(travellers.iter().map(sample));
    for traveller in travellers {
        traveller.chord -= framing.at(traveller.place - traveller.chord);
        traveller.bulge = Vec2::ZERO;
    }
}
