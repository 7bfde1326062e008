//! The images that a host lends, and the canvas that they cover.

use std::cell::OnceCell;
use std::ffi::CStr;
use std::sync::Arc;

use glam::{DVec2, UVec2, Vec4};

use crate::error::Result;
use crate::gpu::gl;
use crate::morph::Source;
use crate::ofx::binding::names::*;
use crate::ofx::binding::{Action, HostClip, HostClips, HostImage, RenderContext, Reporter};
use crate::ofx::host::{self, HostFraming, Layout, PixelGrid, Quirks, Region, size_of_bounds};
use crate::ofx::node::{ClipFrame, Instance, Wiring, clips};
use crate::picture::file::{Still, Tags};
use crate::picture::{Channels, Depth, Picture, PixelFormat, Placement, check_size};

const LARGEST_THUMBNAIL: u32 = 512;
/// Resolve's own property. The k is part of its name.
const THUMBNAIL_CLIP: &CStr = c"kOfxImageClipPropThumbnail";

/// An image that is not empty.
pub struct Lent<'a> {
    pub frame: ClipFrame,
    pub image: HostImage<'a>,
    pub bounds: [i32; 4],
    /// Of a texture that is rendered through memory.
    copy: Option<Picture>,
    /// With whether its alpha is void.
    fingerprint: OnceCell<(u128, bool)>,
}

/// A texture's rows, from the top, as floats that mean what this format does.
pub(super) fn picture_of<'t>(
    rows: impl Iterator<Item = &'t [Vec4]>,
    size: UVec2,
    format: PixelFormat,
) -> Result<Picture> {
    let channels = if format.channels == Channels::Alpha { Channels::Alpha } else { Channels::Rgba };
    let mut picture = Picture::blank(size.x, size.y, PixelFormat { depth: Depth::F32, channels, ..format })?;
    (0..).zip(rows).for_each(|(y, row)| picture.store_row(y, row));
    Ok(picture)
}

impl Lent<'_> {
    fn pixel_aspect(&self) -> f64 {
        let own = self.image.props.number(kOfxImagePropPixelAspectRatio).filter(|aspect| *aspect > 0.0);
        own.unwrap_or_else(|| clips::pixel_aspect(self.image.clip))
    }

    pub fn placement(&self, layout: Layout) -> Placement {
        layout.placement(self.frame.side(), self.pixel_aspect(), self.bounds)
    }

    /// Its `source`, with all that a picture has and a matte has not.
    pub fn as_picture<'s>(&self, source: Source<'s>, clips: HostClips, layout: Layout) -> Source<'s> {
        let window = self.frame.format(clips).map(|format| layout.window(format, self.pixel_aspect(), self.bounds));
        let source = window.into_iter().fold(source, Source::with_frame);
        if layout.framing.moves(self.frame.side()) { source } else { source.lying_on(layout.canvas) }
    }
}

pub enum HostInput<'a> {
    Lent(Lent<'a>),
    /// A file, or the stand-in for an empty frame.
    Own(Arc<Still>),
}

impl<'a> HostInput<'a> {
    pub(super) fn transparent() -> Result<Self> {
        let picture = Picture::blank(1, 1, PixelFormat::new(Depth::F32, Channels::Rgba))?;
        Ok(Self::Own(Arc::new(Still { picture, tags: Tags::default() })))
    }

    pub fn lent(&self) -> Option<&Lent<'a>> {
        if let Self::Lent(lent) = self { Some(lent) } else { None }
    }

    /// For an image in memory.
    pub fn source(&self, fetcher: Fetcher, layout: Layout) -> Result<Source<'_>> {
        match self {
            Self::Lent(lent) => fetcher.source(lent, layout),
            Self::Own(still) => Ok(Source::new(still.picture.view(), None)),
        }
    }
}

