//! The fragment pass of one warped view: its shader, parameters and images.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable, bytes_of};
use glam::{UVec2, Vec2, Vec4};

use super::frame::Frame;
use crate::error::Result;
use crate::gpu::{Image, Passes, shaders};
use crate::guide::Side;
use crate::picture::{Canvas, Window};
use crate::prepare::{Borders, Motion, MotionPaths, Pose, SearchDomain};
use crate::settings::Filter;

/// The per-pixel search starts from answers on a grid with at most this many cells a side.
const SEED_CELLS: u32 = 256;
/// In pixels.
const LARGEST_MISS: f32 = 0.03;

/// `Frame` of `shaders/render/locate.wgsl`, after its target.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct LocatorParams {
    pub domain: SearchDomain,
    pub pixels_per_unit: Vec2,
    pub canvas: Vec2,
}

/// `Params` of `shaders/render/morph.wgsl`, after its target.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct MorphParams {
    pub locator: LocatorParams,
    pub color: f32,
    pub sampling: SamplingParams,
    padding: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct FillParams {
    extent: Vec2,
    margin: f32,
    color: f32,
    rim: f32,
    padding: f32,
}

/// What follows the first number in the parameters of `render/morph` and `render/mixture`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct SamplingParams {
    pub straight: u32,
    pub lobes: i32,
    pub prefilter: u32,
}

impl SamplingParams {
    pub fn new(filter: Filter, prefilter: bool, straight: bool) -> Self {
        let lobes = match filter {
            Filter::Nearest => 0,
            Filter::Bilinear => 1,
            _ => 3,
        };
        Self { straight: straight.into(), lobes, prefilter: prefilter.into() }
    }
}

/// How the pictures' colours are put together.
pub enum Mixing {
    /// `color` is the second picture's share. `opaque` says that both cover the canvas and have no alpha.
    Plain { color: f32, opaque: bool, has_grid: bool },
    /// Over the halfway domain, the shares of both pictures and of both `lows`. A picture that is `bounded` is
    /// transparent past the canvas.
    Mixed { size: UVec2, weights: Vec<Vec4>, bounded: [bool; 2], lows: Option<[Image; 2]> },
}

pub struct Pictures {
    pub borders: Arc<Borders>,
    pub filter: Filter,
    pub prefilter: bool,
    pub blend: Mixing,
}

/// What a warped view shows at each pixel.
pub enum Content {
    Pictures(Pictures),
    /// The travel from one shape to another.
    Vectors(Box<[Pose; 2]>),
    /// `rectangle` is the corner and the size of the picture on the canvas.
    Stmap {
        side: Side,
        rectangle: [Vec2; 2],
    },
}

pub struct Warped {
    pub canvas: Canvas,
    pub paths: Arc<MotionPaths>,
    pub pose: Pose,
    pub content: Content,
}

/// What the search of every warped view starts from.
#[derive(Clone)]
pub(super) struct InverseSearch<I> {
    pub motion: I,
    pub seeds: I,
    nodes: UVec2,
    pub params: Vec<u8>,
}

impl<I> InverseSearch<I> {
    pub fn new<P: Passes<Image = I>>(passes: &mut P, canvas: Canvas, motion: Motion<I>) -> Result<Self> {
        let cells = canvas.size_with_side(SEED_CELLS.min(canvas.side().div_ceil(4)));
        Self::on_cells(passes, canvas, motion, [Vec2::ZERO, canvas.extent()], cells)
    }

    /// For a part of the canvas alone.
    pub fn within<P: Passes<Image = I>>(
        passes: &mut P,
        canvas: Canvas,
        motion: Motion<I>,
        window: Window,
    ) -> Result<Self> {
        let spacing = canvas.side().div_ceil(SEED_CELLS).max(4);
        let rectangle = [window.low.as_vec2(), window.size().as_vec2()].map(|own| own / canvas.pixels_per_unit());
        Self::on_cells(passes, canvas, motion, rectangle, (window.size() + spacing - 1) / spacing)
    }

    fn on_cells<P: Passes<Image = I>>(
        passes: &mut P,
        canvas: Canvas,
        motion: Motion<I>,
        [corner, size]: [Vec2; 2],
        cells: UVec2,
    ) -> Result<Self> {
        let seeds = motion.inverse(passes, corner, size / cells.as_vec2(), cells + 1)?;
        let locator = LocatorParams {
            domain: motion.search_domain(LARGEST_MISS / canvas.pixels_per_unit().max_element()),
            pixels_per_unit: canvas.pixels_per_unit(),
            canvas: canvas.size.as_vec2(),
        };
        Ok(Self { motion: motion.image, seeds, nodes: cells + 1, params: bytes_of(&locator).to_vec() })
    }
}

