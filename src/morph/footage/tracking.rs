//! Moving control points with the footage, a frame at a time.

use glam::Vec2;

use super::Shot;
use super::carry::Motion;
use super::flow::DirectedFlow;
use crate::error::Result;
use crate::guide::{GuidePair, Shape, Side, signed_area};
use crate::morph::stage::Run;
use crate::picture::DomainPoint;
use crate::progress::Progress;
use crate::settings::ShapeKind;

/// A region's corners lie on an edge between two motions, so each goes as a place this far inside it does.
const INSET: f32 = 0.02;

/// Both inputs' motions from a frame to its neighbour. One that stands still has none.
pub struct Step(GuidePair<Option<Motion>>);

impl Shot<'_> {
    /// None if that input stands still.
    pub(super) fn motion(&self, frames: [f64; 2], side: Side, progress: Progress) -> Result<Option<Motion>> {
        DirectedFlow::new(self, frames, side, None)?
            .map(|flow| flow.motion(Run::new(self.engine, progress)))
            .transpose()
    }

    pub fn step(&self, frames: [f64; 2], progress: Progress) -> Result<Step> {
        GuidePair::try_from_fn(|side| self.motion(frames, side, progress.nth(side as usize, 2))).map(Step)
    }
}

/// Where one side's control points go.
pub(super) fn carried(kind: ShapeKind, places: &[DomainPoint], motion: Option<&Motion>) -> Vec<DomainPoint> {
    let places: Vec<Vec2> = places.iter().map(|place| place.0).collect();
    let (at, area) = (|index: usize| places[index % places.len()], signed_area(&places));
    let inset = if kind.is_region() { INSET.min(0.2 * area.abs().sqrt()).copysign(area) } else { 0.0 };
    let moved = |index: usize| {
        let inward = (at(index + 1) - at(index + places.len() - 1)).perp().normalize_or_zero() * inset;
        // Its own travel follows from two places further in, so that a zoom or a turn is not lost.
        let travel =
            |motion: &Motion| 2.0 * motion.travel(at(index) + inward) - motion.travel(at(index) + 2.0 * inward);
        DomainPoint(at(index) + motion.map_or(Vec2::ZERO, travel))
    };
    (0..places.len()).map(moved).collect()
}

impl Step {
    pub fn moves(&self, side: Side) -> bool {
        self.0[side].is_some()
    }

    pub fn carry(&self, shape: &Shape<DomainPoint>) -> Shape<DomainPoint> {
        let places = GuidePair::from_fn(|side| carried(shape.style.kind, &shape.places[side], self.0[side].as_ref()));
        Shape { style: shape.style.clone(), places }
    }
}
