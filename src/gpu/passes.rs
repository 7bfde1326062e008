//! Fragment passes, apart from the graphics API that runs them.

use glam::{UVec2, Vec4};

use super::error::Result;
use super::format::Format;
use super::image::Image;
use super::recording::Recording;
use super::shaders::Shader;

/// Runs fragment shaders into new float images. A frame's work is written against this alone.
pub trait Passes {
    type Image: Clone;

    /// A finished image of the Vulkan device, as these passes can read it.
    fn adopt(&mut self, image: &Image) -> Result<Self::Image>;

    fn upload(&mut self, size: UVec2, texels: &[Vec4]) -> Result<Self::Image>;

    /// Frees images that `paint` made, once the passes so far have read them.
    fn discard(&mut self, images: Vec<Self::Image>) -> Result<()>;

    fn paint(
        &mut self,
        shader: &'static Shader,
        params: &[u8],
        inputs: &[&Self::Image],
        size: UVec2,
    ) -> Result<Self::Image>;
}

impl Passes for Recording<'_> {
    type Image = Image;

    fn adopt(&mut self, image: &Image) -> Result<Image> {
        Ok(image.clone())
    }

    fn upload(&mut self, size: UVec2, texels: &[Vec4]) -> Result<Image> {
        self.image_of(size, texels)
    }

    fn discard(&mut self, _images: Vec<Image>) -> Result<()> {
        self.flush()
    }

    fn paint(&mut self, shader: &'static Shader, params: &[u8], inputs: &[&Image], size: UVec2) -> Result<Image> {
        let target = self.image(size, Format::Float)?;
        self.draw(shader, params, inputs, &target, size);
        Ok(target)
    }
}
