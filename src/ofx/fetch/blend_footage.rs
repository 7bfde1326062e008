//! The node's blend at other frames, for carrying the match through moving clips.

use std::ops::RangeInclusive;

use super::blend_pictures::{BlendPictures, blend_of};
use super::images::Fetcher;
use super::watch::Watch;
use crate::error::{Error, Result};
use crate::morph::blend::{BlendFootage, VisitBlend};
use crate::ofx::node::{BlendNode, Parameters, Recollection, Seen, SeenFrames};

/// Of the inputs that have a picture in the frame that is being rendered.
pub struct HostBlendFootage<'a> {
    fetcher: Fetcher<'a>,
    parameters: Parameters<'a>,
    frames: RangeInclusive<f64>,
    time: f64,
    pictures: &'a BlendPictures<'a>,
    watch: Watch<'a>,
}

fn show(pictures: &BlendPictures, node: &BlendNode, visit: VisitBlend) -> Result<Option<Seen>> {
    let blend = pictures.blend(node)?;
    let seen = Seen::of_blend(pictures.layout, &blend);
    visit(blend).map(|()| Some(seen))
}

impl<'a> HostBlendFootage<'a> {
    /// For a render of `node`, which has its own `pictures`, and may go by what was `seen`.
    pub fn around(
        (fetcher, parameters): (Fetcher<'a>, Parameters<'a>),
        frames: RangeInclusive<f64>,
        (node, pictures): (&BlendNode, &'a BlendPictures<'a>),
        recollection: &'a Recollection,
        seen: SeenFrames,
    ) -> Result<Self> {
        let own = || show(pictures, node, &mut |_| Ok(()));
        let watch = Watch::around(&node.wiring.of_sources(&pictures.sources), own, recollection, seen)?;
        Ok(Self { fetcher, parameters, frames, time: node.time, pictures, watch })
    }

    /// Runs `work`, and again if a picture has changed under it.
    pub fn settled<T>(&self, work: impl Fn() -> Result<T>) -> Result<T> {
        self.watch.settled(work)
    }

    /// None, without a visit, if one of the pictures cannot be had.
    fn fetch(&self, node: &BlendNode, visit: VisitBlend) -> Result<Option<Seen>> {
        if node.time == self.time {
            return show(self.pictures, node, visit);
        }
        match BlendPictures::fetch(self.fetcher, node, self.pictures.sources.iter().copied()) {
            Ok(others) if others.sources == self.pictures.sources && !others.is_thumbnail => show(&others, node, visit),
            Ok(_) | Err(Error::Invalid(_)) if !self.fetcher.reporter.is_aborted() => Ok(None),
            other => Err(other.err().unwrap_or(Error::Aborted)),
        }
    }
}

impl BlendFootage for HostBlendFootage<'_> {
    fn frames(&self) -> RangeInclusive<f64> {
        self.frames.clone()
    }

    fn visit(&self, frame: f64, visit: VisitBlend) -> Result<bool> {
        let sources = &self.pictures.sources;
        self.watch.prove(|witness| {
            let node = self.parameters.blend_node(witness);
            Ok((node.wiring.of_sources(sources), self.fetch(&node, &mut |_| Ok(()))?))
        })?;
        let node = self.parameters.blend_node(frame);
        // Numbered landmark files may cover only a part of the clips.
        if sources.iter().filter_map(|source| node.landmarks[*source].as_ref()).any(|path| !path.exists()) {
            return Ok(false);
        }
        let wiring = node.wiring.of_sources(sources);
        let recalled = self.watch.recall(&wiring, |seen| {
            let images = seen.sources.into_iter().zip(seen.mattes).collect();
            visit(blend_of(seen.layout, images, &node, sources, self.fetcher.clips)?)
        });
        recalled.unwrap_or_else(|| {
            let seen = self.fetch(&node, &mut |blend| {
                self.watch.confirm(&wiring, |layout| Seen::of_blend(layout, &blend))?;
                visit(blend)
            })?;
            Ok(self.watch.note(&wiring, seen))
        })
    }
}
