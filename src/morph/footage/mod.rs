//! Moving footage (section 8 of Liao et al. 2016).
//!
//! The match is solved at anchor frames and carried between them by each input's own motion. So it does not shimmer,
//! and a frame depends only on the frames from the anchor before it to the one after.

mod anchors;
mod carried;
mod carry;
mod digest;
mod fields;
mod flow;
mod follow;
mod glance;
mod mattes;
mod onward;
mod playback;
mod ride;
mod sets;
mod track;
mod tracking;

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, VecDeque};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

pub use anchors::{Alone, ENDLESS, anchors_around, ends_of, reach_of_subject};
pub(super) use follow::Followed;
pub use follow::{FollowedPlaces, keys_around};
pub use onward::LONGEST_FREEZE;
pub use playback::{Need, Playback, Surroundings};
pub use tracking::TrackingStep;

use self::anchors::way;
pub(super) use self::carried::{Carried, FrameMatch};
pub(super) use self::carry::{Arrived, between, misses};
use self::digest::Digest;
use self::fields::CarriedFields;
use self::mattes::{AnchorFrame, Opening};
pub(super) use self::mattes::{Between, FollowedSubject};
pub(super) use self::ride::Ride;
use super::engine::Engine;
use super::given::GivenFields;
use super::job::Morph;
use super::plan::Decision;
use super::stage::{Keyed, PlateLoader, Run};
use super::stages::Stages;
use super::trail::Trail;
use crate::error::{Error, Result};
use crate::guide::{GuidePair, Side};
use crate::progress::Progress;
use crate::settings::{Quality, Settings, Subject, View};

/// Takes one frame's morph, and the loader for its pictures unless they are in main memory.
pub type Visit<'a> = &'a mut dyn FnMut(Morph, Option<PlateLoader>) -> Result<()>;

/// A morph at any frame.
pub trait Footage {
    /// The frames that both inputs have.
    fn frames(&self) -> RangeInclusive<f64>;

    /// Returns false, without a visit, if the frame cannot be had.
    fn visit(&self, frame: f64, visit: Visit) -> Result<bool>;

    /// The file that stands in for a frame's solve, if its match is loaded.
    fn saved_field(&self, _frame: f64) -> Option<PathBuf> {
        None
    }
}

impl<F: Footage + ?Sized> Footage for &F {
    fn frames(&self) -> RangeInclusive<f64> {
        F::frames(self)
    }

    fn visit(&self, frame: f64, visit: Visit) -> Result<bool> {
        F::visit(self, frame, visit)
    }

    fn saved_field(&self, frame: f64) -> Option<PathBuf> {
        F::saved_field(self, frame)
    }
}

/// A frame's fields, carried from the anchors around it.
pub type Carry = std::result::Result<Arc<GivenFields>, Alone>;

const STILL: GuidePair<bool> = GuidePair { from: false, to: false };

/// Takes what a shot needs of a frame while its pictures are here, so that they need not be fetched again for their flow.
pub(super) fn look_at(stages: &Stages) -> Result<Digest> {
    for (side, layer) in
        Side::BOTH.into_iter().flat_map(|side| stages.stack().into_iter().map(move |layer| (side, layer)))
    {
        flow::reduced(stages, side, Some(layer))?;
    }
    Ok(Digest::new(stages, GuidePair::try_from_fn(|side| flow::glance(stages, side))?))
}

/// The anchors before and after a frame, and which inputs move between them.
type Span = ([f64; 2], GuidePair<bool>);

/// Footage on an engine. It takes the footage not to change while it lives.
pub struct Shot<'a> {
    engine: &'a Engine,
    footage: Rc<dyn Footage + 'a>,
    /// In place of each frame's own.
    quality: Option<Quality>,
    digests: RefCell<BTreeMap<u64, Option<Rc<Digest>>>>,
    opening: OnceCell<Opening>,
    /// The latest, by their frames.
    anchors: RefCell<VecDeque<(f64, Option<Rc<AnchorFrame>>)>>,
    trail: Trail,
}

impl<'a> Shot<'a> {
    /// Far more than lie between two anchors.
    const REMEMBERED: usize = 256;

    pub fn new(engine: &'a Engine, footage: &'a dyn Footage, quality: Option<Quality>) -> Self {
        Self::of_shared(engine, Rc::new(footage), quality)
    }

    pub(super) fn of_shared(engine: &'a Engine, footage: Rc<dyn Footage + 'a>, quality: Option<Quality>) -> Self {
        let (digests, opening, anchors, trail) = Default::default();
        Self { engine, footage, quality, digests, opening, anchors, trail }
    }

    /// For a run through the frames in order, after each. It forgets what none since the last anchor has used, so
    /// that memory does not grow with the run.
    pub fn move_on(&self, settings: &Settings) {
        self.trail.move_on(self.engine, settings);
    }

    /// Without a `decision`, the frame has no solid subject.
    fn try_stages<T>(
        &self,
        frame: f64,
        decision: Option<&Decision>,
        mut work: impl FnMut(&Stages) -> Result<T>,
    ) -> Result<Option<T>> {
        let mut result = None;
        self.footage.visit(frame, &mut |mut morph, loader| {
            let settings = &mut morph.settings;
            (settings.quality, morph.decision) = (self.quality.unwrap_or(settings.quality), decision.cloned());
            if decision.is_none() {
                settings.subject = Subject::Off;
                settings.view = if settings.view == View::Subject { View::Morph } else { settings.view };
            }
            self.engine.with_stages(&morph, loader, &mut work).map(|made| result = Some(made))
        })?;
        Ok(result)
    }

    fn decided_stages<T>(
        &self,
        frame: f64,
        decision: Option<&Decision>,
        work: impl FnMut(&Stages) -> Result<T>,
    ) -> Result<T> {
        self.try_stages(frame, decision, work)?.ok_or_else(|| missing(frame))
    }

