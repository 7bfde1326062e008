//! Each stage of one morph, taken from the cache or made from the stages before it.

mod drawing;
mod layers;
mod matching;
mod mattes;
mod meaning;
mod saved;
mod suggesting;
mod transition;
mod views;

use std::any::Any;
use std::sync::Arc;

pub use drawing::Survey;
pub use suggesting::{NOTHING_TO_SUGGEST, SUGGESTED_PAIRS};

use super::cache::Key;
use super::engine::Engine;
use super::job::Morph;
use crate::error::{Error, Result};
use crate::gpu::Image;
use crate::guide::{Shape, Side};
use crate::meaning::Stamp;
use crate::picture::{self, Canvas, DomainPoint, Plate};
use crate::settings::Layer;

/// Makes the plate of a picture that is not in main memory.
pub type PlateLoader<'a> = &'a dyn Fn(Side) -> Result<Image>;

/// Hashes of one frame of footage, which stand in for its pixels.
#[derive(Clone, Hash)]
pub struct Digest {
    pub canvas: Canvas,
    pub plates: [Key; 2],
    /// Of what each layer covers, and of their order.
    pub layering: Key,
    pub layers: Vec<Layer>,
    /// Of all that their fields are solved from.
    fields: Key,
}

/// The stages of one layer. Any other layer's are at hand through `of_layer`.
#[derive(Clone)]
pub struct Stages<'a> {
    engine: &'a Engine,
    morph: &'a Morph<'a>,
    loader: Option<PlateLoader<'a>>,
    shapes: Arc<[Shape<DomainPoint>]>,
    plate_keys: [Key; 2],
    mattes_key: Key,
    /// Of the file that the match by meaning would use.
    model: Option<Stamp>,
    /// The layers that exist, from the background to the nearest.
    stack: Vec<Layer>,
    layer: Layer,
}

impl<'a> Stages<'a> {
    /// For the layer that is shown alone, or else the background.
    pub fn new(engine: &'a Engine, morph: &'a Morph<'a>) -> Result<Self> {
        let shapes: Arc<[_]> = morph.shapes_on_domain()?.into();
        let plate_keys =
            Side::BOTH.map(|side| Key::new(("plate", morph.sources[side as usize].fingerprint, morph.conform(side))));
        let mattes_key = mattes::key(morph, plate_keys, &shapes);
        let layer = morph.settings.solo_layer().unwrap_or(Layer::Background);
        let model = engine.model.stamp_for(&morph.settings);
        let mut stages =
            Self { engine, morph, loader: None, shapes, plate_keys, mattes_key, model, stack: Vec::new(), layer };
        stages.stack = stages.find_layers()?;
        Ok(stages)
    }

    pub fn loading_with(&self, loader: Option<PlateLoader<'a>>) -> Self {
        Self { loader, ..self.clone() }
    }

    pub(super) fn of_layer(&self, layer: Layer) -> Self {
        Self { layer, ..self.clone() }
    }

    fn cached<T: Any + Send + Sync>(
        &self,
        inputs: impl std::hash::Hash,
        bytes: impl FnOnce(&T) -> usize,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        self.engine.cache.get_or_make(Key::new(inputs), bytes, make)
    }

    fn has_layers(&self) -> bool {
        self.stack.len() > 1
    }

    pub(super) fn digest(&self) -> Digest {
        let fields: Vec<Key> = self.stack.iter().map(|layer| self.of_layer(*layer).solve_key()).collect();
        let (layering, layers) = (Key::new((self.mattes_key, &self.stack)), self.stack.clone());
        Digest { canvas: self.morph.canvas, plates: self.plate_keys, layering, layers, fields: Key::new(fields) }
    }

    pub fn plate(&self, side: Side) -> Result<Arc<Plate>> {
        let (gpu, conform) = (&self.engine.gpu, self.morph.conform(side));
        let make = || {
            let image = match (self.morph.picture(side), self.loader) {
                (Some(picture), _) => conform.run(gpu, &picture::upload(gpu, &picture)?),
                (None, Some(load)) => load(side),
                (None, None) => Err(Error::Invalid(format!("the {side:?} picture is not in memory"))),
            };
            Ok(Plate { image: image?, encoding: conform.encoding })
        };
        self.cached(self.plate_keys[side as usize], |plate: &Plate| plate.image.bytes(), make)
    }

    pub(super) fn with_plates<T>(&self, work: impl FnOnce([&Plate; 2]) -> Result<T>) -> Result<T> {
        work([&*self.plate(Side::From)?, &*self.plate(Side::To)?])
    }
}

fn both<T>(mut make: impl FnMut(Side) -> Result<T>) -> Result<[T; 2]> {
    Ok([make(Side::From)?, make(Side::To)?])
}
