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
    let pictures: Vec<_> = pictures.filter(|(_, share)| *share != 0.0).collect();
    let plates = pictures.iter().map(|((picture, _), _)| picture.get(run)).collect::<Result<Vec<Arc<Plate>>>>()?;
    let contributions = pictures.iter().zip(&plates).map(|(((picture, map), share), plate)| Contribution {
        plate: &plate.image,
        map,
        share: *share,
        is_bounded: picture.source.is_bounded,
    });
    let pictures: Vec<Contribution> = contributions.collect();
    render::blended(run.gpu(), canvas, shape, &pictures, settings, straight)
}
