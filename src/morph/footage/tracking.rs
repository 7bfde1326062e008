//! Moving control points with the footage, a frame at a time.

use glam::Vec2;

use super::Shot;
use super::carry::FrameMotion;
use super::flow::DirectedFlow;
use crate::error::Result;
use crate::guide::{GuidePair, Shape, Side, signed_area};
use crate::morph::stage::Run;
use crate::picture::DomainPoint;
use crate::progress::Progress;
use crate::settings::ShapeKind;
use crate::solve::Similarity;

/// A region's corners lie on an edge between two motions, so each goes as a place this far inside it does.
const INSET: f32 = 0.02;
/// Points that lie closer together than this say little of a turn.
const TELLING_SPREAD: f32 = 0.03;

/// Both inputs' motions from a frame to its neighbour.
pub struct TrackingStep {
    /// One that stands still has none.
    motions: GuidePair<Option<FrameMotion>>,
    is_one_picture: bool,
}

impl Shot<'_> {
    /// None if that input stands still.
    pub(super) fn motion(&self, frames: [f64; 2], side: Side, progress: Progress) -> Result<Option<FrameMotion>> {
        DirectedFlow::new(self, frames, side, None)?
            .map(|flow| flow.motion(Run::new(self.engine, progress)))
            .transpose()
    }

    pub fn step(&self, frames: [f64; 2], progress: Progress) -> Result<TrackingStep> {
        let motions = GuidePair::try_from_fn(|side| self.motion(frames, side, progress.nth(side as usize, 2)))?;
        Ok(TrackingStep { motions, is_one_picture: self.known_digest(frames[0])?.is_one_picture })
    }
}

/// Where one side's control points go.
pub(super) fn carried(kind: ShapeKind, places: &[DomainPoint], motion: Option<&FrameMotion>) -> Vec<DomainPoint> {
    let places: Vec<Vec2> = places.iter().map(|place| place.0).collect();
    let (at, area) = (|index: usize| places[index % places.len()], signed_area(&places));
    let inset = if kind.is_region() { INSET.min(0.2 * area.abs().sqrt()).copysign(area) } else { 0.0 };
    let moved = |index: usize| {
        let inward = (at(index + 1) - at(index + places.len() - 1)).perp().normalize_or_zero() * inset;
        // Its own travel follows from two places further in, so that a zoom or a turn is not lost.
        let travel =
            |motion: &FrameMotion| 2.0 * motion.travel(at(index) + inward) - motion.travel(at(index) + 2.0 * inward);
        DomainPoint(at(index) + motion.map_or(Vec2::ZERO, travel))
    };
    (0..places.len()).map(moved).collect()
}

impl TrackingStep {
    pub fn moves(&self, side: Side) -> bool {
        self.motions[side].is_some()
    }

    pub fn carry(&self, shape: &Shape<DomainPoint>) -> Shape<DomainPoint> {
        let places =
            GuidePair::from_fn(|side| carried(shape.style.kind, &shape.places[side], self.motions[side].as_ref()));
        let moved = Shape { style: shape.style.clone(), places };
        if self.is_one_picture { riding(std::slice::from_ref(shape), vec![moved]).remove(0) } else { moved }
    }
}

/// In one picture, a guide's goal is no feature to track. It keeps its offset from the guide's start, turned and
/// scaled as all the starts are from `before` to `after`.
pub(super) fn riding(before: &[Shape<DomainPoint>], mut after: Vec<Shape<DomainPoint>>) -> Vec<Shape<DomainPoint>> {
    let guides = before.iter().zip(&after).filter(|(shape, _)| shape.style.kind.has_pairs());
    let starts = guides.flat_map(|(before, after)| before.places.from.iter().zip(&after.places.from));
    let starts: Vec<(Vec2, Vec2, f32)> = starts.map(|(before, after)| (before.0, after.0 - before.0, 1.0)).collect();
    let overall = Similarity::fit(starts.iter().copied());
    let spread = starts.iter().map(|(place, ..)| place.distance(overall.center)).fold(0.0, f32::max);
    let turn = Vec2::X + overall.linear * (spread / TELLING_SPREAD).min(1.0);
    for (before, after) in before.iter().zip(&mut after).filter(|(shape, _)| shape.style.kind.has_pairs()) {
        let GuidePair { from, to } = &before.places;
        for (index, goal) in after.places.to.iter_mut().enumerate() {
            let start = index * from.len().saturating_sub(1) / to.len().saturating_sub(1).max(1);
            if let (Some(was), Some(is), Some(aim)) = (from.get(start), after.places.from.get(start), to.get(index)) {
                goal.0 = is.0 + turn.rotate(aim.0 - was.0);
            }
        }
    }
    after
}
