//! Masks and layer mattes on the device, from drawn regions and from pictures.

use std::ops::Range;

use bytemuck::{Pod, Zeroable, bytes_of};
use glam::{Mat4, UVec2, Vec2, Vec4};
use image::GrayImage;
use tiny_skia::{FillRule, Mask, PathBuilder, Transform};

use super::{Guide, GuidePair};
use crate::error::Result;
use crate::gpu::{Gpu, Image, Passes, shaders};
use crate::picture::{self, Canvas, Channels, Depth, DomainPoint, Picture, PixelFormat, Raster, Reduction};

/// Drawn lines are held this near the frame, which keeps the rasteriser's fixed-point numbers in range.
const REACH: f32 = 30_000.0;

/// How much of each of `size` pixels over the canvas any outline covers, with an edge `feather` pixels wide.
pub fn coverage<'a>(outlines: impl Iterator<Item = &'a [Vec2]>, canvas: Canvas, size: UVec2, feather: f32) -> Vec<u8> {
    let mut mask = Mask::new(size.x, size.y).expect("a canvas is never empty");
    let scale = size.as_vec2() / canvas.extent();
    for outline in outlines {
        let mut path = PathBuilder::new();
        for (index, place) in outline.iter().enumerate() {
            let Vec2 { x, y } = (*place * scale).clamp(Vec2::splat(-REACH), Vec2::splat(REACH));
            if index == 0 { path.move_to(x, y) } else { path.line_to(x, y) }
        }
        path.close();
        if let Some(path) = path.finish() {
            mask.fill_path(&path, FillRule::Winding, true, Transform::identity());
        }
    }
    let grey = GrayImage::from_raw(size.x, size.y, mask.take()).expect("a mask has one byte a pixel");
    // The rasteriser's own edge is one pixel wide, and a Gaussian's is about three sigmas.
    match (feather.powi(2) - 1.0).max(0.0).sqrt() / 3.0 {
        ..0.3 => grey,
        sigma @ ..2.0 => image::imageops::blur(&grey, sigma),
        sigma => image::imageops::fast_blur(&grey, sigma),
    }
    .into_raw()
}

/// Up to four coverages of the canvas's size, as the channels of one image.
pub fn upload(gpu: &Gpu, size: UVec2, channels: &[Option<Vec<u8>>]) -> Result<Option<Image>> {
    if channels.iter().all(Option::is_none) {
        return Ok(None);
    }
    let mut bytes = vec![0; 4 * size.x as usize * size.y as usize];
    for (channel, values) in channels.iter().enumerate() {
        bytes[channel..].iter_mut().step_by(4).zip(values.iter().flatten()).for_each(|(byte, value)| *byte = *value);
    }
    let format = PixelFormat::new(Depth::U8, Channels::Rgba);
    picture::upload(gpu, &Picture::from_rows(&bytes[..], size.x, size.y, 4 * size.x as isize, format)?).map(Some)
}

/// An image's channels, mixed and held to 0..1.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    pub image: &'a Image,
    pub mix: Mat4,
    pub bias: Vec4,
}

impl<'a> Term<'a> {
    pub fn whole(image: &'a Image) -> Self {
        Self { image, mix: Mat4::IDENTITY, bias: Vec4::ZERO }
    }

    /// The weighted sum of the channels, in red.
    pub fn sum(image: &'a Image, weights: Vec4) -> Self {
        Self { image, mix: Mat4::from_cols(weights, Vec4::ZERO, Vec4::ZERO, Vec4::ZERO).transpose(), bias: Vec4::ZERO }
    }

    /// Its red, in each channel that has a 1 here.
    pub fn into_channels(self, channels: Vec4) -> Self {
        let copying = Mat4::from_cols(channels, Vec4::ZERO, Vec4::ZERO, Vec4::ZERO);
        Self { mix: copying * self.mix, bias: copying * self.bias, ..self }
    }

    /// All or nothing, as the term is above or below a half.
    pub fn hardened(self) -> Self {
        Self { mix: self.mix * 256.0, bias: (self.bias - 0.5) * 256.0, ..self }
    }