/// How images pass between the host and a render.
#[derive(Clone, Copy)]
pub enum Delivery<'a> {
    Memory,
    Textures(RenderContext<'a>),
    /// As textures, in a context that is too old to draw the frame in. They are copied to memory and back.
    CopiedTextures(RenderContext<'a>),
}

/// How one action gets images.
#[derive(Clone, Copy)]
pub struct Fetcher<'a> {
    pub clips: HostClips<'a>,
    pub delivery: Delivery<'a>,
    /// Whether the host says that it wants a thumbnail.
    pub is_for_thumbnail: bool,
    pub(super) quirks: Quirks,
    pub(super) reporter: Reporter<'a>,
    /// An image's own scale is not trusted: Fusion gives its reciprocal, and VEGAS always 1.
    claimed_scale: DVec2,
}

impl<'a> Fetcher<'a> {
    pub fn new(Action { effect, arguments, .. }: Action<'a>, instance: &'a Instance) -> Self {
        let scale = arguments.numbers(kOfxImageEffectPropRenderScale).map(DVec2::from_array);
        let mut clips = instance.context.picture_clips().iter().chain([&kOfxImageEffectOutputClipName]);
        let is_marked =
            |name: &&CStr| effect.clips.get(name).is_some_and(|clip| clip.props.flag(THUMBNAIL_CLIP) == Some(true));
        Self {
            clips: effect.clips,
            delivery: match instance.opengl.of_render(arguments) {
                Some(context) if gl::is_too_old_for_passes() => Delivery::CopiedTextures(context),
                context => context.map_or(Delivery::Memory, Delivery::Textures),
            },
            is_for_thumbnail: arguments.is(kOfxImageEffectPropThumbnailRender, c"true") || clips.any(is_marked),
            quirks: instance.host.quirks,
            reporter: effect.reporter,
            claimed_scale: scale.filter(|scale| scale.min_element() > 0.0).unwrap_or(DVec2::ONE),
        }
    }