    fn stages<T>(&self, frame: f64, work: impl FnMut(&Stages) -> Result<T>) -> Result<T> {
        self.decided_stages(frame, None, work)
    }

    /// None if the frame cannot be had.
    fn digest(&self, frame: f64) -> Result<Option<Rc<Digest>>> {
        if let Some(digest) = self.digests.borrow().get(&frame.to_bits()) {
            return Ok(digest.clone());
        }
        let digest = self.try_stages(frame, None, look_at)?.map(Rc::new);
        let digests = &mut *self.digests.borrow_mut();
        if digests.len() > Self::REMEMBERED {
            digests.clear();
        }
        digests.insert(frame.to_bits(), digest.clone());
        Ok(digest)
    }

    fn known_digest(&self, frame: f64) -> Result<Rc<Digest>> {
        self.digest(frame)?.ok_or_else(|| missing(frame))
    }

    /// The furthest frame on the way to an anchor up to which all can be had and are like the first, or else why not
    /// even the next is.
    fn reach(&self, frame: f64, anchor: f64) -> Result<std::result::Result<f64, Alone>> {
        let (mut last, mut reached) = (self.known_digest(frame)?, None);
        for next in way(frame, anchor).into_iter().skip(1) {
            match self.digest(next)? {
                Some(digest) if digest.canvas != last.canvas || digest.layers != last.layers => {
                    return Ok(reached.ok_or(Alone::UnlikeNeighbours));
                }
                Some(digest) if Side::BOTH.iter().any(|side| digest.breaks_from(&last, *side)) => {
                    return Ok(reached.ok_or(Alone::Break));
                }
                Some(digest) => (last, reached) = (digest, Some(next)),
                None => break,
            }
        }
        Ok(reached.ok_or(Alone::NoNeighbours))
    }

    /// Which inputs differ between a frame and either of two others. None if one cannot be had.
    fn moving(&self, frame: f64, [before, after]: [f64; 2]) -> Result<Option<GuidePair<bool>>> {
        let (own, ends) = (self.known_digest(frame)?, self.digest(before)?.zip(self.digest(after)?));
        let moves =
            |ends: [&Digest; 2], side: Side| ends.iter().any(|end| end.picture(side, None) != own.picture(side, None));
        Ok(ends.map(|(first, last)| GuidePair::from_fn(|side| moves([&first, &last], side))))
    }

    /// Whether both pictures are the same at these two other frames. The second is not fetched if the first differs.
    fn is_same_at(&self, frame: f64, others: [f64; 2]) -> Result<bool> {
        let is_same = |other: f64| self.moving(frame, [other; 2]).map(|moving| moving == Some(STILL));
        Ok(is_same(others[0])? && is_same(others[1])?)
    }

    /// Where frames are missing, break off, or change their size or their layers, the last one before that is an anchor too.
    pub(super) fn span_at(&self, frame: f64, settings: &Settings) -> Result<std::result::Result<Span, Alone>> {
        let frames = self.footage.frames();
        let usual = match anchors_around(frame, &frames, settings) {
            Ok(_) if self.digest(frame)?.is_none() => return Ok(Err(Alone::NoNeighbours)),
            // A still that has been given a duration shows at its ends, which are the same two frames all along.
            Ok(_) if ends_of(&frames).map_or(Ok(false), |ends| self.is_same_at(frame, ends))? => {
                return Ok(Err(Alone::Still));
            }
            Ok(anchors) if self.is_same_at(frame, anchors)? => return Ok(Err(Alone::Still)),
            Ok(anchors) => anchors,
            Err(alone) => return Ok(Err(alone)),
        };
        let anchors = match (self.reach(frame, usual[0])?, self.reach(frame, usual[1])?) {
            (Ok(before), Ok(after)) => [before, after],
            (Err(alone), Err(_)) => return Ok(Err(alone)),
            _ => return Ok(Err(Alone::Anchor)),
        };
        let moving = self.moving(frame, anchors)?.filter(|moving| *moving != STILL);
        Ok(moving.map(|moving| (anchors, moving)).ok_or(Alone::Still))
    }

    /// Whether either picture changes: between the ends of the footage, or without those around this frame.
    fn moves_at(&self, frame: f64) -> Result<bool> {
        let others = match ends_of(&self.footage.frames()) {
            Some([first, last]) if first >= last => return Ok(false),
            Some(ends) => ends,
            None => [frame - 1.0, frame + 1.0],
        };
        let differs =
            |other: f64| Ok::<_, Error>(self.moving(frame, [other; 2])?.is_some_and(|moving| moving != STILL));
        Ok(self.digest(frame)?.is_some() && (differs(others[0])? || differs(others[1])?))
    }

    fn fields_at(
        &self,
        frame: f64,
        settings: &Settings,
        subject: Option<&Between>,
        progress: Progress,
    ) -> Result<Carry> {
        let (anchors, moving) = match (self.span_at(frame, settings)?, subject) {
            (Err(alone), _) => return Ok(Err(alone)),
            (_, Some(Between { decision: Decision::Ink, .. })) => return Ok(Err(Alone::Ink)),
            (Ok((anchors, _)), Some(own)) if own.anchors[0].frame != anchors[0] => {
                return Ok(Err(Alone::UnlikeNeighbours));
            }
            (Ok(span), _) => span,
        };
        let carried = CarriedFields::new(self, frame, anchors, moving, subject)?;
        Keyed::new(carried).get(Run::new(self.engine, progress)).map(Ok)
    }
}

pub(super) fn missing(frame: f64) -> Error {
    Error::Invalid(format!("there is no picture at frame {frame}"))
}
