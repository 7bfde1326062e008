//! Parts that lie far from where the whole would take them, such as the head of a horse that stoops to graze.

use glam::Vec2;

use super::consensus;
use super::descriptors::Descriptors;
use super::likeness::Likeness;
use super::pairing::{self, Pairing};
use crate::error::Result;
use crate::guide::GuidePair;
use crate::network::algebra;

/// As shares of the subject's size: how far the whole misses a pair that it agrees with, and one that has swung.
/// A shorter way may be that from one leg to its neighbour.
const AGREEING: f32 = 0.08;
const FAR: f32 = 0.33;
/// A pair needs this many within this share of the size in both pictures, with itself.
const LEAST_NEIGHBOURS: usize = 4;
const NEAR: f32 = 0.12;

/// All is in domain units.
#[derive(Default)]
pub struct Strays {
    /// Each is the mean of several pairs that bear each other out.
    pub parts: Vec<GuidePair<Vec2>>,
    /// The pairs that go with the whole.
    pub trunk: Vec<GuidePair<Vec2>>,
    pub size: f32,
}

fn found(pictures: [&Descriptors; 2]) -> Option<Strays> {
    let sizes = pictures.map(|picture| (picture.grid.spacing * picture.grid.size.as_vec2()).max_element());
    let (mutual, size) = (pairing::mutual(&Likeness::new(pictures)), (sizes[0] * sizes[1]).sqrt());
    let consensus = consensus::find(&mutual, &[], AGREEING * size)?;
    let within = |share: f32, wanted: bool| {
        let is_within = |own: &&Pairing| consensus.agreement(own.ends, share * size) > (-1.0_f32).exp();
        mutual.iter().filter(|own| is_within(own) == wanted).map(|own| own.ends).collect::<Vec<_>>()
    };
    let far = within(FAR, false);
    let mean_around = |own: &GuidePair<Vec2>| {
        let is_near =
            |other: &&GuidePair<Vec2>| own.from.distance(other.from).max(own.to.distance(other.to)) < NEAR * size;
        let near: Vec<&GuidePair<Vec2>> = far.iter().filter(is_near).collect();
        let mean = GuidePair::from_fn(|side| near.iter().map(|own| own[side]).sum::<Vec2>() / near.len() as f32);
        (near.len() >= LEAST_NEIGHBOURS).then_some(mean)
    };
    Some(Strays { parts: far.iter().filter_map(mean_around).collect(), trunk: within(AGREEING, true), size })
}

pub fn strays(pictures: [&Descriptors; 2]) -> Result<Strays> {
    if pictures.iter().any(|picture| picture.count() == 0) {
        return Ok(Strays::default());
    }
    algebra::with_threads(algebra::thread_count(), |pool| Ok(pool.install(|| found(pictures).unwrap_or_default())))
}
