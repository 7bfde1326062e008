//! Rendering the morph from the host's OpenGL textures into its target.

use std::cell::RefCell;

use glam::IVec2;

use super::morph::MorphRender;
use super::output::{HostOutput, no_output};
use crate::error::{Error, Result};
use crate::gpu::Passes;
use crate::gpu::gl::{GlPasses, Texture};
use crate::guide::Side;
use crate::morph::Surroundings;
use crate::ofx::binding::{HostImage, RenderContext};
use crate::ofx::fetch::{HostPictures, host_texture, with_textured_morph};
use crate::ofx::host::overlap;
use crate::picture::PixelFormat;

/// The host's target: its bounds, the part to fill and its format.
struct GlTarget {
    bounds: [i32; 4],
    window: [i32; 4],
    format: Option<PixelFormat>,
}

impl GlTarget {
    /// A rectangle of output pixels as x, y, width and height in the framebuffer.
    fn area(&self, part: [i32; 4]) -> [i32; 4] {
        [part[0] - self.bounds[0], part[1] - self.bounds[1], part[2] - part[0], part[3] - part[1]]
    }
}

fn draw(
    render: &MorphRender,
    passes: &mut GlPasses,
    pictures: &HostPictures,
    footage: &Surroundings,
    target: &GlTarget,
) -> Result<()> {
    passes.clear_host(target.area(target.window));
    let Some(part) = overlap(target.window, pictures.layout.drawn_in(render.node.settings.view).bounds) else {
        return Ok(());
    };
    let passes = RefCell::new(passes);
    let encoding = target.format.map(|format| format.encoding);
    with_textured_morph(render.engine, &passes, pictures, render.node, encoding, |morph, lay, download| {
        let straight = target.format.unwrap_or(morph.sources[0].format).is_straight();
        render.supervise(pictures, footage, morph, Some(download), |stages, progress| {
            let plate = |side: Side| {
                let laid = if footage.drifts[side].is_none() { lay(side)? } else { None };
                laid.map_or_else(|| Ok(passes.borrow_mut().adopt(&stages.plate(side)?.image)?), Ok::<_, Error>)
            };
            let from = plate(Side::From)?;
            let plates = [from, if render.node.settings.is_one_picture() { from } else { plate(Side::To)? }];
            let prepared = stages.prepare(progress)?;
            let passes = &mut **passes.borrow_mut();
            let frame = prepared.frame(passes, plates, straight, progress.part(1.0..1.0))?;
            let origin = pictures.layout.corner_of(target.bounds) + IVec2::Y * (target.bounds[3] - target.bounds[1]);
            let images: Vec<&Texture> = frame.images.iter().collect();
            Ok(passes.draw_to_host(frame.shader, &frame.params(origin.as_vec2(), true), &images, target.area(part))?)
        })
    })
}

pub fn render(render: &MorphRender, context: RenderContext, output: HostOutput) -> Result<()> {
    let pictures = HostPictures::fetch(render.fetcher, render.engine, &render.node.wiring)?;
    let footage = render.look_at_footage(&pictures, output.window)?;
    // A host may bind the output when it is asked for, so that comes last.
    let image = output.clip.texture(output.time)?;
    let bounds = image.as_ref().and_then(HostImage::bounds).or(output.window).ok_or_else(no_output)?;
    let Some(window) = output.window_in(bounds) else { return Ok(()) };
    let format = image.as_ref().and_then(|image| render.fetcher.format(image).ok());
    context.run(&render.engine.gpu, |passes| {
        // Natron binds it only before the render, and may have rendered an input since.
        passes.aim_at(image.as_ref().and_then(|image| host_texture(passes, image, bounds).ok()));
        draw(render, passes, &pictures, &footage, &GlTarget { bounds, window, format })
    })
}
