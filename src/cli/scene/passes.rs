//! Taking an EXR's other channels through the picture's warp.

use glam::{UVec2, Vec3, Vec4};

use super::Laid;
use crate::cli::output::Extras;
use crate::error::Result;
use crate::morph::blend::Blend;
use crate::morph::{Engine, Morph};
use crate::picture::file::{self, Channel, Pass};
use crate::picture::{Channels, Depth, Picture, PixelFormat, Window};
use crate::progress::Progress;

/// For each pixel of a frame, the index of the picture that has most of it, and that picture's nearest pixel.
type NearestPixels = Vec<Option<(usize, UVec2)>>;

/// A morph or a blend, which can draw other pictures than those that it has matched.
pub trait Carrier {
    fn frame_of(&self, engine: &Engine, pictures: &[Picture], progress: Progress) -> Result<Picture>;

    fn nearest(&self, engine: &Engine, progress: Progress) -> Result<NearestPixels>;

    /// Whether the frame simply is one of the pictures.
    fn is_copy(&self, engine: &Engine) -> Result<bool>;
}

impl Carrier for Morph<'_> {
    fn frame_of(&self, engine: &Engine, pictures: &[Picture], progress: Progress) -> Result<Picture> {
        engine.with_frame(self, None, progress, |stages, progress| stages.carry([&pictures[0], &pictures[1]], progress))
    }

    fn nearest(&self, engine: &Engine, progress: Progress) -> Result<NearestPixels> {
        let nearest = engine.with_frame(self, None, progress, |stages, progress| stages.nearest_pixels(progress))?;
        Ok(nearest.into_iter().map(|own| own.map(|(side, pixel)| (side as usize, pixel))).collect())
    }

    fn is_copy(&self, _: &Engine) -> Result<bool> {
        Ok(self.untouched_input().is_some())
    }
}

impl Carrier for Blend<'_> {
    fn frame_of(&self, engine: &Engine, pictures: &[Picture], progress: Progress) -> Result<Picture> {
        self.carry(engine, pictures, progress)
    }

    fn nearest(&self, engine: &Engine, progress: Progress) -> Result<NearestPixels> {
        self.nearest_pixels(engine, progress)
    }

    fn is_copy(&self, engine: &Engine) -> Result<bool> {
        self.is_one_picture(engine)
    }
}

/// One channel in each picture, and in the result.
struct CarriedPass {
    sources: Vec<Pass>,
    result: Pass,
}

/// Up to three channels, as the colours of one picture.
fn as_picture(group: &[CarriedPass], side: usize, window: Window) -> Result<Picture> {
    let size = window.size();
    let mut picture = Picture::blank(size.x, size.y, PixelFormat::new(Depth::F32, Channels::Rgb))?;
    let color = |index: usize| {
        Vec3::from([0, 1, 2].map(|own| group.get(own).map_or(0.0, |own| own.sources[side].value(index)))).extend(1.0)
    };
    for y in 0..size.y {
        picture.store_row(y, &((y * size.x) as usize..).take(size.x as usize).map(color).collect::<Vec<Vec4>>());
    }
    Ok(picture)
}

/// Gives `extras` every channel that all pictures have over the `window`, and the names of the others.
pub fn carry(
    (engine, carrier): (&Engine, &impl Carrier),
    laid: &[&Laid],
    window: Window,
    extras: &mut Extras,
    progress: Progress,
) -> Result<()> {
    let headers: Vec<_> = laid.iter().map(|own| own.still.tags.origin.exr()).collect();
    let largest = laid.iter().map(|own| own.window).chain([window]).map(|own| own.size().element_product()).max();
    let (shared, left_out) = file::shared_channels(&headers, largest.unwrap_or(0) as usize);
    extras.left_out = laid.iter().map(|own| own.path.clone()).zip(left_out).collect();
    let Some(headers) = headers.into_iter().collect::<Option<Vec<_>>>().filter(|_| !shared.is_empty()) else {
        return Ok(());
    };
    let read = |index: usize| {
        let channels: Vec<Channel> = shared.iter().map(|set| set[index]).collect();
        Ok(file::read_passes(&laid[index].path, headers[index], &channels, laid[index].window)?.into_iter())
    };
    let mut files = (0..laid.len()).map(read).collect::<Result<Vec<_>>>()?;
    let (mut blended, mut picked) = (Vec::new(), Vec::new());
    for set in &shared {
        let sources = files.iter_mut().filter_map(Iterator::next).collect();
        let is_discrete = headers.iter().zip(set).any(|(header, channel)| header.is_discrete(*channel));
        let carried = CarriedPass { sources, result: Pass::blank(headers[0], set[0], window)? };
        if is_discrete { picked.push(carried) } else { blended.push(carried) }
    }
    // These are filtered and blended just as the colours are.
    let count = blended.len().div_ceil(3);
    for (index, group) in blended.chunks_mut(3).enumerate() {
        let pictures = (0..laid.len()).map(|own| as_picture(group, own, laid[own].window));
        let frame = carrier.frame_of(engine, &pictures.collect::<Result<Vec<_>>>()?, progress.nth(index, count))?;
        for (index, color) in (0..frame.height()).flat_map(|y| frame.load_row(y)).enumerate() {
            group.iter_mut().zip(color.to_array()).for_each(|(own, value)| own.result.set(index, value));
        }
    }
    // In these, each pixel takes one value of one picture.
    if !picked.is_empty() {
        let (nearest, is_copy) = (carrier.nearest(engine, progress.part(1.0..1.0))?, carrier.is_copy(engine)?);
        for CarriedPass { sources, result } in &mut picked {
            for (index, (own, pixel)) in nearest.iter().enumerate().filter_map(|(index, own)| Some((index, (*own)?))) {
                result.copy(index, &sources[own], (pixel.y * laid[own].window.size().x + pixel.x) as usize);
                if result.value(index).is_nan() && !is_copy {
                    result.set(index, 0.0);
                }
            }
        }
    }
    extras.passes = blended.into_iter().chain(picked).map(|own| own.result).collect();
    Ok(())
}
