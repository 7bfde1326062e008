//! Each stage of one blend, taken from the cache or made from the stages before it.

use std::sync::Arc;

use glam::UVec2;

use super::{Blend, MOST_PICTURES, Weights, weights};
use crate::error::{Error, Result};
use crate::gpu::Image;
use crate::guide::Side;
use crate::morph::cache::Key;
use crate::morph::{Engine, Morph, Source, Stages};
use crate::picture::{Encoding, Picture, Plate};
use crate::prepare::{Caricature, Displacement, Map};
use crate::progress::Progress;
use crate::render::{self, Contribution, Frame};
use crate::settings::Stage;

pub struct BlendStages<'a> {
    pub(super) engine: &'a Engine,
    pub(super) blend: &'a Blend<'a>,
    /// Each distinct picture, as a morph into itself. Their order is that of their hashes, so the inputs' own order
    /// shows in no sum.
    pub(super) pictures: Vec<Morph<'a>>,
    shapes: Vec<f32>,
    colors: Vec<f32>,
    maps_key: Key,
}

impl<'a> BlendStages<'a> {
    pub fn new(engine: &'a Engine, blend: &'a Blend<'a>) -> Result<Self> {
        let Blend { canvas, inputs, settings } = blend;
        if !(1..=MOST_PICTURES).contains(&inputs.len()) {
            return Err(Error::Invalid(format!("a blend takes 1 to {MOST_PICTURES} pictures, not {}", inputs.len())));
        }
        let is_linear = inputs.iter().any(|(source, _)| source.format.encoding == Encoding::Linear);
        let keyed = |(source, weights): &(Source<'a>, Weights)| {
            let mut alone = Morph::on_canvas(*canvas, [source.clone(), source.clone()]);
            alone.settings = settings.clone();
            alone.target_encoding = Some(if is_linear { Encoding::Linear } else { Encoding::Display });
            (Key::new((source.fingerprint, alone.conform(Side::From))), *weights, alone)
        };
        let mut inputs: Vec<(Key, Weights, Morph)> = inputs.iter().map(keyed).collect();
        inputs.sort_by_key(|(key, weights, _)| (*key, weights.shape.to_bits(), weights.color.to_bits()));
        inputs.dedup_by(|(key, weights, _), (kept_key, kept, _)| {
            if key == kept_key {
                *kept = Weights { shape: kept.shape + weights.shape, color: kept.color + weights.color };
            }
            key == kept_key
        });
        let keys: Vec<Key> = inputs.iter().map(|(key, ..)| *key).collect();
        Ok(Self {
            engine,
            blend,
            shapes: weights::shares("shape", inputs.iter().map(|(_, weights, _)| weights.shape))?,
            colors: weights::shares("colour", inputs.iter().map(|(_, weights, _)| weights.color))?,
            pictures: inputs.into_iter().map(|(.., alone)| alone).collect(),
            maps_key: Key::new((
                "blend",
                keys,
                Key::of_stage(settings, Stage::Solve),
                engine.model.stamp_for(settings),
            )),
        })
    }

    /// The picture that the frame simply is, if any.
    fn untouched(&self) -> Option<&Morph<'a>> {
        let mut used = (0..self.pictures.len()).filter(|&index| self.shapes[index] != 0.0 || self.colors[index] != 0.0);
        used.next().filter(|_| used.next().is_none()).map(|index| &self.pictures[index])
    }

    pub fn needs_solve(&self) -> bool {
        self.untouched().is_none() && self.engine.cache.get::<Vec<Map>>(self.maps_key).is_none()
    }

    pub(super) fn plate(&self, picture: &Morph) -> Result<Arc<Plate>> {
        Stages::new(self.engine, picture)?.plate(Side::From)
    }

    /// From the mean shape into each picture.
    pub(super) fn maps(&self, progress: Progress) -> Result<Arc<Vec<Map>>> {
        let bytes = |maps: &Vec<Map>| maps.len() * size_of_val(&maps[0].grid.values[..]);
        self.engine.cache.wait_for(self.maps_key, progress)?;
        self.engine.cache.get_or_make(self.maps_key, bytes, || self.solve(progress))
    }

    /// From the mean shape to the frame's.
    pub(super) fn shape(&self, maps: &[Map], progress: Progress) -> Result<Displacement> {
        let [(toward, _), (away, distance)] = [1.0, -1.0].map(|sign: f32| {
            let total: f32 = self.shapes.iter().map(|share| (sign * share).max(0.0)).sum();
            (self.shapes.iter().map(|share| (sign * share).max(0.0) / total).collect::<Vec<f32>>(), total)
        });
        let mean = |shares: &[f32]| Map::sum(maps.iter().map(|map| &map.grid).zip(shares.iter().copied())).unfolded();
        if distance == 0.0 {
            return Ok(Displacement { grid: mean(&toward).grid, margin: 0.0 });
        }
        let (ends, hold) =
            ([&toward, &away].map(|end| bytemuck::cast_slice::<f32, u32>(end)), self.blend.settings.hold_framing);
        let make = || Ok(Caricature::new(mean(&away), mean(&toward), hold));
        let key = Key::new(("caricature", self.maps_key, ends, hold));
        self.engine.cache.get_or_make(key, Caricature::bytes, make)?.at(distance, progress)
    }

    /// Each picture comes with its map and its share of the colour.
    pub(super) fn frame<'m>(
        &self,
        shape: &Displacement,
        pictures: impl Iterator<Item = ((&'m Morph<'m>, &'m Map), f32)>,
        straight: bool,
    ) -> Result<Frame<Image>> {
        let loaded = pictures
            .filter(|(_, share)| *share != 0.0)
            .map(|((picture, map), share)| Ok((self.plate(picture)?, map, share)));
        let loaded = loaded.collect::<Result<Vec<(Arc<Plate>, &Map, f32)>>>()?;
        let pictures: Vec<Contribution> =
            loaded.iter().map(|(plate, map, share)| Contribution { plate: &plate.image, map, share: *share }).collect();
        render::blended(&self.engine.gpu, self.blend.canvas, shape, &pictures, &self.blend.settings, straight)
    }

    pub fn render(&self, origin: UVec2, output: &mut Picture<&mut [u8]>, progress: Progress) -> Result<()> {
        let (format, encoding) = (self.pictures[0].interpreted(output.format()), self.pictures[0].encoding());
        let output = &mut output.view_mut().reinterpreted(format);
        let frame = if let Some(alone) = self.untouched() {
            if alone.copy_whole_pixels(Side::From, origin, output) {
                return Ok(());
            }
            let still = Map::identity(self.blend.canvas.extent());
            let shape = Displacement { grid: still.grid.clone(), margin: 0.0 };
            self.frame(&shape, [((alone, &still), 1.0)].into_iter(), format.is_straight())?
        } else {
            // Held to the end, so that plates which fill the cache cannot push it out.
            let maps = self.maps(progress.part(0.0..0.9))?;
            let shape = self.shape(&maps, progress.part(0.9..0.95))?;
            let pictures = self.pictures.iter().zip(maps.iter()).zip(self.colors.iter().copied());
            self.frame(&shape, pictures, format.is_straight())?
        };
        render::draw_to_memory(&self.engine.gpu, &frame, encoding, origin, output, progress.part(0.95..1.0))
    }
}
