//! Spreading the known colours of a picture smoothly over the rest, by pushing and pulling through a pyramid.

use bytemuck::{Pod, Zeroable, bytes_of};
use glam::{IVec2, UVec2, Vec2, Vec4};

use crate::error::Result;
use crate::gpu::{Image, Passes, Recording, shaders};
use crate::picture::Reduction;

/// How well each place of a picture is known: from 0 to 1, as a sum of a guide's channels runs over a range.
#[derive(Clone, Copy)]
pub struct Known<'a> {
    pub guide: &'a Image,
    pub channels: Vec4,
    pub range: [f32; 2],
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct WeighParams {
    gains: Vec4,
    offset: f32,
    of_weights: u32,
    size: Vec2,
    taps: IVec2,
    padding: IVec2,
}

/// The result has this `size`, which also decides how far the known colours are blurred.
pub fn spread(recording: &mut Recording, picture: &Image, known: Known, size: UVec2) -> Result<Image> {
    const MOST_TAPS: i32 = 4;
    let (Known { guide, channels, range: [none, all] }, padding) = (known, IVec2::ZERO);
    // Each bilinear tap averages two texels a side.
    let taps = (picture.size().as_vec2() / size.as_vec2() / 2.0).ceil().as_ivec2().min(IVec2::splat(MOST_TAPS));
    let [sums, weights] = [0, 1].map(|of_weights| {
        let (gains, offset) = (channels / (all - none), none / (none - all));
        let params = WeighParams { gains, offset, of_weights, size: size.as_vec2(), taps, padding };
        recording.paint(&shaders::SUBJECT_WEIGH, bytes_of(&params), &[picture, guide], size)
    });
    pulled(recording, [sums?, weights?])
}

fn pulled(recording: &mut Recording, [sums, weights]: [Image; 2]) -> Result<Image> {
    let (size, is_coarsest) = (sums.size(), sums.size() == UVec2::ONE);
    let coarser = if is_coarsest {
        sums.clone()
    } else {
        let halving = Reduction { footprint: 1.5, ..Reduction::AVERAGE };
        let [sums, weights] = [&sums, &weights].map(|image| halving.record(recording, image, (size + 1) / 2));
        pulled(recording, [sums?, weights?])?
    };
    Ok(recording.paint(
        &shaders::SUBJECT_SPREAD,
        bytes_of(&u32::from(is_coarsest)),
        &[&sums, &weights, &coarser],
        size,
    )?)
}
