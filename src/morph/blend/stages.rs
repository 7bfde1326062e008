//! Each stage of one blend, taken from the cache or made from the stages before it.

use std::sync::Arc;

use glam::UVec2;

use super::matching::{Maps, Matched};
use super::mixture::mixture;
use super::{Blend, MOST_PICTURES, Weights, weights};
use crate::error::{Error, Result};
use crate::guide::Side;
use crate::morph::cache::Key;
use crate::morph::stage::{Keyed, Number, Run, Stage};
use crate::morph::stages::{Placed, masking};
use crate::morph::{Engine, Matte, Morph, Source};
use crate::picture::{Encoding, Picture};
use crate::prepare::{Caricature, Displacement, Map};
use crate::progress::Progress;
use crate::render;
use crate::settings::{self, StageControls};

fn mean(maps: &[Map], shares: &[Number]) -> Map {
    Map::sum(maps.iter().zip(shares).map(|(map, share)| (&map.grid, share.0))).unfolded()
}

/// The way on from one mean of the shapes, away from another.
#[derive(Hash)]
struct Exaggerate<'a> {
    maps: Keyed<Maps<'a>>,
    away: Vec<Number>,
    toward: Vec<Number>,
    hold_framing: bool,
}

impl Stage for Exaggerate<'_> {
    type Output = Caricature;

    fn make(&self, run: Run) -> Result<Caricature> {
        let maps = &self.maps.get(run)?.maps;
        Ok(Caricature::new(mean(maps, &self.away), mean(maps, &self.toward), self.hold_framing))
    }

    fn bytes(caricature: &Caricature) -> usize {
        caricature.bytes()
    }
}

/// The hash by which pictures are sorted. Their order shows in a blend's last bits, so it never changes.
#[derive(Hash)]
struct Rank<'a>(Source<'a>);

impl Stage for Rank<'_> {
    type Output = Key;

    fn make(&self, _: Run) -> Result<Key> {
        Ok(self.0.picture().map_or(self.0.fingerprint, |picture| Key::new(picture.hash_of_rows(0..picture.height()))))
    }

    fn bytes(_: &Key) -> usize {
        size_of::<Key>()
    }
}

pub struct BlendStages<'a> {
    engine: &'a Engine,
    blend: &'a Blend<'a>,
    /// Each distinct picture, as a morph into itself. Their order is that of their hashes, so the inputs' own order
    /// shows in no sum.
    pictures: Vec<Morph<'a>>,
    /// The first input, with the effect mask.
    first: Morph<'a>,
    shapes: Vec<f32>,
    colors: Vec<f32>,
    maps: Keyed<Maps<'a>>,
}

impl<'a> BlendStages<'a> {
    pub fn new(engine: &'a Engine, blend: &'a Blend<'a>) -> Result<Self> {
        let Blend { canvas, inputs, mask, settings } = blend;
        if !(1..=MOST_PICTURES).contains(&inputs.len()) {
            return Err(Error::Invalid(format!("a blend takes 1 to {MOST_PICTURES} pictures, not {}", inputs.len())));
        }
        let is_linear = inputs.iter().any(|(source, _)| source.format.encoding == Encoding::Linear);
        let keyed = |(source, weights): &(Source<'a>, Weights)| {
            let mut alone = Morph::on_canvas(*canvas, [source.clone(), source.clone()]);
            alone.settings = settings.clone();
            alone.target_encoding = Some(if is_linear { Encoding::Linear } else { Encoding::Display });
            let rank = Keyed::new(Rank(source.clone())).get(Run::new(engine, Progress::none()))?;
            Ok((Key::new((*rank, alone.conform(Side::From))), *weights, alone))
        };
        let mut inputs: Vec<(Key, Weights, Morph)> = inputs.iter().map(keyed).collect::<Result<_>>()?;
        let mut first = inputs[0].2.clone();
        first.mattes[Matte::Effect as usize].clone_from(mask);
        inputs.sort_by_key(|(key, weights, _)| (*key, weights.shape.to_bits(), weights.color.to_bits()));
        inputs.dedup_by(|(key, weights, _), (kept_key, kept, _)| {
            if key == kept_key {
                *kept = Weights { shape: kept.shape + weights.shape, color: kept.color + weights.color };
            }
            key == kept_key
        });
        let maps = Maps {
            pictures: inputs.iter().map(|(.., alone)| Placed::side_of(alone, Side::From)).collect(),
            settings: StageControls::new(settings, settings::Stage::Solve),
            model: engine.model.stamp_for(settings),
        };
        Ok(Self {
            engine,
            blend,
            first,
            shapes: weights::shares("shape", inputs.iter().map(|(_, weights, _)| weights.shape))?,
            colors: weights::shares("colour", inputs.iter().map(|(_, weights, _)| weights.color))?,
            pictures: inputs.into_iter().map(|(.., alone)| alone).collect(),
            maps: Keyed::new(maps),
        })
    }

