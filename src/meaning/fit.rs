//! The smooth field that two pictures' meanings agree on.

use glam::Vec2;

use super::descriptors::Descriptors;
use super::likeness::Likeness;
use super::pairing::{self, Pairing};
use super::{background, consensus};
use crate::error::Result;
use crate::guide::{GuidePair, Pull, Side};
use crate::network::algebra;
use crate::settings::Pin;
use crate::solve::lattice::{Anchor, Lattice, Problem, Smoothness, StretchLimit};
use crate::solve::{self, Prior};

/// Distances are shares of the size of what the pictures show, which for a layer is less than the frame.
const CONSENSUS_TOLERANCE: f32 = 0.08;
/// How far a mutual pair may miss: first the consensus, and then each fit in turn.
const TOLERANCES: [f32; 4] = [0.15, 0.08, 0.05, 0.035];
/// How far from the last fit each round looks for every patch's match.
const REACHES: [f32; 3] = [0.08, 0.06, 0.04];
/// The weight of agreeing mutual pairs that makes a match sure. Unrelated photographs seldom reach two thirds of it.
const SURE: f32 = 0.3;
/// All pairs together weigh 1, so that any guide wins.
const GUIDE_WEIGHT: f32 = 1.0;
/// Near a guide of less strength than this, meaning keeps its say.
const LEAST_SURE: f32 = 0.1;
/// The weights of bending, through the few mutual pairs and then through all patches, and of shear.
const STIFF: f64 = 1e-4;
const SUPPLE: f64 = 3e-5;
const SHEAR: f64 = 3e-4;
/// Wider than the dense solve's, so that it starts with room to move.
const LIMIT: StretchLimit = StretchLimit { sides: &[-1.0, 1.0], soft: 0.35, hard: 0.2, stiffness: 0.3 };

struct PriorFit {
    /// The guides and the pins.
    fixed: Vec<Anchor>,
    loose: Vec<Anchor>,
    size: f32,
}

impl PriorFit {
    /// One step finds the minimum, unless that would squeeze the picture. Then the next fit goes on from here.
    fn through(&self, pairings: &[Pairing], bending: f64, start: Lattice) -> Lattice {
        let total: f32 = pairings.iter().map(|pairing| pairing.weight).sum();
        let anchor = |pairing: &Pairing| Anchor {
            place: pairing.midpoint(),
            target: pairing.half_travel(),
            weight: pairing.weight / (total * self.size * self.size),
            patience: f32::MAX,
        };
        let counting = pairings.iter().filter(|pairing| pairing.weight > 1e-5 * total);
        let anchors = counting.map(anchor).chain(self.fixed.iter().copied()).collect();
        let smoothness = Smoothness { bending, shear: SHEAR / f64::from(self.size).powi(2), tension: 1e-6 };
        let mut problem = Problem::new(&start, smoothness, anchors, LIMIT);
        // From rest, a loose guide would hold the fit at the very end of its slack.
        if start.points.iter().any(|point| *point != Vec2::ZERO) {
            problem.loose.clone_from(&self.loose);
        }
        problem.minimize(start, if self.loose.is_empty() { 1 } else { 3 })
    }
}

fn reweighted(pairings: &[Pairing], agreement: impl Fn(&Pairing) -> f32) -> Vec<Pairing> {
    pairings.iter().map(|pairing| Pairing { weight: pairing.weight * agreement(pairing), ..*pairing }).collect()
}

/// None unless it is sure. `extent` is the domain's.
pub fn prior(pictures: [&Descriptors; 2], extent: Vec2, guides: &[Pull], pin: Pin) -> Result<Option<Prior>> {
    if pictures.iter().any(|picture| picture.count() == 0) {
        return Ok(None);
    }
    algebra::with_threads(algebra::thread_count(), |pool| Ok(pool.install(|| fitted(pictures, extent, guides, pin))))
}

fn fitted(pictures: [&Descriptors; 2], extent: Vec2, guides: &[Pull], pin: Pin) -> Option<Prior> {
    let sizes = pictures.map(|picture| (picture.grid.spacing * picture.grid.size.as_vec2()).max_element());
    let (likeness, size) = (Likeness::new(pictures), (sizes[0] * sizes[1]).sqrt());
    let (mutual, cells) = (pairing::mutual(&likeness), if size < 0.5 { 16 } else { 8 });
    let ends: Vec<GuidePair<Vec2>> = guides.iter().map(|guide| guide.pair.map(|place| place.0)).collect();
    let consensus = consensus::find(&mutual, &ends, CONSENSUS_TOLERANCE * size)?;

    // Many guides along one curve need not weigh more than a few, and a lattice this coarse cannot meet them all.
    let each = GUIDE_WEIGHT / (guides.len() as f32 / 8.0).max(1.0) * extent.element_product() / (size * size);
    let sure: Vec<Pull> = guides.iter().copied().filter(|guide| guide.strength >= LEAST_SURE).collect();
    let ([sure, _], [guides, loose]) =
        (solve::guide_anchors(&sure, extent, each, 0.05), solve::guide_anchors(guides, extent, each, 0.05));
    let pins = solve::pins(pin, extent, cells).into_iter().map(|pin| Anchor { weight: GUIDE_WEIGHT, ..pin });
    let fit = PriorFit { fixed: guides.iter().copied().chain(pins).collect(), loose, size };

    let mut shape = Lattice::zero(extent, cells);
    let mut trusted = reweighted(&mutual, |pairing| consensus.agreement(pairing.ends, TOLERANCES[0] * size));
    for tolerance in &TOLERANCES[1..] {
        shape = fit.through(&trusted, STIFF, shape);
        let miss = |pairing: &Pairing| 2.0 * shape.at(pairing.midpoint()).distance(pairing.half_travel());
        trusted = reweighted(&mutual, |pairing| (-(miss(pairing) / (tolerance * size)).powi(2)).exp());
    }
    // A small picture has fewer patches to agree, and those on the frame's edge are alike for that alone.
    let patches = pictures[0].count().min(pictures[1].count()) as f32;
    let margin = 1.5 * likeness.patch_size(Side::From);
    let inner =
        trusted.iter().filter(|pairing| pairing.midpoint().min(extent - pairing.midpoint()).min_element() > margin);
    let sureness = inner.map(|pairing| pairing.weight).sum::<f32>() / (patches / 1024.0).sqrt().clamp(0.5, 1.0);
    if sureness < SURE {
        return None;
    }
    shape = fit.through(&trusted, STIFF, shape);
    for reach in REACHES {
        // A search that is narrower than the patches would only find its own expectation.
        let least = 1.2 * pictures[0].grid.spacing.max(pictures[1].grid.spacing).max_element();
        trusted = pairing::around(&likeness, &shape, (reach * size).max(least));
        shape = fit.through(&trusted, SUPPLE, shape);
    }
    if trusted.is_empty() {
        return None;
    }
    let (subject, distinct) = (background::subject(&trusted, &shape), background::distinct(&trusted, &shape));
    let unguided = background::unguided(&sure, &shape);
    let is_background = |place: Vec2| (1.0 - subject.gathered(place / extent)) * unguided.gathered(place / extent);
    let trusted = reweighted(&trusted, |pairing| 1.0 - is_background(pairing.midpoint()));
    let fit = PriorFit { fixed: [fit.fixed, background::calming(&shape, is_background)].concat(), ..fit };
    Some(Prior { shape: fit.through(&trusted, SUPPLE, shape), subject, distinct, unguided, given: None })
}
