//! A blend of many pictures, by weights for shape and for colour. docs/blend.md gives the method.

mod matching;
mod mixture;
mod stages;
#[cfg(test)]
mod tests;
mod weights;

use glam::UVec2;

use self::stages::BlendStages;
pub use self::weights::{Weights, shares};
use super::{Engine, Source};
use crate::error::Result;
use crate::picture::{Canvas, Picture};
use crate::progress::Progress;
pub use crate::render::MOST_PICTURES;
use crate::settings::{CONTROLS, Control, Settings};

/// The controls that a blend obeys.
pub fn controls() -> impl Iterator<Item = &'static Control> {
    const IDS: [&str; 13] = [
        "holdFraming",
        "preset",
        "meaning",
        "quality",
        "stiffness",
        "matchColor",
        "pin",
        "filter",
        "prefilter",
        "mix",
        "invertMask",
        "inputEncoding",
        "fit",
    ];
    CONTROLS.iter().filter(|control| IDS.contains(&control.id))
}

/// Pictures on a canvas, and how much of each to take.
#[derive(Clone)]
pub struct Blend<'a> {
    pub canvas: Canvas,
    pub inputs: Vec<(Source<'a>, Weights)>,
    /// White where the blend shows. Where it is black, the first input shows as it came.
    pub mask: Option<Source<'a>>,
    /// Any but those of [`controls`] keep their defaults.
    pub settings: Settings,
}

impl Blend<'_> {
    /// Whether a render would have to match the pictures first.
    pub fn needs_solve(&self, engine: &Engine) -> Result<bool> {
        Ok(BlendStages::new(engine, self)?.needs_solve())
    }

    /// Whether meaning led the match. None unless the pictures have been matched.
    pub fn by_meaning(&self, engine: &Engine) -> Result<Option<bool>> {
        Ok(BlendStages::new(engine, self)?.by_meaning())
    }

    /// Fills `output` with the part of the canvas from `origin`.
    pub fn render(
        &self,
        engine: &Engine,
        origin: UVec2,
        output: &mut Picture<&mut [u8]>,
        progress: Progress,
    ) -> Result<()> {
        engine.making_room(|| BlendStages::new(engine, self)?.render(origin, output, progress))
    }
}