    /// The index of the picture that the frame simply is, if any.
    fn untouched(&self) -> Option<usize> {
        let mut used = (0..self.pictures.len()).filter(|&index| self.shapes[index] != 0.0 || self.colors[index] != 0.0);
        used.next().filter(|_| used.next().is_none())
    }

    pub fn needs_solve(&self) -> bool {
        self.untouched().is_none() && self.maps.cached(self.engine).is_none()
    }

    /// None unless the pictures have been matched.
    pub fn by_meaning(&self) -> Option<bool> {
        self.maps.cached(self.engine).map(|matched| matched.by_meaning)
    }

    pub(super) fn matched(&self, progress: Progress) -> Result<Arc<Matched>> {
        self.maps.get(Run::new(self.engine, progress))
    }

    /// From the mean shape to the frame's.
    pub(super) fn shape(&self, maps: &[Map], progress: Progress) -> Result<Displacement> {
        let [(toward, _), (away, distance)] = [1.0, -1.0].map(|sign: f32| {
            let total: f32 = self.shapes.iter().map(|share| (sign * share).max(0.0)).sum();
            (self.shapes.iter().map(|share| Number((sign * share).max(0.0) / total)).collect::<Vec<Number>>(), total)
        });
        if distance == 0.0 {
            return Ok(Displacement { grid: mean(maps, &toward).grid, margin: 0.0 });
        }
        let stage =
            Exaggerate { maps: self.maps.clone(), away, toward, hold_framing: self.blend.settings.hold_framing };
        Keyed::new(stage).get(Run::new(self.engine, progress).aside())?.at(distance, progress)
    }

    pub fn render(&self, origin: UVec2, output: &mut Picture<&mut [u8]>, progress: Progress) -> Result<()> {
        let (format, encoding) = (self.pictures[0].interpreted(output.format()), self.pictures[0].encoding());
        let output = &mut output.view_mut().reinterpreted(format);
        let (Blend { canvas, settings, .. }, run) = (self.blend, Run::new(self.engine, Progress::none()));
        let masking = masking(&self.first, run)?;
        let straight = format.is_straight() && masking.is_none();
        let mut frame = if let Some(alone) = self.untouched() {
            if masking.is_none() && self.pictures[alone].copy_whole_pixels(Side::From, origin, output) {
                return Ok(());
            }
            let still = Map::identity(canvas.extent());
            let shape = Displacement { grid: still.grid.clone(), margin: 0.0 };
            let pictures = [((&self.maps.pictures[alone], &still), 1.0)];
            mixture(*canvas, &shape, pictures.into_iter(), settings, straight, run)?
        } else {
            // Held to the end, so that plates which fill the cache cannot push it out.
            let maps = &self.matched(progress.part(0.0..0.9))?.maps;
            let shape = self.shape(maps, progress.part(0.9..0.95))?;
            let pictures = self.maps.pictures.iter().zip(maps.iter()).zip(self.colors.iter().copied());
            mixture(*canvas, &shape, pictures, settings, straight, run)?
        };
        if let Some(masking) = masking {
            let (original, mut recording) = (Placed::side_of(&self.first, Side::From).get(run)?, run.gpu().record());
            let pair = [original.image.clone(), frame.paint(&mut recording, canvas.size)?];
            frame = masking.frame(&mut recording, pair, format.is_straight())?;
            recording.run()?;
        }
        render::draw_to_memory(&self.engine.gpu, &frame, encoding, origin, output, progress.part(0.95..1.0))
    }
}
