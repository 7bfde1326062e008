//! Pairs of places that mean the same: first from all over the pictures, and then near a match that is known.

use glam::Vec2;
use rayon::prelude::*;

use super::likeness::{Likeness, Patch};
use crate::guide::{GuidePair, Side};
use crate::solve::lattice::Lattice;

/// A patch whose cosine is lower by this has 1/e of the say in where a match lies.
const TEMPERATURE: f32 = 0.04;
/// In patches: what counts as the same peak, and as a rival to it.
const PEAK_RADIUS: f32 = 1.6;
const RIVAL_DISTANCE: f32 = 4.0;
/// A pair with an equal rival still counts a little, as two eyes or two wheels do.
const LEAST_LEAD: f32 = 0.02;
/// In patches: no place is known better than this.
const BEST_PRECISION: f32 = 0.3;
/// A pair that falls this far short of its patches' best cosines has 1/e of the weight.
const SHORTFALL: f32 = 0.05;

#[derive(Clone, Copy)]
pub struct Pairing {
    pub ends: GuidePair<Vec2>,
    pub weight: f32,
}

impl Pairing {
    pub fn midpoint(&self) -> Vec2 {
        self.ends.from.midpoint(self.ends.to)
    }

    /// The v that it asks for.
    pub fn half_travel(&self) -> Vec2 {
        (self.ends.to - self.ends.from) / 2.0
    }
}

/// Where a patch's best match lies, between patches, and by how much that leads its best rival.
fn peak(likeness: &Likeness, side: Side, index: usize) -> (Vec2, f32) {
    let (own, size) = (likeness.patches(side)[index], likeness.patch_size(side.other()));
    let top = likeness.patches(side.other())[own.nearest].place;
    let (mut sum, mut total, mut rival) = (Vec2::ZERO, 0.0, 0.0_f32);
    for (other, cosine) in likeness.others(side, index) {
        let squared = other.place.distance_squared(top) / (size * size);
        if squared < PEAK_RADIUS.powi(2) {
            let say = ((cosine - own.best) / TEMPERATURE).exp();
            (sum, total) = (sum + say * other.place, total + say);
        } else if squared > RIVAL_DISTANCE.powi(2) {
            rival = rival.max(cosine);
        }
    }
    (sum / total, (own.best - rival).max(0.0))
}

/// The patches that are each other's best match.
pub fn mutual(likeness: &Likeness) -> Vec<Pairing> {
    let pairing = |(index, own): (usize, &Patch)| {
        let other = likeness.patches(Side::To)[own.nearest];
        let clarity = own.clarity.min(other.clarity);
        (other.nearest == index && clarity > 0.0 && own.best > 0.0).then(|| {
            let ((to, forth), (from, back)) =
                (peak(likeness, Side::From, index), peak(likeness, Side::To, own.nearest));
            Pairing { ends: GuidePair { from, to }, weight: own.best * (LEAST_LEAD + forth.min(back)) * clarity }
        })
    };
    likeness.patches(Side::From).par_iter().enumerate().filter_map(pairing).collect()
}

/// The halfway point that `shape` takes to this place of one picture.
fn halfway(shape: &Lattice, side: Side, place: Vec2) -> Vec2 {
    let sign = if side == Side::From { 1.0 } else { -1.0 };
    let half = (0..8).fold(Vec2::ZERO, |half, _| half.lerp(sign * shape.at(place + half), 0.7));
    place + half
}

/// One patch's match, if it is thought to lie about `reach` from `expected`.
fn near(likeness: &Likeness, side: Side, index: usize, expected: Vec2, reach: f32) -> Option<Pairing> {
    let (own, size) = (likeness.patches(side)[index], likeness.patch_size(side.other()));
    // Some patches are a little like everything. Measured against their own best, they attract no more than others.
    let shortfall = |other: &Patch, cosine: f32| own.best.midpoint(other.best) - cosine;
    let candidates: Vec<(&Patch, f32, f32)> =
        (likeness.others_between(side, index, [-3.5, 3.5].map(|way| expected.y + way * reach)))
            .map(|(other, cosine)| (other, cosine, other.place.distance_squared(expected) / (2.0 * reach * reach)))
            .filter(|(.., remoteness)| *remoteness < 6.0)
            .map(|(other, cosine, remoteness)| (other, cosine, shortfall(other, cosine) / TEMPERATURE + remoteness))
            .collect();
    let &(likeliest, cosine, least_cost) = candidates.iter().min_by(|first, second| first.2.total_cmp(&second.2))?;
    let (mut sum, mut squares, mut total) = (Vec2::ZERO, 0.0, 0.0);
    for (other, _, cost) in candidates.iter().filter(|(.., cost)| cost - least_cost < 8.0) {
        let (offset, say) = (other.place - expected, (least_cost - cost).exp());
        (sum, squares, total) = (sum + say * offset, squares + say * offset.length_squared(), total + say);
    }
    let offset = sum / total;
    let variance = (squares / total - offset.length_squared()).max(0.0) / 2.0 + (BEST_PRECISION * size).powi(2);
    // The share of the narrowing that is the descriptors' own, and not just the expectation given back.
    let learnt = (1.0 - variance / (reach * reach)).max(0.0);
    let offset = offset / learnt.max(0.5);
    let doubt = shortfall(likeliest, cosine) / SHORTFALL + offset.length_squared() / (4.0 * reach * reach);
    let weight =
        cosine.max(0.0).powi(3) * own.clarity.min(likeliest.clarity) * (-doubt).exp() * learnt * size * size / variance;
    Some(Pairing { ends: GuidePair::from_fn(|end| if end == side { own.place } else { expected + offset }), weight })
}

/// A match for the patches of both pictures, each within about `reach` of where `shape` puts it.
pub fn around(likeness: &Likeness, shape: &Lattice, reach: f32) -> Vec<Pairing> {
    let of_side = |side: Side| {
        let clear = likeness.patches(side).par_iter().enumerate().filter(|(_, own)| own.clarity > 0.0);
        clear.filter_map(move |(index, own)| {
            let expected = 2.0 * halfway(shape, side, own.place) - own.place;
            let is_in_frame = expected.cmpge(Vec2::ZERO).all() && expected.cmple(shape.extent).all();
            is_in_frame.then(|| near(likeness, side, index, expected, reach))?
        })
    };
    Side::BOTH.into_par_iter().flat_map(of_side).filter(|pairing| pairing.weight > 1e-6).collect()
}
