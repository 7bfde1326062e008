//! Rendering from the host's OpenGL textures into its target.
//!
//! The pictures reach main memory only when a solve needs them. A hash made on the GPU tells when that is.

use std::cell::RefCell;
use std::sync::Arc;

use glam::{DVec2, IVec2, UVec2};

use super::actions::Call;
use super::binding::names::*;
use super::binding::{Clip, Host, HostImage, Reply};
use super::geometry::overlap;
use super::inputs::{Input, Inputs};
use super::{clips, footage, formats, render};
use crate::error::{Error, Result};
use crate::gpu::gl::{GlPasses, Texture};
use crate::gpu::{GpuError, Passes};
use crate::guide::Side;
use crate::morph::{Engine, GivenFields, Morph, PlateLoader, Source, Visit};
use crate::picture::{self, Canvas, Channels, Conform, Depth, Encoding, Picture, PixelFormat, Placement};

pub fn are_offered(host: &Host) -> bool {
    let declared = host.props().is(kOfxImageEffectPropOpenGLRenderSupported, c"true");
    declared && host.has_texture_suite() && !host.quirks.unreliable_textures
}

fn size([left, bottom, right, top]: [i32; 4]) -> UVec2 {
    UVec2::new(right.abs_diff(left), top.abs_diff(bottom))
}

fn texture(passes: &GlPasses, image: &HostImage, bounds: [i32; 4]) -> Result<Texture> {
    let [target, name] = [kOfxImageEffectPropOpenGLTextureTarget, kOfxImageEffectPropOpenGLTextureIndex];
    let number = |property| image.props.int(property).unwrap_or(0) as u32;
    Ok(passes.host_texture(number(target), number(name), size(bounds))?)
}

/// The input as a source, and its texture unless it is a file.
fn source<'a>(
    call: Call,
    passes: &mut GlPasses,
    inputs: &'a Inputs,
    side: Side,
) -> Result<(Source<'a>, Option<Texture>)> {
    let (image, bounds) = match &inputs.pictures[side] {
        Input::Lent(image, bounds) => (image, *bounds),
        Input::Own(still) => return Ok((Source::new(still.picture.view(), None), None)),
    };
    let texture = texture(passes, image, bounds)?;
    let hash = picture::fingerprint(passes, &texture, size(bounds))?;
    let format = formats::of(call.effect, image)?;
    Ok((Source::on_device(side, size(bounds), format, &passes.read(&hash)?, inputs.placement(side)), Some(texture)))
}

/// A matte's pixels, in main memory, where its channels are looked into.
fn matte(passes: &mut GlPasses, image: &HostImage, bounds: [i32; 4]) -> Result<Picture> {
    let (format, canvas) = (PixelFormat::new(Depth::F32, Channels::Rgba), Canvas::square_pixels(size(bounds)));
    let placement = Placement::centered(canvas.size, DVec2::ONE, canvas);
    let texture = texture(passes, image, bounds)?;
    let upright =
        Conform { format, upward: true, placement, canvas, encoding: format.encoding }.paint(passes, &texture)?;
    let bytes = bytemuck::cast_slice(&passes.read(&upright)?).to_vec();
    Picture::from_rows(bytes, canvas.size.x, canvas.size.y, 16 * canvas.size.x as isize, format)
}

/// The host's target: its bounds, the part to fill, its format, and any fields that were carried to its frame.
struct Target {
    bounds: [i32; 4],
    window: [i32; 4],
    format: Option<PixelFormat>,
    given: Option<Arc<GivenFields>>,
}

impl Target {
    /// A rectangle of output pixels as x, y, width and height in the framebuffer.
    fn area(&self, part: [i32; 4]) -> [i32; 4] {
        [part[0] - self.bounds[0], part[1] - self.bounds[1], part[2] - part[0], part[3] - part[1]]
    }
}

