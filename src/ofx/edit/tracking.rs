//! The buttons that make control points follow the footage, as keyframes.

use glam::DVec2;

use crate::error::{Error, Result};
use crate::guide::{Shape, Side};
use crate::morph::{Engine, Shot, TrackingStep};
use crate::ofx::fetch::{Fetcher, HostFootage, HostPictures};
use crate::ofx::host::{CanonicalPoint, Layout};
use crate::ofx::node::{Drawing, End, Feedback, Node, PIXEL_PARTS, Parameters};
use crate::setup::Keyframe;

/// One control point, and its keyframes so far.
struct TrackedPoint {
    end: End,
    keys: Vec<Keyframe<DVec2>>,
}

impl TrackedPoint {
    fn key_at(&self, frame: f64) -> Option<Keyframe<DVec2>> {
        self.keys.iter().rfind(|key| key.frame == frame).copied()
    }

    fn set_key(&mut self, drawing: &mut Drawing, key: Keyframe<DVec2>) {
        self.keys.push(key);
        drawing.set_key(self.end, key);
    }
}

/// Keys a shape at the second frame with where it has gone from the first. The artist's own keyframes hold.
fn advance(
    parameters: Parameters,
    drawing: &mut Drawing,
    shape: &mut Shape<TrackedPoint>,
    layout: Layout,
    step: &TrackingStep,
    [now, next]: [f64; 2],
) {
    let starts = shape.map(|_, track| {
        track.key_at(now).map_or_else(|| parameters.place(drawing, track.end, now), |key| CanonicalPoint(key.value))
    });
    let carried = step.carry(&starts.map(|side, place| layout.own_to_domain(side, *place)));
    for side in Side::BOTH {
        for ((track, start), place) in
            shape.places[side].iter_mut().zip(&starts.places[side]).zip(&carried.places[side])
        {
            let (last, is_own) = (track.key_at(now), track.key_at(next).is_some_and(|key| !key.tracked));
            // A still keeps its animation. A repeated frame in a track is keyed like any other.
            if is_own || !(step.moves(side) || last.is_some_and(|key| key.tracked)) {
                continue;
            }
            if last.is_none() {
                track.set_key(drawing, Keyframe { frame: now, value: start.0, tracked: false });
            }
            let value = (layout.domain_to_own(side, *place).0 * PIXEL_PARTS).round() / PIXEL_PARTS;
            track.set_key(drawing, Keyframe { frame: next, value, tracked: true });
        }
    }
}

/// The caller has opened an undo step.
pub fn start_following(parameters: Parameters, node: &Node) -> Result<()> {
    let mut drawing = node.drawing()?.clone();
    let ends = drawing.shapes.iter().flat_map(|drawn| drawn.all_ends());
    let unkeyed: Vec<End> = ends.filter(|end| parameters.key_frames(&drawing, *end).is_empty()).collect();
    unkeyed.into_iter().for_each(|end| drawing.key_here(end));
    parameters.write_drawing(&mut drawing);
    Ok(())
}

/// `direction` is 1 or −1. What was tracked before a failure or a cancel stays.
pub fn run(
    parameters: Parameters,
    node: &Node,
    fetcher: Option<Fetcher>,
    feedback: Feedback,
    selected: Option<End>,
    direction: f64,
) -> Result<()> {
    let refusal = |cause: &str| Error::Invalid(cause.to_owned());
    let fetcher =
        fetcher.ok_or_else(|| refusal("this host gives no pictures to a button: switch Follow Footage on instead"))?;
    let frames = node
        .wiring
        .moving_frames(fetcher.clips)
        .ok_or_else(|| refusal("there is no moving clip to track in, or the host gives no other frames"))?;
    let mut drawing = node.drawing()?.clone();
    let mut shapes: Vec<Shape<TrackedPoint>> = parameters
        .keyframes(&drawing)
        .iter()
        .map(|shape| shape.map(|_, (end, keys)| TrackedPoint { end: *end, keys: keys.clone() }))
        .collect();
    let is_selected = |track: &TrackedPoint| selected.is_some_and(|end| end.slot == track.end.slot);
    shapes.retain(|shape| {
        !node.tools.tracks_selected || shape.places.from.iter().chain(&shape.places.to).any(is_selected)
    });
    if shapes.is_empty() {
        return Err(refusal("there is nothing to track: place or select a point first"));
    }
    let (engine, start) = (&*Engine::shared()?, node.time.round());
    let layout = HostPictures::fetch(fetcher, engine, &node.wiring)?.layout;
    let steps =
        (0..node.tools.track_length).map(|index| [index, index + 1].map(|gone| start + direction * f64::from(gone)));
    let steps: Vec<[f64; 2]> = steps.take_while(|[_, next]| frames.contains(next)).collect();

    let footage = HostFootage::new(engine, fetcher, parameters, frames);
    let shot = Shot::new(engine, &footage, None);
    let mut has_moved = steps.is_empty();
    let tracked = feedback.with_progress(Some(c"Halfway: tracking"), |progress| {
        steps.iter().enumerate().try_for_each(|(index, frames)| {
            let step = shot.step(*frames, progress.nth(index, steps.len()))?;
            has_moved |= Side::BOTH.into_iter().any(|side| step.moves(side));
            shapes.iter_mut().for_each(|shape| advance(parameters, &mut drawing, shape, layout, &step, *frames));
            Ok(())
        })
    });
    parameters.commit(c"Track", &mut drawing);
    match tracked {
        Ok(()) if !has_moved => Err(refusal("there is no moving clip to track in: these frames are all the same")),
        Err(Error::Aborted) => Ok(()),
        other => other,
    }
}
