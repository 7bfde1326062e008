//! The image that a render fills.

use glam::{IVec2, UVec2, Vec4};

use crate::error::{Error, Result};
use crate::morph;
use crate::ofx::binding::names::*;
use crate::ofx::binding::{Action, HostClip, HostImage, RenderContext};
use crate::ofx::fetch::{Delivery, Fetcher, Lent};
use crate::ofx::host::{Layout, overlap, size_of_bounds};
use crate::picture::{Channels, Depth, Picture, PixelFormat};

pub fn no_output() -> Error {
    Error::Invalid("the host gave no image to render into".to_owned())
}

/// The top left of one rectangle of pixels from the top left of another.
fn offset(inner: [i32; 4], outer: [i32; 4]) -> IVec2 {
    IVec2::new(inner[0] - outer[0], outer[3] - inner[3])
}

#[derive(Clone, Copy)]
pub struct HostOutput<'a> {
    pub clip: HostClip<'a>,
    pub time: f64,
    /// The pixels to fill, if the host says.
    pub window: Option<[i32; 4]>,
}

impl<'a> HostOutput<'a> {
    pub fn new(action: Action<'a>) -> Result<Self> {
        let clip = action.effect.clips.get(kOfxImageEffectOutputClipName).ok_or_else(no_output)?;
        Ok(Self { clip, time: action.time(), window: action.arguments.ints(kOfxImageEffectPropRenderWindow) })
    }

    /// The part of an image with these bounds that is to be filled, if any.
    pub fn window_in(self, bounds: [i32; 4]) -> Option<[i32; 4]> {
        overlap(self.window.unwrap_or(bounds), bounds)
    }

    /// None if there is nothing to fill.
    pub fn in_memory(self, fetcher: Fetcher<'a>) -> Result<Option<OutputImage<'a>>> {
        let Delivery::CopiedTextures(context) = fetcher.delivery else {
            let image = self.clip.image(self.time)?.ok_or_else(no_output)?;
            let Some(window) = image.bounds().and_then(|bounds| self.window_in(bounds)) else { return Ok(None) };
            return Ok(Some(OutputImage { format: fetcher.format(&image)?, image, window, texture: None }));
        };
        let image = self.clip.texture(self.time)?.ok_or_else(no_output)?;
        let bounds = image.bounds().or(self.window).ok_or_else(no_output)?;
        let Some(window) = self.window_in(bounds) else { return Ok(None) };
        let name =
            context.copy(|copies| image.texture_name().or_else(|| copies.bound_target()).ok_or_else(no_output))?;
        let format = PixelFormat { depth: Depth::F32, channels: Channels::Rgba, ..fetcher.format(&image)? };
        Ok(Some(OutputImage { format, image, window, texture: Some(OutputTexture { context, name, bounds }) }))
    }
}

struct OutputTexture<'a> {
    context: RenderContext<'a>,
    name: u32,
    bounds: [i32; 4],
}

pub struct OutputImage<'a> {
    image: HostImage<'a>,
    window: [i32; 4],
    pub format: PixelFormat,
    /// If the image is one, the pixels are copied into it.
    texture: Option<OutputTexture<'a>>,
}

impl OutputImage<'_> {
    /// Has `draw` fill the window.
    pub fn draw(&mut self, draw: impl FnOnce(&mut Picture<&mut [u8]>) -> Result<()>) -> Result<()> {
        let Some(OutputTexture { context, name, bounds }) = self.texture else {
            return draw(&mut self.image.pixels_mut(self.window, self.format)?);
        };
        let (size, corner) =
            (size_of_bounds(self.window), IVec2::new(self.window[0] - bounds[0], self.window[1] - bounds[1]));
        let mut own = Picture::blank(size.x, size.y, self.format)?;
        draw(&mut own.view_mut())?;
        let upward: Vec<Vec4> = (0..size.y).rev().flat_map(|y| own.load_row(y)).collect();
        context.copy(|copies| Ok(copies.write(name, size_of_bounds(bounds), corner, size.x, &upward)?))
    }

    /// Has `render` draw the part of the window that is on the canvas, from its corner there, and clears the rest.
    pub fn fill<'l>(
        &mut self,
        layout: Layout,
        mut inputs: impl Iterator<Item = &'l Lent<'l>>,
        render: impl FnOnce(UVec2, &mut Picture<&mut [u8]>) -> Result<()>,
    ) -> Result<()> {
        let (window, inside) = (self.window, overlap(self.window, layout.bounds));
        if inside == Some(window) && !inputs.any(|input| input.image.shares_memory_with(&self.image)) {
            return self.draw(|pixels| render(layout.corner_of(window).as_uvec2(), pixels));
        }
        // The window reaches past the canvas, or the host renders in place: go through a picture of our own.
        let part = inside.unwrap_or([window[0], window[1], window[0] + 1, window[1] + 1]);
        let mut own = Picture::blank(part[2].abs_diff(part[0]), part[3].abs_diff(part[1]), self.format)?;
        inside.map(|part| render(layout.corner_of(part).as_uvec2(), &mut own.view_mut())).transpose()?;
        self.place(&own.view(), part)
    }

    fn place(&mut self, picture: &Picture<&[u8]>, bounds: [i32; 4]) -> Result<()> {
        let corner = offset(bounds, self.window);
        self.draw(|pixels| {
            morph::copy_placed(picture, corner, pixels);
            Ok(())
        })
    }
}
