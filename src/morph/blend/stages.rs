//! Each stage of one blend, taken from the cache or made from the stages before it.

use std::sync::Arc;

use glam::UVec2;

use super::job::Blend;
use super::maps::Matched;
use super::mixture::mixture;
use super::roster::Roster;
use super::weights::{self, Weights};
use crate::error::Result;
use crate::guide::Side;
use crate::morph::stage::{Keyed, Number, Run, Stage};
use crate::morph::stages::{Placed, masking};
use crate::morph::{Engine, Matte};
use crate::picture::Picture;
use crate::prepare::{Caricature, Displacement, Map};
use crate::progress::Progress;
use crate::render;

fn mean(maps: &[Map], shares: &[Number]) -> Map {
    Map::sum(maps.iter().zip(shares).map(|(map, share)| (&map.grid, share.0))).unfolded()
}

/// The way on from one mean of the shapes, away from another.
#[derive(Hash)]
struct Exaggerate<'a> {
    matched: &'a Matched,
    away: Vec<Number>,
    toward: Vec<Number>,
    hold_framing: bool,
}

impl Stage for Exaggerate<'_> {
    type Output = Caricature;

    fn make(&self, _: Run) -> Result<Caricature> {
        let maps = &self.matched.maps;
        Ok(Caricature::new(mean(maps, &self.away), mean(maps, &self.toward), self.hold_framing))
    }

    fn bytes(caricature: &Caricature) -> usize {
        caricature.bytes()
    }
}

pub struct BlendStages<'a> {
    engine: &'a Engine,
    blend: &'a Blend<'a>,
    roster: Roster<'a>,
    /// For each of the roster's members.
    shapes: Vec<f32>,
    colors: Vec<f32>,
}

impl<'a> BlendStages<'a> {
    pub fn new(engine: &'a Engine, blend: &'a Blend<'a>) -> Result<Self> {
        let roster = Roster::new(engine, blend)?;
        let mut parts: Vec<(usize, Weights)> =
            roster.of_input.iter().copied().zip(blend.inputs.iter().map(|input| input.weights)).collect();
        parts.sort_by_key(|(member, weights)| (*member, weights.shape.to_bits(), weights.color.to_bits()));
        let members = parts.chunk_by(|first, second| first.0 == second.0);
        let sums = |kind: fn(&Weights) -> f64| {
            members.clone().map(|own| own.iter().map(|(_, weights)| kind(weights)).sum()).collect::<Vec<f64>>()
        };
        let shapes = weights::shares("shape", sums(|weights| weights.shape).into_iter())?;
        let colors = weights::shares("colour", sums(|weights| weights.color).into_iter())?;
        Ok(Self { engine, blend, roster, shapes, colors })
    }

    /// The index of the member that the frame simply is, if any.
    pub fn untouched(&self) -> Option<usize> {
        let mut used = (0..self.shapes.len()).filter(|&index| self.shapes[index] != 0.0 || self.colors[index] != 0.0);
        used.next().filter(|_| used.next().is_none())
    }

    pub(super) fn matched(&self, progress: Progress) -> Result<Arc<Matched>> {
        self.roster.matched(Run::new(self.engine, progress))
    }

    /// From the mean shape to the frame's.
    pub(super) fn shape(&self, matched: &Matched, progress: Progress) -> Result<Displacement> {
        let [(toward, _), (away, distance)] = [1.0, -1.0].map(|sign: f32| {
            let total: f32 = self.shapes.iter().map(|share| (sign * share).max(0.0)).sum();
            (self.shapes.iter().map(|share| Number((sign * share).max(0.0) / total)).collect::<Vec<Number>>(), total)
        });
        if distance == 0.0 {
            return Ok(Displacement { grid: mean(&matched.maps, &toward).grid, margin: 0.0 });
        }
        let stage = Exaggerate { matched, away, toward, hold_framing: self.blend.settings.hold_framing };
        Keyed::new(stage).get(Run::new(self.engine, progress).aside())?.at(distance, progress)
    }

    pub fn render(&self, origin: UVec2, output: &mut Picture<&mut [u8]>, progress: Progress) -> Result<()> {
        let (mut first, members) = (self.blend.alone(0), &self.roster.maps.members);
        first.mattes[Matte::Effect as usize].clone_from(&self.blend.mask);
        let (format, encoding) = (first.interpreted(output.format()), first.encoding());
        let output = &mut output.view_mut().reinterpreted(format);
        let (Blend { canvas, settings, .. }, run) = (self.blend, Run::new(self.engine, Progress::none()));
        let voids = members.iter().zip(&self.colors).filter(|(member, _)| member.picture.plate.source.has_void_alpha);
        let masking = masking(&first, voids.map(|(_, share)| share).sum(), run)?;
        let straight = format.is_straight() && masking.is_none();
        let mut frame = if let Some(alone) = self.untouched() {
            if !first.is_masked()
                && self.blend.alone(self.roster.first_inputs()[alone]).copy_whole_pixels(Side::From, origin, output)
            {
                return Ok(());
            }
            let still = Map::identity(canvas.extent());
            let shape = Displacement { grid: still.grid.clone(), margin: 0.0 };
            let pictures = [((&members[alone].picture.plate, &still), 1.0)];
            mixture(*canvas, &shape, pictures.into_iter(), settings, straight, run)?
        } else {
            // Held to the end, so that plates which fill the cache cannot push it out.
            let matched = self.matched(progress.part(0.0..0.9))?;
            let shape = self.shape(&matched, progress.part(0.9..0.95))?;
            let pictures =
                members.iter().map(|member| &member.picture.plate).zip(&matched.maps).zip(self.colors.iter().copied());
            mixture(*canvas, &shape, pictures, settings, straight, run)?
        };
        if let Some(masking) = masking {
            let (original, mut recording) = (Placed::side_of(&first, Side::From).get(run)?, run.gpu().record());
            let pair = [original.image.clone(), frame.paint(&mut recording, canvas.size)?];
            frame = masking.frame(&mut recording, pair, format.is_straight())?;
            recording.run()?;
        }
        render::draw_to_memory(&self.engine.gpu, &frame, encoding, origin, output, progress.part(0.95..1.0))
    }
}
