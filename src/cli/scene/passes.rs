//! Taking an EXR's other channels through the picture's warp.

use glam::{Vec3, Vec4};

use super::Scene;
use crate::cli::output::Extras;
use crate::error::Result;
use crate::guide::{GuidePair, Side};
use crate::morph::{Engine, Morph};
use crate::picture::file::{self, Channel, Pass};
use crate::picture::{Channels, Depth, Picture, PixelFormat, Window};
use crate::progress::Progress;

/// One channel in both pictures, and in the result.
struct Carried {
    sources: GuidePair<Pass>,
    result: Pass,
}

/// Up to three channels, as the colours of one picture.
fn as_picture(group: &[Carried], side: Side, window: Window) -> Result<Picture> {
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

/// They are filtered and blended just as the colours are.
fn blend(engine: &Engine, scene: &Scene, morph: &Morph, group: &mut [Carried], progress: Progress) -> Result<()> {
    let pictures = GuidePair::try_from_fn(|side| as_picture(group, side, scene.pictures[side].window))?;
    let frame = engine
        .with_frame(morph, None, progress, |stages, progress| stages.carry([&pictures.from, &pictures.to], progress))?;
    for (index, color) in (0..frame.height()).flat_map(|y| frame.load_row(y)).enumerate() {
        group.iter_mut().zip(color.to_array()).for_each(|(own, value)| own.result.set(index, value));
    }
    Ok(())
}

/// Each pixel takes one value of one picture.
fn pick(engine: &Engine, scene: &Scene, morph: &Morph, group: &mut [Carried], progress: Progress) -> Result<()> {
    let nearest = engine.with_frame(morph, None, progress, |stages, progress| stages.nearest_pixels(progress))?;
    let is_copy = morph.untouched_input().is_some();
    let widths = GuidePair::from_fn(|side| scene.pictures[side].window.size().x);
    for Carried { sources, result } in group {
        for (index, (side, pixel)) in nearest.iter().enumerate().filter_map(|(index, own)| Some((index, (*own)?))) {
            result.copy(index, &sources[side], (pixel.y * widths[side] + pixel.x) as usize);
            if result.value(index).is_nan() && !is_copy {
                result.set(index, 0.0);
            }
        }
    }
    Ok(())
}

/// Gives `extras` every channel that both pictures have, and the names of the others.
pub fn carry(engine: &Engine, scene: &Scene, morph: &Morph, extras: &mut Extras, progress: Progress) -> Result<()> {
    let (laid, window) = (Side::BOTH.map(|side| &scene.pictures[side]), scene.framing.window);
    let headers = laid.map(|own| own.still.tags.origin.exr());
    let largest = laid.iter().map(|own| own.window).chain([window]).map(|own| own.size().element_product()).max();
    let (shared, left_out) = file::shared_channels(headers, largest.unwrap_or(0) as usize);
    extras.left_out = laid.iter().map(|own| own.path.clone()).zip(left_out).collect();
    let ([Some(from), Some(to)], false) = (headers, shared.is_empty()) else { return Ok(()) };
    let read = |side: usize| {
        let channels: Vec<Channel> = shared.iter().map(|pair| pair[side]).collect();
        file::read_passes(&laid[side].path, [from, to][side], &channels, laid[side].window)
    };
    let (mut blended, mut picked) = (Vec::new(), Vec::new());
    for ([own, other], sources) in shared.iter().zip(read(0)?.into_iter().zip(read(1)?)) {
        let is_discrete = from.is_discrete(*own) || to.is_discrete(*other);
        let carried =
            Carried { sources: GuidePair { from: sources.0, to: sources.1 }, result: Pass::blank(from, *own, window)? };
        if is_discrete { picked.push(carried) } else { blended.push(carried) }
    }
    let count = blended.len().div_ceil(3);
    let mut groups = blended.chunks_mut(3).enumerate();
    groups.try_for_each(|(index, group)| blend(engine, scene, morph, group, progress.nth(index, count)))?;
    if !picked.is_empty() {
        pick(engine, scene, morph, &mut picked, progress.part(1.0..1.0))?;
    }
    extras.passes = blended.into_iter().chain(picked).map(|own| own.result).collect();
    Ok(())
}