    pub fn transparency(image: &'a Image) -> Self {
        Self { bias: Vec4::X, ..Self::sum(image, Vec4::NEG_W) }
    }
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct TermParams {
    mix: Mat4,
    bias: Vec4,
}

/// The largest of up to four terms, in each channel. None if there is none.
pub fn union(gpu: &Gpu, terms: &[Option<Term>]) -> Result<Option<Image>> {
    let terms: Vec<&Term> = terms.iter().flatten().collect();
    let Some(first) = terms.first() else { return Ok(None) };
    let terms: [&Term; 4] = std::array::from_fn(|index| *terms.get(index).unwrap_or(first));
    let params = terms.map(|term| TermParams { mix: term.mix, bias: term.bias });
    let mut recording = gpu.record();
    let united =
        recording.paint(&shaders::GUIDE_UNION, bytes_of(&params), &terms.map(|term| term.image), first.image.size())?;
    recording.run()?;
    Ok(Some(united))
}

/// Four mattes at a low resolution, in main memory.
pub struct CoarseMattes {
    pub cells: Raster<Vec4>,
    extent: Vec2,
}

impl CoarseMattes {
    pub fn new(gpu: &Gpu, mattes: &Image, canvas: Canvas, side: u32) -> Result<Self> {
        let (size, mut recording) = (canvas.size_with_side(side.min(canvas.side())), gpu.record());
        let reduced = Reduction::AVERAGE.record(&mut recording, mattes, size)?;
        Ok(Self { cells: Raster { size, values: recording.run_and_read(&reduced)? }, extent: canvas.extent() })
    }

    pub fn at(&self, place: Vec2) -> Vec4 {
        self.cells.at(place / self.extent)
    }

    /// The middle of one matte and the radius of a disc of its area, unless it is empty.
    fn middle_and_radius(&self, channel: usize) -> Option<(Vec2, f32)> {
        let (texels, cell) = (&self.cells.values, self.extent / self.cells.size.as_vec2());
        let place = |index: usize| (self.cells.cell(index).as_vec2() + 0.5) * cell;
        let area: f32 = texels.iter().map(|texel| texel[channel]).sum();
        let moment: Vec2 = texels.iter().zip(0..).map(|(texel, index)| texel[channel] * place(index)).sum();
        (area > 0.5).then(|| (moment / area, (area * cell.element_product() / std::f32::consts::PI).sqrt()))
    }

    /// Pairs that shift and scale one matte onto the other picture's, or none if either is empty.
    pub fn framing_onto(&self, other: &Self, channel: usize) -> Vec<Guide> {
        let Some((from, to)) = self.middle_and_radius(channel).zip(other.middle_and_radius(channel)) else {
            return Vec::new();
        };
        let pair = |way: Vec2| GuidePair { from, to }.map(|(middle, radius)| DomainPoint(middle + radius * way));
        [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].map(pair).into()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells.values[..])
    }
}

/// What the channels of a mask or of a picture of layers hold.
pub struct Census {
    least: Vec4,
    most: Vec4,
    /// Whether each channel differs anywhere from the one with this index.
    differs_from: [[bool; 4]; 4],
}

impl Census {
    pub fn of(picture: &Picture<&[u8]>) -> Self {
        let mut census = Self { least: Vec4::INFINITY, most: Vec4::NEG_INFINITY, differs_from: Default::default() };
        for color in (0..picture.height()).flat_map(|y| picture.load_row(y)) {
            (census.least, census.most) = (census.least.min(color), census.most.max(color));
            for (differs, value) in census.differs_from.iter_mut().zip(color.to_array()) {
                let now: [bool; 4] = (color - value).abs().cmpgt(Vec4::splat(0.01)).into();
                differs.iter_mut().zip(now).for_each(|(differs, now)| *differs |= now);
            }
        }
        census
    }

    pub fn is_opaque(&self) -> bool {
        self.least.w >= 0.999
    }

    pub fn is_shown(&self, channel: usize) -> bool {
        self.most[channel] > 0.01
    }

    /// "empty" or "full", if that is all that these channels hold.
    pub fn sameness(&self, channels: Range<usize>) -> Option<&'static str> {
        let is_full = |channel: usize| self.least[channel] >= 0.99;
        let is_plain = channels.clone().all(|channel| !self.is_shown(channel) || is_full(channel));
        is_plain.then(|| if channels.take(3).any(is_full) { "full" } else { "empty" })
    }

    /// Whether a channel is a matte of its own: not empty, not full, and no copy of an earlier one, as in a grey picture.
    pub fn holds_matte(&self, channel: usize) -> bool {
        self.is_shown(channel)
            && self.least[channel] < 0.99
            && self.differs_from[..channel].iter().all(|differs| differs[channel])
    }
}