impl Warped {
    pub(super) fn search<P: Passes>(&self, passes: &mut P) -> Result<InverseSearch<P::Image>> {
        let motion = Motion::new(passes, &self.paths, &self.pose)?;
        InverseSearch::new(passes, self.canvas, motion)
    }

    pub fn frame<P: Passes>(&self, passes: &mut P, plates: [P::Image; 2], straight: bool) -> Result<Frame<P::Image>> {
        let search = self.search(passes)?;
        self.frame_from(passes, search, plates, straight)
    }

    pub(super) fn frame_from<P: Passes>(
        &self,
        passes: &mut P,
        search: InverseSearch<P::Image>,
        plates: [P::Image; 2],
        straight: bool,
    ) -> Result<Frame<P::Image>> {
        let Self { canvas, paths, content, .. } = self;
        match content {
            Content::Pictures(pictures) => pictures.frame(passes, search, canvas.extent(), plates, straight),
            Content::Vectors(poses) => {
                let (before, after) = (Motion::new(passes, paths, &poses[0])?, Motion::new(passes, paths, &poses[1])?);
                let params =
                    [&search.params, bytes_of(&[before.search_domain(0.0), after.search_domain(0.0)])].concat();
                let images = vec![search.motion, search.seeds, before.image, after.image];
                Ok(Frame { shader: &shaders::RENDER_VECTORS, images, params })
            }
            Content::Stmap { side, rectangle } => Ok(Frame {
                shader: &shaders::RENDER_STMAP,
                images: vec![search.motion, search.seeds],
                params: [&search.params, bytes_of(rectangle), bytes_of(&(*side as u32))].concat(),
            }),
        }
    }
}

impl Pictures {
    fn frame<P: Passes>(
        &self,
        passes: &mut P,
        InverseSearch { motion, seeds, nodes, params }: InverseSearch<P::Image>,
        extent: Vec2,
        plates: [P::Image; 2],
        straight: bool,
    ) -> Result<Frame<P::Image>> {
        let sampling = SamplingParams::new(self.filter, self.prefilter, straight);
        let (is_bicubic, margin) = (self.filter == Filter::Bicubic, Borders::MARGIN as f32);
        let rim = self.borders.rim;
        let borders = [passes.adopt(&self.borders.images[0])?, passes.adopt(&self.borders.images[1])?];
        match &self.blend {
            Mixing::Mixed { size, weights, bounded, lows } => {
                let lows = match lows {
                    Some([from, to]) => [passes.adopt(from)?, passes.adopt(to)?],
                    None => plates.clone(),
                };
                let first = [motion, seeds, passes.upload(*size, weights)?];
                Ok(Frame {
                    shader: if is_bicubic { &shaders::RENDER_MIXED } else { &shaders::RENDER_MIXED_KERNEL },
                    images: first.into_iter().chain(plates).chain(lows).chain(borders).collect(),
                    params: [
                        &params,
                        bytes_of(&margin),
                        bytes_of(&sampling),
                        bytes_of(&bounded.map(f32::from)),
                        bytes_of(&rim),
                    ]
                    .concat(),
                })
            }
            Mixing::Plain { color, opaque, has_grid } => {
                let (fill, inputs) = (
                    FillParams { extent, margin, color: *color, rim, padding: 0.0 },
                    [&seeds, &borders[0], &borders[1]],
                );
                let fill = passes.paint(&shaders::RENDER_FILL, bytes_of(&fill), &inputs, nodes * UVec2::new(1, 2))?;
                let shader = match () {
                    _ if *has_grid => &shaders::RENDER_GRIDDED,
                    _ if !is_bicubic => &shaders::RENDER_FRAME_KERNEL,
                    _ if *opaque => &shaders::RENDER_FRAME_OPAQUE,
                    _ => &shaders::RENDER_FRAME,
                };
                Ok(Frame {
                    shader,
                    images: [motion, fill].into_iter().chain(plates).collect(),
                    params: bytes_of(&MorphParams {
                        locator: bytemuck::pod_read_unaligned(&params),
                        color: *color,
                        sampling,
                        padding: 0,
                    })
                    .to_vec(),
                })
            }
        }
    }
}
