//! One picture as the match sees it.

use glam::Vec2;

use super::job::Blend;
use super::points::{Feature, Points};
use crate::error::{Error, Result};
use crate::guide::{MOST_POINTS, Side};
use crate::morph::stage::Keyed;
use crate::morph::stages::{Ignored, LayerPicture, Placed};
use crate::picture::DomainPoint;

/// A point this many frames from the middle is a mistake, and would only overflow the solver.
pub const FURTHEST_POINT: f32 = 4.5;

#[derive(Clone, Hash)]
pub struct Member<'a> {
    pub picture: LayerPicture<'a>,
    pub points: Points<DomainPoint>,
}

impl<'a> Member<'a> {
    pub fn new(blend: &Blend<'a>, index: usize) -> Result<Self> {
        let (alone, points, picture) = (blend.alone(index), &blend.inputs[index].points, index + 1);
        if points.len() > MOST_POINTS {
            let count = points.len();
            return Err(Error::Invalid(format!(
                "picture {picture} has {count} points, and the limit is {MOST_POINTS}"
            )));
        }
        let (plate, placement) = (Placed::side_of(&alone, Side::From), alone.placement(Side::From));
        let placed = |(&feature, place): (&Feature, &_)| {
            let place = blend.canvas.to_domain(placement.to_canvas(*place));
            let is_near = (place.0 - 0.5).abs().cmple(Vec2::splat(FURTHEST_POINT)).all();
            let fault = || Error::Invalid(format!("{feature} lies far outside picture {picture}"));
            is_near.then_some((feature, place)).ok_or_else(fault)
        };
        let ignored = Ignored::new(&alone, &[], Side::From, &plate).map(Keyed::new);
        Ok(Self {
            picture: LayerPicture { ignored, ..LayerPicture::whole(&plate) },
            points: points.iter().map(placed).collect::<Result<_>>()?,
        })
    }
}
