//! The fragment pass of one frame: its shader, parameters and images.

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2};

use crate::error::Result;
use crate::gpu::Passes;
use crate::gpu::shaders::{self, Shader};
use crate::picture::Canvas;
use crate::prepare::{Borders, Motion, SearchDomain};
use crate::settings::View;

/// The per-pixel search starts from answers on a grid with at most this many cells a side.
const SEED_CELLS: u32 = 256;
/// In pixels. The step that ends the search is still taken, so the miss is far smaller.
const LAST_STEP: f32 = 0.1;

/// What a frame samples, apart from its motion.
pub struct Stock<I> {
    pub plates: [I; 2],
    pub borders: [I; 2],
    pub border_cell: Vec2,
    /// The corner and the size of each picture on the canvas.
    pub rectangles: [[Vec2; 2]; 2],
}

/// `Frame` of `shaders/render/locate.wgsl`. It opens the parameters of every view.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Locator {
    domain: SearchDomain,
    origin: Vec2,
    direction: Vec2,
    pixels_per_unit: Vec2,
    canvas: Vec2,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct PictureParams {
    border_cell: Vec2,
    border_margin: f32,
    color: f32,
    straight: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct StmapParams {
    rectangle: [Vec2; 2],
    second: u32,
}

/// Ready to be drawn over any part of the canvas.
pub struct Frame<I> {
    pub shader: &'static Shader,
    pub images: Vec<I>,
    /// Whether it shows colours, and not data that must keep its values.
    pub is_picture: bool,
    locator: Locator,
    view_params: Vec<u8>,
}

impl<I> Frame<I> {
    /// `straight` asks for colours that are not premultiplied.
    pub fn new<P: Passes<Image = I>>(
        passes: &mut P,
        canvas: Canvas,
        motion: Motion<I>,
        stock: Stock<I>,
        (view, color): (View, f32),
        straight: bool,
    ) -> Result<Self> {
        let cells = canvas.size_with_side(SEED_CELLS.min(canvas.side().div_ceil(4)));
        let seeds = motion.inverse(passes, Vec2::ZERO, canvas.extent() / cells.as_vec2(), cells + UVec2::ONE)?;
        let locator = Locator {
            domain: motion.search_domain(LAST_STEP / canvas.pixels_per_unit().max_element()),
            origin: Vec2::ZERO,
            direction: Vec2::ONE,
            pixels_per_unit: canvas.pixels_per_unit(),
            canvas: canvas.size.as_vec2(),
        };
        let mut images = vec![motion.image, seeds];
        let (shader, view_params) = match view {
            View::StmapFrom | View::StmapTo => {
                let second = view == View::StmapTo;
                let params = StmapParams { rectangle: stock.rectangles[usize::from(second)], second: second.into() };
                (&shaders::RENDER_STMAP, bytemuck::bytes_of(&params).to_vec())
            }
            View::Morph | View::From | View::To => {
                images.extend(stock.plates.into_iter().chain(stock.borders));
                let (border_cell, border_margin) = (stock.border_cell, Borders::MARGIN as f32);
                let params = PictureParams { border_cell, border_margin, color, straight: straight.into() };
                (&shaders::RENDER_FRAME, bytemuck::bytes_of(&params).to_vec())
            }
        };
        Ok(Self { shader, images, is_picture: !matches!(view, View::StmapFrom | View::StmapTo), locator, view_params })
    }

    /// The parameters for a target whose origin lies at `origin` on the canvas.
    pub fn params(&self, origin: Vec2) -> Vec<u8> {
        let mut params = [bytemuck::bytes_of(&Locator { origin, ..self.locator }), &self.view_params].concat();
        params.resize(params.len().next_multiple_of(16), 0);
        params
    }
}
