//! The description of one blend.

use std::sync::Arc;

use super::maps::Matched;
use super::points::Points;
use super::weights::Weights;
use crate::guide::Side;
use crate::morph::nearby_sets::NearbySets;
use crate::morph::plan::Decision;
use crate::morph::{Matte, Morph, Source};
use crate::picture::{Canvas, Encoding, Placement};
use crate::settings::{Settings, Subject};

/// One picture of a blend.
#[derive(Clone)]
pub struct BlendInput<'a> {
    pub source: Source<'a>,
    pub weights: Weights,
    pub points: Points,
    /// White where the picture stays out of the match.
    pub mask: Option<Source<'a>>,
}

impl<'a> BlendInput<'a> {
    /// With weights of 1, and no points or mask.
    pub fn new(source: Source<'a>) -> Self {
        Self { source, weights: Weights { shape: 1.0, color: 1.0 }, points: Points::new(), mask: None }
    }
}

/// What moving clips have settled about the subjects of the first input and one other.
#[derive(Clone)]
pub struct SettledSubject {
    /// None if both stand still.
    pub decision: Option<Decision>,
    pub sets: Option<Arc<NearbySets>>,
}

/// Pictures on a canvas, and how much of each to take.
#[derive(Clone)]
pub struct Blend<'a> {
    pub canvas: Canvas,
    pub inputs: Vec<BlendInput<'a>>,
    /// White where the blend shows. Where it is black, the first input shows as it came.
    pub mask: Option<Source<'a>>,
    /// Any but those of [`controls`](super::controls) keep their defaults.
    pub settings: Settings,
    /// On clips, for the first input with each of the others.
    pub(super) subjects: Vec<SettledSubject>,
    /// In place of a solve.
    pub(super) carried: Option<Arc<Matched>>,
}

impl<'a> Blend<'a> {
    pub fn new(canvas: Canvas, inputs: Vec<BlendInput<'a>>, settings: Settings) -> Self {
        Self { canvas, inputs, mask: None, settings, subjects: Vec::new(), carried: None }
    }

    /// None for the first input, whose subject goes with the second's.
    pub(super) fn subject_of(&self, input: usize) -> Option<&SettledSubject> {
        self.subjects.get(input.checked_sub(1)?)
    }

    /// Where an input lies on the canvas.
    pub fn placement(&self, index: usize) -> Placement {
        self.alone(index).placement(Side::From)
    }

    /// One input as a morph into another, with their masks and without their points.
    pub(super) fn morph(&self, inputs: [usize; 2]) -> Morph<'a> {
        let is_linear = self.inputs.iter().any(|input| input.source.format.encoding == Encoding::Linear);
        let mut morph = Morph::on_canvas(self.canvas, inputs.map(|index| self.inputs[index].source.clone()));
        morph.settings = Settings { keep_bars: false, ..self.settings.clone() };
        morph.target_encoding = Some(if is_linear { Encoding::Linear } else { Encoding::Display });
        for side in Side::BOTH {
            morph.mattes[Matte::mask(side) as usize].clone_from(&self.inputs[inputs[side as usize]].mask);
        }
        morph
    }

    /// The same into itself, with no subject.
    pub(super) fn alone(&self, index: usize) -> Morph<'a> {
        let mut alone = self.morph([index; 2]);
        alone.settings.subject = Subject::Off;
        alone
    }

    /// The same of the first input, with the effect mask. The blend is shown as that morph's result.
    pub(super) fn masked_first(&self) -> Morph<'a> {
        let mut first = self.alone(0);
        first.mattes[Matte::Effect as usize].clone_from(&self.mask);
        first
    }

    /// All that its match depends on, once the pictures have been handed back.
    pub(super) fn without_pixels(&self) -> Blend<'static> {
        let input = |BlendInput { source, weights, points, mask }: &BlendInput| BlendInput {
            source: source.without_pixels(),
            weights: *weights,
            points: points.clone(),
            mask: mask.as_ref().map(Source::without_pixels),
        };
        let inputs = self.inputs.iter().map(input).collect();
        Blend::new(self.canvas, inputs, self.settings.clone())
    }
}
