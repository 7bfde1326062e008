//! Pictures laid on the canvas.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::gpu::Image;
use crate::guide::Side;
use crate::morph::drift::Drift;
use crate::morph::job::Morph;
use crate::morph::matte::Matte;
use crate::morph::source::{Pixels, Source};
use crate::morph::stage::{Keyed, Run, Stage};
use crate::picture::{Conform, Plate};

#[derive(Clone, Hash)]
pub struct Placed<'a> {
    pub source: Source<'a>,
    pub conform: Conform,
    drift: Option<Arc<Drift>>,
}

impl<'a> Placed<'a> {
    pub fn side_of(morph: &Morph<'a>, side: Side) -> Keyed<Self> {
        Keyed::new(Self {
            source: morph.sources[side as usize].clone(),
            conform: morph.conform(side),
            drift: morph.drifts[side].clone(),
        })
    }

    pub fn matte_of(morph: &Morph<'a>, matte: Matte) -> Option<Self> {
        morph.matte(matte).map(|(source, conform)| Self { source, conform, drift: None })
    }

    /// It is a picture in From's place, so its colours are converted and multiplied as that one's are.
    pub fn clean_plate_of(morph: &Morph<'a>) -> Option<Keyed<Self>> {
        let (source, plain) = morph.matte(Matte::CleanPlate)?;
        let (format, ignores_alpha) = (morph.interpreted(source.format), source.has_void_alpha);
        let conform = Conform { format, encoding: morph.encoding(), ignores_alpha, ..plain };
        Some(Keyed::new(Self { source, conform, drift: None }))
    }

    /// For a matte, of which only what is made from it is worth keeping.
    pub fn uncached_image(&self, run: Run) -> Result<Image> {
        match (&self.source.pixels, run.loader) {
            (Pixels::InMemory(picture), _) => self.conform.of_picture(run.gpu(), picture),
            (Pixels::OnDevice(side), Some(load)) => load(*side),
            _ => Err(Error::Invalid("a picture is not in memory".to_owned())),
        }
    }
}

impl Stage for Placed<'_> {
    type Output = Plate;

    fn make(&self, run: Run) -> Result<Plate> {
        let image = self.uncached_image(run)?;
        let image = self.drift.as_ref().map_or(Ok(image.clone()), |drift| drift.apply(run.gpu(), &image))?;
        Ok(Plate { image, encoding: self.conform.encoding })
    }

    fn bytes(plate: &Plate) -> usize {
        plate.image.bytes()
    }
}
