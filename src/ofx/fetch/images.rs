//! The images that a host lends, and the canvas that they cover.

use glam::DVec2;

use crate::error::Result;
use crate::morph::Source;
use crate::ofx::binding::names::*;
use crate::ofx::binding::{Action, Clips, HostImage, RenderContext, Reporter};
use crate::ofx::host::{self, Layout, PixelGrid, Quirks, Region};
use crate::ofx::node::{ClipFrame, Instance, clips};
use crate::picture::{PixelFormat, Placement};

const LARGEST_THUMBNAIL: u32 = 512;

/// An image that is not empty.
pub struct Lent<'a> {
    pub frame: ClipFrame,
    pub image: HostImage<'a>,
    pub bounds: [i32; 4],
}

impl Lent<'_> {
    fn pixel_aspect(&self) -> f64 {
        let own = self.image.props.number(kOfxImagePropPixelAspectRatio).filter(|aspect| *aspect > 0.0);
        own.unwrap_or_else(|| clips::pixel_aspect(self.image.clip))
    }

    pub fn placement(&self, layout: Layout) -> Placement {
        layout.placement(self.pixel_aspect(), self.bounds)
    }
}

/// How one action gets images.
#[derive(Clone, Copy)]
pub struct Fetcher<'a> {
    pub clips: Clips<'a>,
    /// With one, images come as textures.
    pub opengl: Option<RenderContext<'a>>,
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
        Self {
            clips: effect.clips,
            opengl: instance.opengl.of_render(arguments),
            is_for_thumbnail: arguments.is(kOfxImageEffectPropThumbnailRender, c"true"),
            quirks: instance.host.quirks,
            reporter: effect.reporter,
            claimed_scale: scale.filter(|scale| scale.min_element() > 0.0).unwrap_or(DVec2::ONE),
        }
    }

    /// None if the clip is connected, but has no image at that frame.
    pub fn image(self, frame: ClipFrame) -> Result<Option<Lent<'a>>> {
        let clip = frame.connected(self.clips)?;
        let image = if self.opengl.is_some() { clip.texture(frame.time) } else { clip.image(frame.time) }?;
        Ok(image.and_then(|image| image.bounds().map(|bounds| Lent { frame, image, bounds })))
    }

    pub fn format(self, image: &HostImage) -> Result<PixelFormat> {
        host::pixel_format(self.clips, self.quirks, image)
    }

    /// For an image in memory.
    pub fn source<'l>(self, lent: &'l Lent, layout: Layout) -> Result<Source<'l>> {
        Ok(Source::new(lent.image.pixels(lent.bounds, self.format(&lent.image)?)?, Some(lent.placement(layout))))
    }

    /// The scale of an image that is far smaller than the render's claimed scale would make it.
    fn unclaimed_scale(self, lent: &Lent) -> Option<DVec2> {
        let quirk = self.quirks.unscaled_thumbnails;
        let whole = if quirk { lent.bounds } else { lent.image.props.ints(kOfxImagePropRegionOfDefinition)? };
        let region = if quirk { clips::project(self.clips) } else { lent.frame.region(self.clips) }?;
        let seen = PixelGrid { scale: DVec2::ONE, aspect: lent.pixel_aspect() }.region(whole).size() / region.size();
        let uniform = (seen.x / seen.y - 1.0).abs() < 0.05;
        // A smaller clip in a larger project is no thumbnail.
        let is_small = !quirk || whole[2].abs_diff(whole[0]).max(whole[3].abs_diff(whole[1])) <= LARGEST_THUMBNAIL;
        (self.claimed_scale == DVec2::ONE
            && is_small
            && uniform
            && seen.max_element() < 0.75
            && seen.min_element() > 0.0)
            .then_some(seen)
    }

    /// The canvas for one or more images, and whether they are for a thumbnail.
    pub fn lay_out(self, first: &Lent, others: &[&Lent]) -> Result<(Layout, bool)> {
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
        let region = others.iter().map(|lent| covered(lent)).fold(covered(first), Region::union);
        let aspect = self.clips.get(kOfxImageEffectOutputClipName).map_or(1.0, clips::pixel_aspect);
        let grid = PixelGrid { scale, aspect };
        Ok((Layout::new(grid, grid.bounds(region))?, unclaimed.is_some() || self.is_for_thumbnail))
    }
}

/// Hosts round a region to pixels in different ways. Edges within a pixel or so of the image's are the image's, or
/// a transparent line would run along them.
fn settled(region: Region, held: Region, scale: DVec2) -> Region {
    let snap = |own: DVec2, held: DVec2| DVec2::select((own - held).abs().cmplt(2.0 / scale), held, own);
    Region { low: snap(region.low, held.low), high: snap(region.high, held.high) }
}
