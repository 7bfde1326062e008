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
    const IDS: [&str; 11] = [
        "holdFraming",
        "preset",
        "meaning",
        "quality",
        "stiffness",
        "matchColor",
        "pin",
        "filter",
        "prefilter",
        "inputEncoding",
        "fit",
    ];
    CONTROLS.iter().filter(|control| IDS.contains(&control.id))
}

/// Pictures on a canvas, in any order, and how much of each to take.
#[derive(Clone)]
pub struct Blend<'a> {
    pub canvas: Canvas,
    pub inputs: Vec<(Source<'a>, Weights)>,
    /// Any but those of [`controls`] keep their defaults.
    pub settings: Settings,
}

impl Blend<'_> {
    /// Whether a render would have to match the pictures first.
    pub fn needs_solve(&self, engine: &Engine) -> Result<bool> {
        Ok(BlendStages::new(engine, self)?.needs_solve())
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
