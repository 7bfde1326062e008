//! The node's morph at other frames, for carrying the match through moving clips.

use std::cell::{Cell, RefCell};
use std::ops::RangeInclusive;

use super::images::{Delivery, Fetcher};
use super::pictures::{Pictures, morph_of};
use super::textures::with_textured_morph;
use crate::error::{Error, Result};
use crate::morph::{self, Engine, Footage, Morph, Visit};
use crate::ofx::binding::Clips;
use crate::ofx::node::{Node, Parameters, Recollection, Seen, SeenFrames};

/// The anchors between which a render reads every frame of the live clips.
pub fn anchors(node: &Node, clips: Clips) -> Option<[f64; 2]> {
    let is_solved = !node.saved_match.is_loaded && node.unwarped_input().is_none();
    morph::anchors_around(node.time, &node.wiring.moving_frames(clips)?, &node.settings).ok().filter(|_| is_solved)
}

/// The frame that is being rendered.
struct InHand<'a> {
    time: f64,
    pictures: &'a Pictures<'a>,
    recollection: &'a Recollection,
    /// Whether what was seen by earlier renders has yet to be borne out.
    is_unproven: Cell<bool>,
}

pub struct HostFootage<'a> {
    engine: &'a Engine,
    fetcher: Fetcher<'a>,
    parameters: Parameters<'a>,
    frames: RangeInclusive<f64>,
    seen: RefCell<SeenFrames>,
    in_hand: Option<InHand<'a>>,
    /// Set when a frame turns out other than it was taken to be. The work so far must then be done again.
    was_misled: Cell<bool>,
}

impl<'a> HostFootage<'a> {
    /// It goes by nothing that was seen before.
    pub fn new(
        engine: &'a Engine,
        fetcher: Fetcher<'a>,
        parameters: Parameters<'a>,
        frames: RangeInclusive<f64>,
    ) -> Self {
        Self {
            engine,
            fetcher,
            parameters,
            frames,
            seen: RefCell::default(),
            in_hand: None,
            was_misled: Cell::new(false),
        }
    }

    /// For a render of `node`, which has its own `pictures`, and may go by what was `seen`.
    pub fn around(
        self,
        node: &Node,
        pictures: &'a Pictures<'a>,
        recollection: &'a Recollection,
        mut seen: SeenFrames,
    ) -> Result<Self> {
        let mut is_proven = false;
        if seen.nearest_to(node.time).is_some() {
            let own = self.show(pictures, node, &mut |_, _| Ok(()))?;
            is_proven = match seen.get(node) {
                Some(earlier) if earlier != own => {
                    seen = recollection.forget();
                    true
                }
                Some(_) => true,
                None => own.is_some_and(|own| seen.are_all(&own)),
            };
        }
        let in_hand = InHand { time: node.time, pictures, recollection, is_unproven: Cell::new(!is_proven) };
        Ok(Self { seen: RefCell::new(seen), in_hand: Some(in_hand), ..self })
    }

    /// Runs `work`, and again if a picture has changed under it.
    pub fn settled<T>(&self, work: impl Fn() -> Result<T>) -> Result<T> {
        let first = work();
        if self.was_misled.get() { work() } else { first }
    }

    fn forget(&self) {
        self.seen.replace(self.in_hand.as_ref().map(|own| own.recollection.forget()).unwrap_or_default());
    }

    fn node(&self, frame: f64) -> Node {
        let mut node = self.parameters.node(frame);
        // The effect mask has no say in a match.
        node.wiring.mask = None;
        node
    }

    /// None, without a visit, if the pictures cannot stand for their frame.
    fn show(&self, pictures: &Pictures, node: &Node, visit: Visit) -> Result<Option<Seen>> {
        let (gpu, mut seen) = (&self.engine.gpu, None);
        let visit: Visit = &mut |morph, loader| {
            seen = Some(Seen::new(pictures.layout, &morph));
            visit(morph, loader)
        };
        match self.fetcher.delivery {
            _ if !pictures.is_whole || pictures.is_thumbnail => {}
            Delivery::Textures(context) => context.run(gpu, |passes| {
                with_textured_morph(gpu, &RefCell::new(passes), pictures, node, None, |morph, _, download| {
                    visit(morph, Some(download))
                })
            })?,
            _ => visit(pictures.morph(node)?, None)?,
        }
        Ok(seen)
    }

    fn fetch(&self, node: &Node, visit: Visit) -> Result<Option<Seen>> {
        if let Some(own) = self.in_hand.as_ref().filter(|own| own.time == node.time) {
            return self.show(own.pictures, node, visit);
        }
        match Pictures::fetch(self.fetcher, self.engine, &node.wiring) {
            Ok(pictures) if pictures.is_whole => self.show(&pictures, node, visit),
            // A transition's clips may end where it does.
            Ok(_) | Err(Error::Invalid(_)) if !self.fetcher.reporter.is_aborted() => Ok(None),
            other => Err(other.err().unwrap_or(Error::Aborted)),
        }
    }

    /// A frame that is new says nothing of the old ones, so the nearest of those is fetched to see that it still holds.
    fn prove(&self) -> Result<()> {
        let unproven = self.in_hand.as_ref().filter(|own| own.is_unproven.replace(false));
        let Some(witness) = unproven.and_then(|own| self.seen.borrow().nearest_to(own.time)) else { return Ok(()) };
        let node = self.node(witness);
        let now = self.fetch(&node, &mut |_, _| Ok(()))?;
        if self.seen.borrow().get(&node) != Some(now) {
            self.forget();
        }
        Ok(())
    }
}

impl Footage for HostFootage<'_> {
    fn frames(&self) -> RangeInclusive<f64> {
        self.frames.clone()
    }

    fn visit(&self, frame: f64, visit: Visit) -> Result<bool> {
        self.prove()?;
        let node = self.node(frame);
        let earlier = self.seen.borrow().get(&node);
        match earlier.clone() {
            Some(None) => return Ok(false),
            Some(Some(Seen { layout, sources, mattes })) => {
                match visit(Morph { mattes, ..morph_of(layout, sources, &node)? }, None) {
                    // A stage wants the pixels.
                    Err(Error::Invalid(_)) => {}
                    visited => return visited.map(|()| true),
                }
            }
            None => {}
        }
        // Pictures that differ at every fetch would never settle, so they are taken as they come the second time.
        let may_mislead = self.in_hand.is_some() && !self.was_misled.get();
        let expected = earlier.flatten().filter(|_| may_mislead);
        let seen = self.fetch(&node, &mut |morph, loader| {
            if expected.as_ref().is_some_and(|expected| *expected != Seen::new(expected.layout, &morph)) {
                self.was_misled.set(true);
                self.forget();
                return Err(Error::Aborted);
            }
            visit(morph, loader)
        })?;
        self.seen.borrow().insert(&node, seen.clone());
        Ok(seen.is_some())
    }
}
