//! What a node's pictures hashed to at other frames, so that a render need not fetch them all again.
//!
//! Nuke and MLT give no notice of a change upstream, and no usable image identifier. So all is forgotten as soon as
//! anything hints at one: a picture that differs, a render that is asked for twice, or a jump to another part of the
//! shot.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use super::blend_node::BlendNode;
use super::blend_points::BlendPoints;
use super::clips::ClipFrame;
use super::snapshot::Node;
use super::wiring::Wiring;
use crate::guide::Shape;
use crate::morph::blend::{Blend, BlendInput, Weights};
use crate::morph::{Matte, Morph, Source};
use crate::ofx::host::{CanonicalPoint, Layout};
use crate::panics::lock;
use crate::settings::Settings;

const MOST_FRAMES: usize = 4096;

/// One frame's pictures, without their pixels.
#[derive(Clone)]
pub struct Seen {
    pub layout: Layout,
    pub sources: Vec<Source<'static>>,
    pub mattes: Vec<Option<Source<'static>>>,
}

impl Seen {
    pub fn new(layout: Layout, morph: &Morph) -> Self {
        let mut mattes = morph.mattes.each_ref().map(|matte| matte.as_ref().map(Source::without_pixels));
        // The effect mask has no say in a match.
        mattes[Matte::Effect as usize] = None;
        Self { layout, sources: morph.sources.iter().map(Source::without_pixels).collect(), mattes: mattes.into() }
    }

    /// Its mattes are the pictures' masks.
    pub fn of_blend(layout: Layout, blend: &Blend) -> Self {
        let input =
            |input: &BlendInput| (input.source.without_pixels(), input.mask.as_ref().map(Source::without_pixels));
        let (sources, mattes) = blend.inputs.iter().map(input).unzip();
        Self { layout, sources, mattes }
    }
}

impl PartialEq for Seen {
    fn eq(&self, other: &Self) -> bool {
        let all = |seen: &Self| (seen.layout.bounds, seen.sources.clone(), seen.mattes.clone());
        all(self) == all(other)
    }
}

/// The frames of the clips that were asked for, and what they gave. None if they could not be had.
type RecalledFrame = (Vec<ClipFrame>, Option<Seen>);

/// The frames that have been seen since all was last forgotten.
#[derive(Clone, Default)]
pub struct SeenFrames(Arc<Mutex<BTreeMap<u64, RecalledFrame>>>);

fn asked_for(wiring: &Wiring) -> Vec<ClipFrame> {
    wiring.pictures.iter().copied().chain(wiring.mattes.iter().map(|(_, frame)| *frame)).collect()
}

impl SeenFrames {
    /// None if the frame is new.
    pub fn get(&self, wiring: &Wiring) -> Option<Option<Seen>> {
        let (clips, seen) = lock(&self.0).get(&wiring.time.to_bits()).cloned()?;
        (clips == asked_for(wiring)).then_some(seen)
    }

    pub fn insert(&self, wiring: &Wiring, seen: Option<Seen>) {
        let frames = &mut *lock(&self.0);
        if frames.len() >= MOST_FRAMES {
            frames.clear();
        }
        frames.insert(wiring.time.to_bits(), (asked_for(wiring), seen));
    }

    /// Whether there are pictures, and all are these: a still.
    pub fn are_all(&self, seen: &Seen) -> bool {
        let frames = lock(&self.0);
        let mut others = frames.values().filter_map(|(_, other)| other.as_ref()).peekable();
        others.peek().is_some() && others.all(|other| other == seen)
    }

    pub fn nearest_to(&self, time: f64) -> Option<f64> {
        let frames = lock(&self.0);
        let times = frames.iter().map(|(bits, (_, seen))| (seen.is_none(), f64::from_bits(*bits)));
        let cost = |(is_missing, other): &(bool, f64)| (*is_missing, (other - time).abs().to_bits());
        times.min_by_key(cost).map(|(_, time)| time)
    }
}

/// All of the node's own that a host would render again for.
#[derive(PartialEq)]
struct Cause {
    time: f64,
    settings: Settings,
    edits: Edits,
    is_draft: bool,
}

#[derive(PartialEq)]
enum Edits {
    Morph(Vec<Shape<CanonicalPoint>>),
    Blend(Vec<Weights>, BlendPoints, Option<usize>),
}

#[derive(Default)]
struct Recalled {
    frames: SeenFrames,
    /// Of the last render, with the windows that have been rendered for it.
    last: Option<(Cause, Vec<Option<[i32; 4]>>)>,
}

#[derive(Default)]
pub struct Recollection(Mutex<Recalled>);

impl Recollection {
    /// Renders that are under way keep what they had, and add nothing to the new start.
    pub fn forget(&self) -> SeenFrames {
        let state = &mut *lock(&self.0);
        state.frames = SeenFrames::default();
        state.frames.clone()
    }

    /// What a render of this window may go by, if its own pictures bear that out.
    pub fn for_render(&self, node: &Node, window: Option<[i32; 4]>, is_draft: bool) -> SeenFrames {
        let shapes = node.drawing().map(|drawing| drawing.placed_shapes().into_iter().collect()).unwrap_or_default();
        let edits = Edits::Morph(shapes);
        self.for_cause(Cause { time: node.time, settings: node.settings.clone(), edits, is_draft }, window)
    }

    pub fn for_blend(&self, node: &BlendNode, window: Option<[i32; 4]>, is_draft: bool) -> SeenFrames {
        let edits = Edits::Blend(node.weights.clone(), node.points.clone(), node.shown);
        self.for_cause(Cause { time: node.time, settings: node.settings.clone(), edits, is_draft }, window)
    }

    fn for_cause(&self, cause: Cause, window: Option<[i32; 4]>) -> SeenFrames {
        let state = &mut *lock(&self.0);
        let has_jumped = |(last, _): &(Cause, _)| (last.time - cause.time).abs() > cause.settings.solve_every;
        let mut is_doubtful = state.last.as_ref().is_some_and(has_jumped);
        match &mut state.last {
            Some((last, windows)) if *last == cause && !windows.contains(&window) => windows.push(window),
            last => {
                is_doubtful |=
                    last.replace((cause, vec![window])).zip(last.as_ref()).is_some_and(|(old, new)| old.0 == new.0)
            }
        }
        if is_doubtful {
            state.frames = SeenFrames::default();
        }
        state.frames.clone()
    }
}
