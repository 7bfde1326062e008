//! The node's morph at other frames, for carrying the match through moving clips.

use std::cell::RefCell;
use std::ops::RangeInclusive;

use super::images::{Delivery, Fetcher};
use super::pictures::Pictures;
use super::textures::with_textured_morph;
use crate::error::{Error, Result};
use crate::morph::{self, Engine, Footage, Visit};
use crate::ofx::binding::Clips;
use crate::ofx::node::{Node, Parameters};

/// The anchors between which a render reads every frame of the live clips.
pub fn anchors(node: &Node, clips: Clips) -> Option<[f64; 2]> {
    let is_solved = !node.saved_match.is_loaded && node.unwarped_input().is_none();
    morph::anchors_around(node.time, &node.wiring.moving_frames(clips)?, &node.settings).ok().filter(|_| is_solved)
}

pub struct HostFootage<'a> {
    pub engine: &'a Engine,
    pub fetcher: Fetcher<'a>,
    pub parameters: Parameters<'a>,
    pub frames: RangeInclusive<f64>,
}

impl Footage for HostFootage<'_> {
    fn frames(&self) -> RangeInclusive<f64> {
        self.frames.clone()
    }

    fn visit(&self, frame: f64, visit: Visit) -> Result<bool> {
        let (mut node, gpu) = (self.parameters.node(frame), &self.engine.gpu);
        // The effect mask has no say in a match.
        node.wiring.mask = None;
        let pictures = match Pictures::fetch(self.fetcher, self.engine, &node.wiring) {
            Ok(pictures) if pictures.is_whole && !pictures.is_thumbnail => pictures,
            // A transition's clips may end where it does.
            Ok(_) | Err(Error::Invalid(_)) if !self.fetcher.reporter.is_aborted() => return Ok(false),
            other => return Err(other.err().unwrap_or(Error::Aborted)),
        };
        match self.fetcher.delivery {
            Delivery::Textures(context) => context.run(gpu, |passes| {
                with_textured_morph(gpu, &RefCell::new(passes), &pictures, &node, None, |morph, _, download| {
                    visit(morph, Some(download))
                })
            })?,
            _ => visit(pictures.morph(&node)?, None)?,
        }
        Ok(true)
    }
}