    /// None if the clip is connected, but has no image at that frame.
    pub fn image(self, frame: ClipFrame) -> Result<Option<Lent<'a>>> {
        let clip = frame.connected(self.clips)?;
        let image =
            if matches!(self.delivery, Delivery::Memory) { clip.image(frame.time) } else { clip.texture(frame.time) }?;
        let Some((bounds, image)) = image.and_then(|image| Some((image.bounds()?, image))) else { return Ok(None) };
        let Delivery::CopiedTextures(context) = self.delivery else {
            return Ok(Some(Lent { frame, image, bounds, copy: None, fingerprint: OnceCell::new() }));
        };
        let size = size_of_bounds(bounds);
        check_size(size.x, size.y)?;
        let texels = context.copy(|copies| Ok(copies.read(image.texture_name().unwrap_or(0), size)?))?;
        let copy = Some(picture_of(texels.rchunks(size.x as usize), size, self.format(&image)?)?);
        Ok(Some(Lent { frame, image, bounds, copy, fingerprint: OnceCell::new() }))
    }

    /// None unless one is connected. Resolve calls every optional clip connected, and then gives no image.
    pub fn mask(self, wiring: &Wiring) -> Result<Option<HostInput<'a>>> {
        let Some(frame) = wiring.mask.filter(|frame| frame.connected(self.clips).is_ok()) else { return Ok(None) };
        match self.image(frame)? {
            Some(lent) => Ok(Some(HostInput::Lent(lent))),
            None => (!self.quirks.always_connected).then(HostInput::transparent).transpose(),
        }
    }

    pub fn format(self, image: &HostImage) -> Result<PixelFormat> {
        host::pixel_format(self.clips, self.quirks, image)
    }

    /// For an image in memory.
    pub fn pixels<'l>(self, lent: &'l Lent) -> Result<Picture<&'l [u8]>> {
        lent.copy
            .as_ref()
            .map_or_else(|| lent.image.pixels(lent.bounds, self.format(&lent.image)?), |copy| Ok(copy.view()))
    }

    fn examine(lent: &Lent, pixels: &Picture<&[u8]>) -> (u128, bool) {
        *lent.fingerprint.get_or_init(|| (pixels.fingerprint(), pixels.has_void_alpha()))
    }

    /// Its channels are taken as they are.
    pub fn source<'l>(self, lent: &'l Lent, layout: Layout) -> Result<Source<'l>> {
        let pixels = self.pixels(lent)?;
        Ok(Source::with_fingerprint(Self::examine(lent, &pixels).0, pixels, Some(lent.placement(layout))))
    }

    /// Nuke hands over a plate that has no alpha with 0 there.
    pub fn picture<'l>(self, lent: &'l Lent, layout: Layout) -> Result<Source<'l>> {
        let source = self.source(lent, layout)?.with_void_alpha(Self::examine(lent, &self.pixels(lent)?).1);
        Ok(lent.as_picture(source, self.clips, layout))
    }

    /// Whether it is a fault that a connected clip has given no image. A matte may be empty, as roto out of the frame is.
    pub fn is_lacking(self, frame: ClipFrame, may_be_empty: bool) -> bool {
        let is_empty = |clip: HostClip| clip.region(frame.time).is_some_and(|edges| Region::new(edges).is_none());
        let is_due = frame.connected(self.clips).is_ok_and(|clip| !(may_be_empty && is_empty(clip)));
        is_due && frame.is_in_range(self.clips) && !self.quirks.always_connected && !self.reporter.is_aborted()
    }

    /// The scale of an image that is far smaller than the render's claimed scale would make it.
    fn unclaimed_scale(self, lent: &Lent) -> Option<DVec2> {
        let quirk = self.quirks.unscaled_thumbnails;
        let whole = if quirk { lent.bounds } else { lent.image.props.ints(kOfxImagePropRegionOfDefinition)? };
        let region = if quirk { clips::project(self.clips) } else { lent.frame.region(self.clips) }?;
        let seen = PixelGrid { scale: DVec2::ONE, aspect: lent.pixel_aspect() }.region(whole).size() / region.size();
        let uniform = (seen.x / seen.y - 1.0).abs() < 0.05;
        // A smaller clip in a larger project is no thumbnail.
        let is_small = !quirk || size_of_bounds(whole).max_element() <= LARGEST_THUMBNAIL;
        (self.claimed_scale == DVec2::ONE
            && is_small
            && uniform
            && seen.max_element() < 0.75
            && seen.min_element() > 0.0)
            .then_some(seen)
    }

    /// The canvas for one or more images, and whether they are for a thumbnail.
    pub fn lay_out(self, first: &Lent, others: &[&Lent], framing: HostFraming) -> Result<(Layout, bool)> {
        let unclaimed = self.unclaimed_scale(first);
        let scale = unclaimed.unwrap_or(self.claimed_scale);
        // The canvas is what the inputs cover, so that it is the same for every window that the host asks for.
        let covered = |lent: &Lent| {
            let held = PixelGrid { scale, aspect: lent.pixel_aspect() }.region(lent.bounds);
            lent.frame
                .region(self.clips)
                .filter(|_| unclaimed.is_none())
                .map_or(held, |region| settled(region, held, scale))
        };
        let others = others.iter().filter(|lent| !framing.moves(lent.frame.side())).map(|lent| covered(lent));
        let region = others.fold(framing.region_on_frame(first.frame.side(), covered(first)), Region::union);
        let aspect = self.clips.get(kOfxImageEffectOutputClipName).map_or(1.0, clips::pixel_aspect);
        let grid = PixelGrid { scale, aspect };
        Ok((Layout::new(grid, grid.bounds(region), framing)?, unclaimed.is_some() || self.is_for_thumbnail))
    }
}

/// Hosts round a region to pixels in different ways. Edges within a pixel or so of the image's are the image's, or
/// a transparent line would run along them.
fn settled(region: Region, held: Region, scale: DVec2) -> Region {
    let snap = |own: DVec2, held: DVec2| DVec2::select((own - held).abs().cmplt(2.0 / scale), held, own);
    Region { low: snap(region.low, held.low), high: snap(region.high, held.high) }
}
