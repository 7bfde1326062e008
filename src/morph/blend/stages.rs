//! Each stage of one blend, taken from the cache or made from the stages before it.

use std::sync::Arc;

use glam::UVec2;

use super::job::Blend;
use super::maps::Matched;
use super::roster::Roster;
use super::weights::{self, Weights};
use crate::error::Result;
use crate::guide::Side;
use crate::morph::Engine;
use crate::morph::stage::{Keyed, Number, Run, Stage};
use crate::morph::stages::{Placed, Search, Stages};
use crate::picture::Picture;
use crate::prepare::{Caricature, Displacement, Map};
use crate::progress::Progress;

fn mean(maps: &[Map], shares: &[Number]) -> Map {
    Map::sum(maps.iter().zip(shares).map(|(map, share)| (&map.grid, share.0))).unfolded()
}

/// The positive shares and then the negative ones: each kind in proportions that add up to 1, and what it comes to.
pub fn parted(shares: &[f32]) -> [(Vec<Number>, f32); 2] {
    [1.0, -1.0].map(|sign: f32| {
        let total: f32 = shares.iter().map(|share| (sign * share).max(0.0)).sum();
        (shares.iter().map(|share| Number((sign * share).max(0.0) / total)).collect(), total)
    })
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
    pub(super) engine: &'a Engine,
    /// The one that is drawn, which may have other pictures than the roster.
    pub(super) blend: &'a Blend<'a>,
    pub(super) roster: Roster<'a>,
    /// For each of the roster's members.
    pub(super) plates: Vec<Keyed<Placed<'a>>>,
    pub(super) shapes: Vec<f32>,
    pub(super) colors: Vec<f32>,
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
        let plates = roster.maps.members.iter().map(|member| member.picture.plate.clone()).collect();
        Ok(Self { engine, blend, roster, plates, shapes, colors })
    }

    /// With the same match, for a `blend` that differs only in its pictures.
    pub(super) fn drawing(self, blend: &'a Blend<'a>) -> Self {
        let plates = self.roster.first_inputs().into_iter().map(|own| Placed::side_of(&blend.alone(own), Side::From));
        Self { blend, plates: plates.collect(), ..self }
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
        let [(toward, _), (away, distance)] = parted(&self.shapes);
        if distance == 0.0 {
            return Ok(Displacement { grid: mean(&matched.maps, &toward).grid, margin: 0.0 });
        }
        let stage = Exaggerate { matched, away, toward, hold_framing: self.blend.settings.hold_framing };
        Keyed::new(stage).get(Run::new(self.engine, progress).aside())?.at(distance, progress)
    }

    pub fn render(&self, origin: UVec2, output: &mut Picture<&mut [u8]>, progress: Progress) -> Result<()> {
        let first = self.blend.masked_first();
        let format = first.interpreted(output.format());
        let output = &mut output.view_mut().reinterpreted(format);
        let alone = self.untouched().filter(|_| !first.is_masked()).map(|member| self.roster.first_inputs()[member]);
        if alone.is_some_and(|input| self.blend.alone(input).copy_whole_pixels(Side::From, origin, output)) {
            return Ok(());
        }
        let voids = self.plates.iter().zip(&self.colors).filter(|(plate, _)| plate.source.has_void_alpha);
        let void_share = voids.map(|(_, share)| share).sum();
        let stages = Stages::new(&first, Search::Never, (self.engine, None), Progress::none())?;
        let view = stages.masked(self.view(progress.part(0.0..0.9))?, void_share)?;
        stages.draw(&view, origin, output, progress.part(0.9..1.0))
    }
}
