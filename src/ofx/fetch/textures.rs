//! A morph of the host's OpenGL textures.
//!
//! The pictures reach main memory only when a solve needs them. A hash made on the GPU tells when that is.

use std::cell::RefCell;
use std::sync::Arc;

use glam::DVec2;

use super::images::{Fetcher, HostInput, Lent, picture_of};
use super::pictures::{HostPictures, morph_of};
use crate::error::Result;
use crate::gpu::gl::{GlPasses, Texture};
use crate::guide::Side;
use crate::morph::{Engine, Matte, Morph, PlateLoader, Remembered, Source};
use crate::ofx::binding::HostImage;
use crate::ofx::binding::names::*;
use crate::ofx::host::size_of_bounds;
use crate::ofx::node::Node;
use crate::ofx::node::clips::CLEAN_PLATE;
use crate::picture::{self, Canvas, Channels, Conform, Depth, Encoding, Picture, PixelFormat, Placement};
use crate::settings::Fit;

pub fn host_texture(passes: &GlPasses, image: &HostImage, bounds: [i32; 4]) -> Result<Texture> {
    let [target, name] = [kOfxImageEffectPropOpenGLTextureTarget, kOfxImageEffectPropOpenGLTextureIndex];
    let number = |property| image.props.int(property).unwrap_or(0) as u32;
    Ok(passes.host_texture(number(target), number(name), size_of_bounds(bounds))?)
}

/// The input as a source, and its texture unless it is a file.
fn source<'a>(
    passes: &mut GlPasses,
    pictures: &'a HostPictures,
    side: Side,
    fit: Fit,
) -> Result<(Source<'a>, Option<Texture>)> {
    let Some(lent) = pictures.inputs[side].lent() else { return Ok((pictures.source(side, fit)?, None)) };
    let (texture, size) = (host_texture(passes, &lent.image, lent.bounds)?, size_of_bounds(lent.bounds));
    let (hash, format) = (picture::fingerprint(passes, &texture, size)?, pictures.fetcher.format(&lent.image)?);
    let (hash, HostPictures { fetcher, layout, .. }) = (passes.read(&hash)?, pictures);
    let is_void = picture::shows_void_alpha(&hash) && matches!(format.channels, Channels::Rgba | Channels::Bgra);
    let source = Source::on_device(side, size, format, &hash, Some(lent.placement(*layout))).with_void_alpha(is_void);
    Ok((lent.as_picture(source, fetcher.clips, *layout), Some(texture)))
}

/// A matte's pixels in main memory, where its channels are looked into. They are read back only when they have changed.
fn matte(engine: &Engine, passes: &mut GlPasses, fetcher: Fetcher, input: &HostInput) -> Result<Arc<Remembered>> {
    let lent = match input {
        HostInput::Lent(lent) => lent,
        HostInput::Own(still) => return Ok(Arc::new(Remembered::new(still.picture.clone()))),
    };
    let (texture, size) = (host_texture(passes, &lent.image, lent.bounds)?, size_of_bounds(lent.bounds));
    let hash = picture::fingerprint(passes, &texture, size)?;
    let hash: Vec<u32> = bytemuck::pod_collect_to_vec(&passes.read(&hash)?);
    engine.remembered((hash, size, fetcher.format(&lent.image)?), || download(passes, fetcher, lent))
}

fn download(passes: &mut GlPasses, fetcher: Fetcher, lent: &Lent) -> Result<Picture> {
    let (format, canvas) =
        (PixelFormat::new(Depth::F32, Channels::Rgba), Canvas::square_pixels(size_of_bounds(lent.bounds)));
    let placement = Placement::centered(canvas.size, DVec2::ONE, canvas);
    let texture = host_texture(passes, &lent.image, lent.bounds)?;
    let upright = Conform { upward: true, ..Conform::plain(format, placement, canvas) }.paint(passes, &texture)?;
    let (texels, own) = (passes.read(&upright)?, fetcher.format(&lent.image)?);
    picture_of(
        texels.chunks(canvas.size.x as usize),
        canvas.size,
        if lent.frame.clip == CLEAN_PLATE { own } else { PixelFormat { channels: own.channels, ..format } },
    )
}

/// Gives `work` the morph of textures, a way to lay each on the canvas in OpenGL, and one to bring it to Vulkan.
pub fn with_textured_morph(
    engine: &Engine,
    passes: &RefCell<&mut GlPasses>,
    pictures: &HostPictures,
    node: &Node,
    target_encoding: Option<Encoding>,
    work: impl FnOnce(Morph, &dyn Fn(Side) -> Result<Option<Texture>>, PlateLoader) -> Result<()>,
) -> Result<()> {
    let [from, to] = Side::BOTH.map(|side| source(&mut passes.borrow_mut(), pictures, side, node.settings.fit));
    let ((from, from_texture), (to, to_texture)) = (from?, to?);
    let mattes =
        pictures.mattes.iter().map(|(_, input)| matte(engine, &mut passes.borrow_mut(), pictures.fetcher, input));
    let mattes = mattes.collect::<Result<Vec<_>>>()?;
    let mut morph = Morph { target_encoding, ..morph_of(pictures.layout, [from, to], node)? };
    for ((matte, input), picture) in pictures.mattes.iter().zip(&mattes) {
        let placement = input.lent().map(|lent| lent.placement(pictures.layout));
        morph.mattes[*matte as usize] = Some(picture.source(placement, *matte == Matte::CleanPlate));
    }
    let conforms = Side::BOTH.map(|side| Conform { upward: true, ..morph.conform(side) });
    let lay = |side: Side| {
        let texture = [from_texture, to_texture][side as usize];
        texture.map(|texture| conforms[side as usize].paint(&mut **passes.borrow_mut(), &texture)).transpose()
    };
    let download = |side: Side| {
        let plate = lay(side)?.expect("a file's picture is in memory, and needs no loader");
        picture::upload_texels(&engine.gpu, pictures.layout.canvas.size, &passes.borrow().read(&plate)?)
    };
    work(morph, &lay, &download)
}
