//! The image that a render fills.

use glam::{IVec2, UVec2};

use crate::error::{Error, Result};
use crate::morph;
use crate::ofx::binding::names::*;
use crate::ofx::binding::{Action, Clip, HostImage};
use crate::ofx::fetch::{Fetcher, Lent};
use crate::ofx::host::{Layout, overlap};
use crate::picture::{Picture, PixelFormat};

pub fn no_output() -> Error {
    Error::Invalid("the host gave no image to render into".to_owned())
}

/// The top left of one rectangle of pixels from the top left of another.
fn offset(inner: [i32; 4], outer: [i32; 4]) -> IVec2 {
    IVec2::new(inner[0] - outer[0], outer[3] - inner[3])
}

#[derive(Clone, Copy)]
pub struct Output<'a> {
    pub clip: Clip<'a>,
    pub time: f64,
    /// The pixels to fill, if the host says.
    pub window: Option<[i32; 4]>,
}

impl<'a> Output<'a> {
    pub fn new(action: Action<'a>) -> Result<Self> {
        let clip = action.effect.clips.get(kOfxImageEffectOutputClipName).ok_or_else(no_output)?;
        Ok(Self { clip, time: action.time(), window: action.arguments.ints(kOfxImageEffectPropRenderWindow) })
    }

    /// The part of an image with these bounds that is to be filled, if any.
    pub fn window_in(self, bounds: [i32; 4]) -> Option<[i32; 4]> {
        overlap(self.window.unwrap_or(bounds), bounds)
    }

    /// None if there is nothing to fill.
    pub fn in_memory(self, fetcher: Fetcher) -> Result<Option<OutputImage<'a>>> {
        let image = self.clip.image(self.time)?.ok_or_else(no_output)?;
        let Some(window) = image.bounds().and_then(|bounds| self.window_in(bounds)) else { return Ok(None) };
        Ok(Some(OutputImage { format: fetcher.format(&image)?, image, window }))
    }
}

pub struct OutputImage<'a> {
    image: HostImage<'a>,
    window: [i32; 4],
    pub format: PixelFormat,
}

impl OutputImage<'_> {
    /// Has `render` draw the part of the window that is on the canvas, from its corner there, and clears the rest.
    pub fn fill<'l>(
        &mut self,
        layout: Layout,
        mut inputs: impl Iterator<Item = &'l Lent<'l>>,
        render: impl FnOnce(UVec2, &mut Picture<&mut [u8]>) -> Result<()>,
    ) -> Result<()> {
        let (window, inside) = (self.window, overlap(self.window, layout.bounds));
        if inside == Some(window) && !inputs.any(|input| input.image.shares_memory_with(&self.image)) {
            return render(layout.corner_of(window).as_uvec2(), &mut self.image.pixels_mut(window, self.format)?);
        }
        // The window reaches past the canvas, or the host renders in place: go through a picture of our own.
        let part = inside.unwrap_or([window[0], window[1], window[0] + 1, window[1] + 1]);
        let mut own = Picture::blank(part[2].abs_diff(part[0]), part[3].abs_diff(part[1]), self.format)?;
        inside.map(|part| render(layout.corner_of(part).as_uvec2(), &mut own.view_mut())).transpose()?;
        morph::copy_placed(&own.view(), offset(part, window), &mut self.image.pixels_mut(window, self.format)?);
        Ok(())
    }

    pub fn copy(&mut self, input: &Lent, format: PixelFormat) -> Result<()> {
        if !input.image.shares_memory_with(&self.image) {
            let (picture, corner) = (input.image.pixels(input.bounds, format)?, offset(input.bounds, self.window));
            morph::copy_placed(&picture, corner, &mut self.image.pixels_mut(self.window, self.format)?);
        }
        Ok(())
    }
}
