//! A node at one frame, as a plain value. An action reads it once.

use super::drawing::Drawing;
use super::names::weight_ids;
use super::parameters::Parameters;
use super::saved_match::SavedMatch;
use super::tools::{Tool, Tools};
use super::wiring::Wiring;
use crate::error::{Error, Result};
use crate::guide::Side;
use crate::morph::Exposure;
use crate::morph::blend::Weights;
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

pub struct BlendNode {
    pub time: f64,
    pub wiring: Wiring,
    pub settings: Settings,
    /// One for each of the wiring's pictures.
    pub weights: Vec<Weights>,
}

impl Parameters<'_> {
    pub fn node(self, time: f64) -> Node {
        let (settings, fault) = self.settings_and_fault(time);
        Node {
            time,
            wiring: self.wiring(time),
            exposure: Exposure::new(&settings, |later| self.settings(time + later)),
            settings,
            saved_match: self.saved_match(time),
            tools: self.tools(time),
            fault,
            drawing: self.drawing(time).map_err(|error| error.to_string()),
        }
    }

    pub fn blend_node(self, time: f64) -> BlendNode {
        let weights = |number: usize| {
            let [shape, color] = weight_ids(number).map(|id| self.params.get(&id, time).unwrap_or(1.0));
            Weights { shape, color }
        };
        let wiring = self.wiring(time);
        BlendNode {
            time,
            weights: (1..=wiring.pictures.len()).map(weights).collect(),
            wiring,
            settings: self.settings(time),
        }
    }
}

impl Node {
    pub fn check_controls(&self) -> Result<()> {
        self.fault.clone().map_or(Ok(()), |fault| Err(Error::Invalid(fault)))
    }

    pub fn drawing(&self) -> Result<&Drawing> {
        self.drawing.as_ref().map_err(|fault| Error::Invalid(fault.clone()))
    }

    /// The input that the frame simply is. But only a render finds the edges that the overlay draws along.
    pub fn passable_input(&self) -> Option<Side> {
        let styles: Vec<&Style> = self.drawing().ok()?.shapes.iter().map(|drawn| &drawn.style).collect();
        let overlay_needs_render = self.tools.tool != Tool::Hidden && styles.iter().any(|style| style.follows_edges());
        self.exposure.untouched_input(&self.settings, &styles).filter(|_| !overlay_needs_render)
    }
}
