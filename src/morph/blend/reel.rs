//! A blend's frames, each fetched once for all its pictures, and any two of them as a morph's footage.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::job::Blend;
use super::points::Feature;
use super::roster::Roster;
use crate::error::{Error, Result};
use crate::guide::{GuidePair, Shape};
use crate::morph::footage::look_at;
use crate::morph::{Engine, Footage, Visit};
use crate::settings::{Quality, Style};

/// Far more frames than lie between two anchors.
const REMEMBERED: usize = 256;

/// Takes one frame's blend.
pub type VisitBlend<'a> = &'a mut dyn FnMut(Blend) -> Result<()>;

/// A blend of the same inputs at any frame.
pub trait BlendFootage {
    /// The frames that all inputs have.
    fn frames(&self) -> RangeInclusive<f64>;

    /// Returns false, without a visit, if the frame cannot be had.
    fn visit(&self, frame: f64, visit: VisitBlend) -> Result<bool>;
}

pub struct BlendReel<'a> {
    pub engine: &'a Engine,
    pub footage: &'a dyn BlendFootage,
    /// In place of each frame's own.
    quality: Option<Quality>,
    /// Without their pixels.
    seen: RefCell<BTreeMap<u64, Option<Rc<Blend<'static>>>>>,
}

impl<'a> BlendReel<'a> {
    pub fn new(engine: &'a Engine, footage: &'a dyn BlendFootage, quality: Option<Quality>) -> Self {
        Self { engine, footage, quality, seen: RefCell::default() }
    }

    pub fn moves(&self) -> bool {
        self.footage.frames().start() < self.footage.frames().end()
    }

    /// It takes from every picture what its motion needs, or each of them would fetch all the others again.
    fn fetch(&self, frame: f64, visit: VisitBlend) -> Result<bool> {
        self.footage.visit(frame, &mut |mut blend| {
            blend.settings.quality = self.quality.unwrap_or(blend.settings.quality);
            Roster::new(self.engine, &blend)?;
            (0..blend.inputs.len())
                .try_for_each(|index| self.engine.with_stages(&blend.alone(index), None, look_at).map(drop))?;
            visit(blend)
        })
    }

    /// The frame without its pixels. None if it cannot be had.
    pub fn seen(&self, frame: f64) -> Result<Option<Rc<Blend<'static>>>> {
        if let Some(seen) = self.seen.borrow().get(&frame.to_bits()) {
            return Ok(seen.clone());
        }
        let mut seen = None;
        self.fetch(frame, &mut |blend| {
            seen = Some(Rc::new(blend.without_pixels()));
            Ok(())
        })?;
        let frames = &mut *self.seen.borrow_mut();
        if frames.len() > REMEMBERED {
            frames.clear();
        }
        frames.insert(frame.to_bits(), seen.clone());
        Ok(seen)
    }

    /// The pixels are fetched only if a stage wants them.
    pub fn visit(&self, frame: f64, visit: VisitBlend) -> Result<bool> {
        match self.seen(frame)?.map(|seen| visit(Blend::clone(&seen))) {
            None => Ok(false),
            Some(Err(Error::Invalid(_))) => self.fetch(frame, visit),
            Some(visited) => visited.map(|()| true),
        }
    }
}

/// One input as a morph into another, or into itself.
pub struct InputPair<'a> {
    pub reel: Rc<BlendReel<'a>>,
    pub inputs: [usize; 2],
    /// The points of the first that it has as its shapes.
    pub features: Vec<Feature>,
}

/// A point that lies on the first picture only.
pub fn lone_point<P>(place: Option<P>) -> Shape<P> {
    Shape { style: Style::default(), places: GuidePair { from: place.into_iter().collect(), to: Vec::new() } }
}

impl Footage for InputPair<'_> {
    fn frames(&self) -> RangeInclusive<f64> {
        self.reel.footage.frames()
    }

    fn visit(&self, frame: f64, visit: Visit) -> Result<bool> {
        self.reel.visit(frame, &mut |blend| {
            let (mut morph, points) = (blend.morph(self.inputs), &blend.inputs[self.inputs[0]].points);
            morph.shapes = self.features.iter().map(|feature| lone_point(points.get(feature).copied())).collect();
            visit(morph, None)
        })
    }
}
