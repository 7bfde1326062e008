//! Moving footage (section 8 of Liao et al. 2016).
//!
//! The match is solved at anchor frames and carried between them by each input's own motion. So it does not shimmer,
//! and a frame depends only on the frames from the anchor before it to the one after.

mod carried;
mod carry;
mod digest;
mod flow;
mod tracking;

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::sync::Arc;

pub use tracking::Step;

use self::carried::Carried;
use self::digest::Digest;
use super::engine::Engine;
use super::given::GivenFields;
use super::job::Morph;
use super::stage::{Keyed, PlateLoader, Run};
use super::stages::Stages;
use crate::error::{Error, Result};
use crate::guide::{GuidePair, Side};
use crate::progress::Progress;
use crate::settings::{Quality, Settings, Warp};

/// Takes one frame's morph, and the loader for its pictures unless they are in main memory.
pub type Visit<'a> = &'a mut dyn FnMut(Morph, Option<PlateLoader>) -> Result<()>;

/// A morph at any frame.
pub trait Footage {
    /// The frames that both inputs have.
    fn frames(&self) -> RangeInclusive<f64>;

    /// Returns false, without a visit, if the frame cannot be had.
    fn visit(&self, frame: f64, visit: Visit) -> Result<bool>;
}

/// The anchors before and after a frame. None if the frame is to be solved on its own.
pub fn anchors_around(frame: f64, frames: &RangeInclusive<f64>, settings: &Settings) -> Option<[f64; 2]> {
    let spacing = settings.solve_every.round();
    let before = ((frame - 1.0) / spacing).floor() * spacing + 1.0;
    let anchors = [before.max(*frames.start()), (before + spacing).min(*frames.end())];
    // The other warps are as steady as their guides, and a cut's flow has more detail than carrying would keep.
    let is_automatic = settings.warp == Warp::Halfway && !settings.is_cut();
    (is_automatic && settings.needs_match() && anchors[0] < frame && frame < anchors[1]).then_some(anchors)
}

/// The frames from one to another: the whole ones between, and both ends.
fn way(start: f64, end: f64) -> Vec<f64> {
    let (low, high) = (start.min(end), start.max(end));
    let between = (low.floor() as i64 + 1..high.ceil() as i64).map(|frame| frame as f64);
    let mut frames: Vec<f64> = [low].into_iter().chain(between).chain([high]).collect();
    frames.sort_by(|first, second| (first - start).abs().total_cmp(&(second - start).abs()));
    frames
}

/// Footage on an engine. It takes the footage not to change while it lives.
pub struct Shot<'a> {
    engine: &'a Engine,
    footage: &'a dyn Footage,
    /// In place of each frame's own.
    quality: Option<Quality>,
    digests: RefCell<BTreeMap<u64, Option<Rc<Digest>>>>,
    /// The cache's clock at the end of each recent frame.
    clocks: RefCell<VecDeque<u64>>,
}

impl<'a> Shot<'a> {
    /// Far more than lie between two anchors.
    const REMEMBERED: usize = 256;

    pub fn new(engine: &'a Engine, footage: &'a dyn Footage, quality: Option<Quality>) -> Self {
        Self { engine, footage, quality, digests: RefCell::default(), clocks: RefCell::default() }
    }

    /// For a run through the frames in order, after each. It forgets what none since the last anchor has used, so
    /// that memory does not grow with the run.
    pub fn move_on(&self, settings: &Settings) {
        let clocks = &mut *self.clocks.borrow_mut();
        clocks.push_back(self.engine.cache.clock());
        if clocks.len() > settings.solve_every as usize + 1 {
            clocks.pop_front().into_iter().for_each(|clock| self.engine.cache.forget_unused_since(clock));
        }
    }

    fn try_stages<T>(&self, frame: f64, mut work: impl FnMut(&Stages) -> Result<T>) -> Result<Option<T>> {
        let mut result = None;
        self.footage.visit(frame, &mut |mut morph, loader| {
            morph.settings.quality = self.quality.unwrap_or(morph.settings.quality);
            let loaded = |stages: &Stages| work(&stages.loading_with(loader));
            self.engine.with_stages(&morph, loaded).map(|made| result = Some(made))
        })?;
        Ok(result)
    }

    fn stages<T>(&self, frame: f64, work: impl FnMut(&Stages) -> Result<T>) -> Result<T> {
        self.try_stages(frame, work)?.ok_or_else(|| missing(frame))
    }

    /// None if the frame cannot be had.
    fn digest(&self, frame: f64) -> Result<Option<Rc<Digest>>> {
        if let Some(digest) = self.digests.borrow().get(&frame.to_bits()) {
            return Ok(digest.clone());
        }
        let digest = self.try_stages(frame, |stages| Ok(Rc::new(Digest::new(stages))))?;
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

    /// The fields of a frame between two anchors. None if it is to be solved on its own: as a still, or because the
    /// frames around it are missing or have another size or other layers.
    pub fn fields_at(&self, frame: f64, settings: &Settings, progress: Progress) -> Result<Option<Arc<GivenFields>>> {
        let Some(anchors @ [before, after]) = anchors_around(frame, &self.footage.frames(), settings) else {
            return Ok(None);
        };
        let (Some(own), Some(first), Some(last)) = (self.digest(frame)?, self.digest(before)?, self.digest(after)?)
        else {
            return Ok(None);
        };
        let moves = |side: Side| [&first, &last].iter().any(|end| end.picture(side, None) != own.picture(side, None));
        let moving = GuidePair::from_fn(moves);
        let frames = if moving.from || moving.to { way(before, after) } else { return Ok(None) };
        let digests = frames.iter().map(|frame| self.digest(*frame)).collect::<Result<Option<Vec<Rc<Digest>>>>>()?;
        let is_alike = |digest: &Rc<Digest>| digest.canvas == own.canvas && digest.layers == own.layers;
        if !digests.is_some_and(|digests| digests.iter().all(is_alike)) {
            return Ok(None);
        }
        Keyed::new(Carried::new(self, frame, anchors, moving)?).get(Run::new(self.engine, progress)).map(Some)
    }
}

fn missing(frame: f64) -> Error {
    Error::Invalid(format!("there is no picture at frame {frame}"))
}
