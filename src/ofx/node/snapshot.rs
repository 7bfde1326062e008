//! A node at one frame, as a plain value. An action reads it once.

use super::drawing::{Drawing, FollowedEnds};
use super::parameters::Parameters;
use super::saved_match::SavedMatch;
use super::tools::{Tool, Tools};
use super::wiring::Wiring;
use crate::error::{Error, Result};
use crate::guide::Side;
use crate::morph::Exposure;
use crate::settings::{Settings, Style};

#[derive(Clone)]
pub struct Node {
    pub time: f64,
    pub wiring: Wiring,
    pub settings: Settings,
    pub exposure: Exposure,
    pub saved_match: SavedMatch,
    pub tools: Tools,
    /// What is wrong with a curve's text, if anything.
    fault: Option<String>,
    drawing: std::result::Result<Drawing, String>,
}

impl Parameters<'_> {
    pub fn node(self, time: f64) -> Node {
        let (settings, fault) = self.settings_and_fault(time);
        let follows = settings.follow_footage;
        Node {
            time,
            wiring: self.wiring(time),
            exposure: Exposure::new(&settings, |later| self.settings(time + later)),
            settings,
            saved_match: self.saved_match(time),
            tools: self.tools(time),
            fault,
            drawing: self
                .drawing(time)
                .map(|drawing| Drawing { follows, ..drawing })
                .map_err(|error| error.to_string()),
        }
    }
}

impl Node {
    pub(super) fn followed(mut self, ends: Option<&FollowedEnds>) -> Self {
        self.drawing.iter_mut().zip(ends).for_each(|(drawing, ends)| drawing.follow(ends));
        self
    }

    pub fn check_controls(&self) -> Result<()> {
        self.fault.clone().map_or(Ok(()), |fault| Err(Error::Invalid(fault)))
    }

    pub fn drawing(&self) -> Result<&Drawing> {
        self.drawing.as_ref().map_err(|fault| Error::Invalid(fault.clone()))
    }

    /// The input that the frame is before any effect mask and mix. Such a frame needs no match.
    pub fn unwarped_input(&self) -> Option<Side> {
        let styles: Vec<&Style> = self.drawing().ok()?.shapes.iter().map(|drawn| &drawn.style).collect();
        self.exposure.unwarped_input(&self.settings, &styles)
    }

    /// The input that the frame simply is. But only a render finds the edges that the overlay draws along, and
    /// follows its points.
    pub fn passable_input(&self, has_mask: bool) -> Option<Side> {
        let is_found_in_render =
            self.drawing().ok()?.shapes.iter().any(|drawn| self.settings.follow_footage || drawn.style.follows_edges());
        let is_masked = self.settings.is_masked(has_mask);
        let untouched = self.unwarped_input().filter(|side| *side == Side::From || !is_masked);
        untouched.filter(|_| self.tools.tool == Tool::Hidden || !is_found_in_render)
    }
}
