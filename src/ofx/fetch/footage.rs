//! The node's morph at other frames, for carrying the match through moving clips.

use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::images::{Delivery, Fetcher};
use super::pictures::{HostPictures, morph_of};
use super::textures::with_textured_morph;
use super::watch::Watch;
use crate::error::{Error, Result};
use crate::morph::{self, Engine, Footage, Morph, Visit};
use crate::ofx::binding::HostClips;
use crate::ofx::node::{Node, Parameters, Recollection, Seen, SeenFrames};

/// The anchors between which a render reads every frame of the live clips.
pub fn anchors(node: &Node, clips: HostClips) -> Option<[f64; 2]> {
    let is_solved = !node.saved_match.is_loaded && node.unwarped_input().is_none();
    morph::anchors_around(node.time, &node.wiring.moving_frames(clips)?, &node.settings).ok().filter(|_| is_solved)
}

pub struct HostFootage<'a> {
    engine: &'a Engine,
    fetcher: Fetcher<'a>,
    parameters: Parameters<'a>,
    frames: RangeInclusive<f64>,
    watch: Watch<'a>,
    /// The frame that is being rendered.
    in_hand: Option<(f64, &'a HostPictures<'a>)>,
}

impl<'a> HostFootage<'a> {
    /// It goes by nothing that was seen before.
    pub fn new(
        engine: &'a Engine,
        fetcher: Fetcher<'a>,
        parameters: Parameters<'a>,
        frames: RangeInclusive<f64>,
    ) -> Self {
        Self { engine, fetcher, parameters, frames, watch: Watch::default(), in_hand: None }
    }

    /// For a render of `node`, which has its own `pictures`, and may go by what was `seen`.
    pub fn around(
        self,
        node: &Node,
        pictures: &'a HostPictures<'a>,
        recollection: &'a Recollection,
        seen: SeenFrames,
    ) -> Result<Self> {
        let watch = Watch::around(&node.wiring, || self.show(pictures, node, &mut |_, _| Ok(())), recollection, seen)?;
        Ok(Self { watch, in_hand: Some((node.time, pictures)), ..self })
    }

    /// Runs `work`, and again if a picture has changed under it.
    pub fn settled<T>(&self, work: impl Fn() -> Result<T>) -> Result<T> {
        self.watch.settled(work)
    }

    fn node(&self, frame: f64) -> Node {
        let mut node = self.parameters.node(frame);
        // The effect mask has no say in a match.
        node.wiring.mask = None;
        node
    }

    /// None, without a visit, if the pictures cannot stand for their frame.
    fn show(&self, pictures: &HostPictures, node: &Node, visit: Visit) -> Result<Option<Seen>> {
        let (gpu, mut seen) = (&self.engine.gpu, None);
        let visit: Visit = &mut |morph, loader| {
            seen = Some(Seen::new(pictures.layout, &morph));
            visit(morph, loader)
        };
        match self.fetcher.delivery {
            _ if !pictures.is_whole || pictures.is_thumbnail => {}
            Delivery::Textures(context) => context.run(gpu, |passes| {
                with_textured_morph(self.engine, &RefCell::new(passes), pictures, node, None, |morph, _, download| {
                    visit(morph, Some(download))
                })
            })?,
            _ => visit(pictures.morph(node)?, None)?,
        }
        Ok(seen)
    }

    fn fetch(&self, node: &Node, visit: Visit) -> Result<Option<Seen>> {
        if let Some((_, pictures)) = self.in_hand.filter(|(time, _)| *time == node.time) {
            return self.show(pictures, node, visit);
        }
        match HostPictures::fetch(self.fetcher, self.engine, &node.wiring) {
            Ok(pictures) if pictures.is_whole => self.show(&pictures, node, visit),
            // A transition's clips may end where it does.
            Ok(_) | Err(Error::Invalid(_)) if !self.fetcher.reporter.is_aborted() => Ok(None),
            other => Err(other.err().unwrap_or(Error::Aborted)),
        }
    }
}

impl Footage for HostFootage<'_> {
    fn frames(&self) -> RangeInclusive<f64> {
        self.frames.clone()
    }

    fn visit(&self, frame: f64, visit: Visit) -> Result<bool> {
        self.watch.prove(|witness| {
            let node = self.node(witness);
            self.fetch(&node, &mut |_, _| Ok(())).map(|seen| (node.wiring, seen))
        })?;
        let node = self.node(frame);
        let recalled = self.watch.recall(&node.wiring, |Seen { layout, sources, mattes }| {
            let morph = morph_of(layout, std::array::from_fn(|side| sources[side].clone()), &node)?;
            visit(Morph { mattes: std::array::from_fn(|matte| mattes[matte].clone()), ..morph }, None)
        });
        recalled.unwrap_or_else(|| {
            let seen = self.fetch(&node, &mut |morph, loader| {
                self.watch.confirm(&node.wiring, |layout| Seen::new(layout, &morph))?;
                visit(morph, loader)
            })?;
            Ok(self.watch.note(&node.wiring, seen))
        })
    }

    fn saved_field(&self, frame: f64) -> Option<PathBuf> {
        let saved = self.parameters.saved_match(frame);
        // A name that is missing is reported when the frame loads its own.
        saved.is_loaded.then(|| saved.file_at(frame).unwrap_or_default())
    }
}
