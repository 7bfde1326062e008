//! One frame as its last fragment pass.

use bytemuck::bytes_of;
use glam::{UVec2, Vec2};

use crate::error::Result;
use crate::gpu::shaders::{self, Shader};
use crate::gpu::{Gpu, Image, Passes};
use crate::picture::Window;

/// Ready to be drawn over any part of the canvas.
pub struct Frame<I> {
    pub shader: &'static Shader,
    pub images: Vec<I>,
    pub(super) params: Vec<u8>,
}

impl<I: Clone> Frame<I> {
    pub(super) fn of_tiles(tiles: Vec<I>, pitch: Vec2, straight: bool) -> Self {
        let params = [bytes_of(&pitch), bytes_of(&(tiles.len() as f32)), bytes_of(&u32::from(straight))].concat();
        Self { shader: &shaders::RENDER_TILES, images: tiles.into_iter().cycle().take(4).collect(), params }
    }

    pub(super) fn of_pair(shader: &'static Shader, images: [I; 2], straight: bool) -> Self {
        Self { shader, images: images.into(), params: bytes_of(&u32::from(straight)).to_vec() }
    }

    /// The first image with this share of the second.
    pub(super) fn of_mix(images: [I; 2], share: f32, straight: bool) -> Self {
        let mut frame = Self::of_pair(&shaders::RENDER_AVERAGE, images, straight);
        frame.params.extend(bytes_of(&share));
        frame
    }

    /// The parameters for a target whose origin lies at `origin` on the canvas, with its rows running up or down.
    pub fn params(&self, origin: Vec2, upward: bool) -> Vec<u8> {
        self.params_for([origin, Vec2::new(1.0, if upward { -1.0 } else { 1.0 })])
    }

    fn params_for(&self, target: [Vec2; 2]) -> Vec<u8> {
        let mut params = [bytes_of(&target), &self.params].concat();
        params.resize(self.shader.params_size, 0);
        params
    }

    /// The whole frame as an image.
    pub fn paint<P: Passes<Image = I>>(&self, passes: &mut P, size: UVec2) -> Result<I> {
        self.paint_shrunk(passes, size, 1.0)
    }

    pub(super) fn paint_window<P: Passes<Image = I>>(&self, passes: &mut P, window: Window) -> Result<I> {
        let images: Vec<&I> = self.images.iter().collect();
        Ok(passes.paint(self.shader, &self.params(window.low.as_vec2(), false), &images, window.size())?)
    }

    pub(super) fn paint_shrunk<P: Passes<Image = I>>(&self, passes: &mut P, size: UVec2, factor: f32) -> Result<I> {
        let images: Vec<&I> = self.images.iter().collect();
        Ok(passes.paint(self.shader, &self.params_for([Vec2::ZERO, Vec2::splat(factor)]), &images, size)?)
    }
}

fn painted(gpu: &Gpu, frame: Frame<Image>) -> Result<Image> {
    let mut recording = gpu.record();
    let image = frame.paint(&mut recording, frame.images[0].size())?;
    recording.run()?;
    Ok(image)
}

pub fn over(gpu: &Gpu, below: &Image, above: &Image) -> Result<Image> {
    painted(gpu, Frame::of_pair(&shaders::RENDER_OVER, [below.clone(), above.clone()], false))
}

pub fn faded(gpu: &Gpu, image: &Image, toward: &Image, share: f32) -> Result<Image> {
    painted(gpu, Frame::of_mix([image.clone(), toward.clone()], share, false))
}

/// A picture with its ignored parts and its layers marked.
pub fn tinted(gpu: &Gpu, picture: &Image, ignored: &Image, mattes: &Image) -> Result<Image> {
    let mut recording = gpu.record();
    let image = recording.paint(&shaders::RENDER_TINT, &[], &[picture, ignored, mattes], picture.size())?;
    recording.run()?;
    Ok(image)
}
