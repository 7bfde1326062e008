//! A frame that is mixed from several warped pictures.

use std::sync::Arc;

use crate::error::Result;
use crate::gpu::Image;
use crate::morph::stage::{Keyed, Run};
use crate::morph::stages::Placed;
use crate::picture::{Canvas, Plate};
use crate::prepare::{Displacement, Map};
use crate::render::{self, Contribution, Frame};
use crate::settings::Settings;

/// Each picture comes with its map and its share of the colour.
pub fn mixture<'m>(
    canvas: Canvas,
    shape: &Displacement,
    pictures: impl Iterator<Item = ((&'m Keyed<Placed<'m>>, &'m Map), f32)>,
    settings: &Settings,
    straight: bool,
    run: Run,
) -> Result<Frame<Image>> {
    let loaded =
        pictures.filter(|(_, share)| *share != 0.0).map(|((picture, map), share)| Ok((picture.get(run)?, map, share)));
    let loaded = loaded.collect::<Result<Vec<(Arc<Plate>, &Map, f32)>>>()?;
    let pictures: Vec<Contribution> =
        loaded.iter().map(|(plate, map, share)| Contribution { plate: &plate.image, map, share: *share }).collect();
    render::blended(run.gpu(), canvas, shape, &pictures, settings, straight)
}
