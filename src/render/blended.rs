//! The fragment pass of a blend of many pictures.

use bytemuck::bytes_of;
use glam::{Vec2, Vec4};

use super::frame::Frame;
use super::warped::{SamplingParams, Search};
use crate::error::Result;
use crate::gpu::{Gpu, Image, Passes, shaders};
use crate::picture::Canvas;
use crate::prepare::{Displacement, Map, Motion};
use crate::settings::{Filter, Settings};

/// As many as `shaders/render/blending.wgsl` binds.
pub const MOST_PICTURES: usize = 8;

/// A picture that gives a blend some of its colour.
pub struct Contribution<'a> {
    pub plate: &'a Image,
    /// From the mean shape into the picture. All of one blend have the same nodes.
    pub map: &'a Map,
    /// Never zero. All of one blend add up to 1.
    pub share: f32,
    /// Whether it is transparent past the canvas.
    pub is_bounded: bool,
}

/// `shape` leads from the mean shape to the frame's.
pub fn blended(
    gpu: &Gpu,
    canvas: Canvas,
    shape: &Displacement,
    pictures: &[Contribution],
    settings: &Settings,
    straight: bool,
) -> Result<Frame<Image>> {
    let mut recording = gpu.record();
    let still = Map::identity(canvas.extent());
    let motion = Motion::displaced(&mut recording, shape, &still.grid, still.overall)?;
    let search = Search::new(&mut recording, canvas, motion)?;
    let upload = |two: &[Contribution]| {
        let (first, second) = (&two[0].map.grid, &two[two.len() - 1].map.grid);
        let texels = first.values.iter().zip(&second.values).map(|(first, second)| Vec4::from((*first, *second)));
        recording.upload(first.nodes, &texels.collect::<Vec<Vec4>>())
    };
    let maps = pictures.chunks(2).map(upload).collect::<std::result::Result<Vec<Image>, _>>()?;
    recording.run()?;

    let mut shares = [Vec4::ZERO; MOST_PICTURES];
    for (entry, picture) in shares.iter_mut().zip(pictures) {
        *entry = Vec4::from((picture.map.overall.linear, Vec2::new(picture.share, picture.is_bounded.into())));
    }
    // The shader needs some image in each unused place.
    let maps = maps.into_iter().cycle().take(MOST_PICTURES / 2);
    let plates = pictures.iter().map(|picture| picture.plate.clone()).cycle().take(MOST_PICTURES);
    let sampling = SamplingParams::new(settings.filter_in_use(), settings.prefilter, straight);
    Ok(Frame {
        shader: if settings.filter_in_use() == Filter::Bicubic {
            &shaders::RENDER_BLEND
        } else {
            &shaders::RENDER_BLEND_KERNEL
        },
        images: [search.motion, search.seeds].into_iter().chain(maps).chain(plates).collect(),
        params: [&search.params, bytes_of(&sampling), bytes_of(&0_u32), bytes_of(&shares)].concat(),
    })
}