/// Gives `work` the morph of textures, a way to lay each on the canvas in OpenGL, and one to bring it to Vulkan.
fn with_morph(
    call: Call,
    engine: &Engine,
    passes: &RefCell<&mut GlPasses>,
    (inputs, target_encoding): (&Inputs, Option<Encoding>),
    work: impl FnOnce(Morph, &dyn Fn(Side) -> Result<Option<Texture>>, PlateLoader) -> Result<()>,
) -> Result<()> {
    let [from, to] = Side::BOTH.map(|side| source(call, &mut passes.borrow_mut(), inputs, side));
    let ((from, from_texture), (to, to_texture)) = (from?, to?);
    let mattes = inputs.mattes.iter().map(|(_, image, bounds)| matte(&mut passes.borrow_mut(), image, *bounds));
    let mattes = mattes.collect::<Result<Vec<Picture>>>()?;
    let mut morph = Morph { target_encoding, ..inputs.directed(Morph::on_canvas(inputs.layout.canvas, [from, to]))? };
    for ((matte, image, bounds), picture) in inputs.mattes.iter().zip(&mattes) {
        morph.mattes[*matte as usize] = Some(Source::new(picture.view(), Some(inputs.place(image, *bounds))));
    }
    let conforms = Side::BOTH.map(|side| Conform { upward: true, ..morph.conform(side) });
    let lay = |side: Side| {
        let texture = [from_texture, to_texture][side as usize];
        texture.map(|texture| conforms[side as usize].paint(&mut **passes.borrow_mut(), &texture)).transpose()
    };
    let download = |side: Side| {
        let plate = lay(side)?.expect("a file's picture is in memory, and needs no loader");
        picture::upload_texels(&engine.gpu, inputs.layout.canvas.size, &passes.borrow().read(&plate)?)
    };
    work(morph, &lay, &download)
}

/// Visits another frame than the one that is rendered.
pub fn visit(call: Call, engine: &Engine, inputs: &Inputs, visit: Visit) -> Result<()> {
    call.instance.contexts.render(call.arguments, &engine.gpu, |passes| {
        with_morph(call, engine, &RefCell::new(passes), (inputs, None), |morph, _, download| {
            visit(morph, Some(download))
        })
    })
}

fn draw(call: Call, engine: &Engine, passes: &mut GlPasses, inputs: &Inputs, target: &Target) -> Result<()> {
    passes.clear_host(target.area(target.window));
    let Some(part) = overlap(target.window, inputs.layout.bounds) else { return Ok(()) };
    let passes = RefCell::new(passes);
    with_morph(call, engine, &passes, (inputs, target.format.map(|format| format.encoding)), |morph, lay, download| {
        let straight = target.format.unwrap_or(morph.sources[0].format).is_straight();
        let morph = Morph { given: target.given.clone(), ..morph };
        render::supervise(call, engine, inputs, (morph, Some(download)), |stages, progress| {
            let plate = |side: Side| {
                lay(side)?.map_or_else(|| Ok(passes.borrow_mut().adopt(&stages.plate(side)?.image)?), Ok::<_, Error>)
            };
            let (plates, prepared) = ([plate(Side::From)?, plate(Side::To)?], stages.prepare(progress)?);
            let passes = &mut **passes.borrow_mut();
            let frame = prepared.frame(passes, plates, straight, progress.part(1.0..1.0))?;
            let origin = inputs.layout.corner_of(target.bounds) + IVec2::Y * (target.bounds[3] - target.bounds[1]);
            let images: Vec<&Texture> = frame.images.iter().collect();
            Ok(passes.draw_to_host(frame.shader, &frame.params(origin.as_vec2(), true), &images, target.area(part))?)
        })
    })
}

fn try_render(call: Call, output: Clip) -> Result<Reply> {
    let engine = Engine::shared()?;
    let given = footage::carried_fields(call, &engine)?;
    let Some(inputs) = Inputs::fetch(call, &engine, Clip::texture, clips::pixel_aspect(output))? else {
        return Ok(Reply::TextureFailed);
    };
    // A host may bind the output when it is asked for, so that comes last.
    let image = output.texture(call.time)?;
    let window = call.arguments.ints(kOfxImageEffectPropRenderWindow);
    let bounds = image.as_ref().and_then(HostImage::bounds).or(window).ok_or_else(render::no_output)?;
    let Some(window) = overlap(window.unwrap_or(bounds), bounds) else { return Ok(Reply::Done) };
    let format = image.as_ref().and_then(|image| formats::of(call.effect, image).ok());
    let target = Target { bounds, window, format, given };
    call.instance.contexts.render(call.arguments, &engine.gpu, |passes| {
        // Natron binds it only before the render, and may have rendered an input since.
        passes.aim_at(image.as_ref().and_then(|image| texture(passes, image, bounds).ok()));
        draw(call, &engine, passes, &inputs, &target)
    })?;
    Ok(Reply::Done)
}

/// Whatever OpenGL cannot do here is left to the host to render through memory.
pub fn render(call: Call, output: Clip) -> Result<Reply> {
    match try_render(call, output) {
        Err(Error::Gpu(reason @ GpuError::Unsupported(_))) => {
            // Natron does not try again through memory, so the artist has to hear why.
            call.instance.post_quietly(call.effect, &format!("{reason}. Turn off GPU rendering for this node"));
            Ok(Reply::TextureFailed)
        }
        drawn => drawn,
    }
}
