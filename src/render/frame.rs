//! The fragment pass of one frame: its shader, parameters and images.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable, bytes_of};
use glam::{UVec2, Vec2};

use crate::error::Result;
use crate::gpu::shaders::{self, Shader};
use crate::gpu::{Image, Passes};
use crate::guide::Side;
use crate::picture::Canvas;
use crate::prepare::{Borders, Further, Motion, MotionPaths, SearchDomain};

/// The per-pixel search starts from answers on a grid with at most this many cells a side.
const SEED_CELLS: u32 = 256;
/// In pixels.
const LARGEST_MISS: f32 = 0.03;

/// `Frame` of `shaders/render/locate.wgsl`, after its target.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct LocatorParams {
    domain: SearchDomain,
    pixels_per_unit: Vec2,
    canvas: Vec2,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct FillParams {
    extent: Vec2,
    margin: f32,
    color: f32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct MorphParams {
    color: f32,
    straight: u32,
    grid: u32,
}

/// What is drawn over the morph to judge the match.
pub enum Inspection {
    Grid,
    Mismatch(Image),
}

/// What a warped view shows at each pixel.
pub enum Subject {
    /// `color` is the second picture's share. `opaque` says that both cover the canvas and have no alpha.
    Pictures { borders: Arc<Borders>, color: f32, opaque: bool, inspection: Option<Inspection> },
    /// `rectangle` is the corner and the size of the picture on the canvas.
    Stmap { side: Side, rectangle: [Vec2; 2] },
}

/// All that a view needs from the earlier stages, but for the pictures themselves.
pub enum Prepared {
    SideBySide,
    Warped { canvas: Canvas, paths: Arc<MotionPaths>, shape: f32, further: Option<Further>, subject: Subject },
}

/// Ready to be drawn over any part of the canvas.
pub struct Frame<I> {
    pub shader: &'static Shader,
    pub images: Vec<I>,
    params: Vec<u8>,
}

impl Prepared {
    /// Runs the small passes that come before the frame's own. `straight` asks for colours not premultiplied.
    pub fn frame<P: Passes>(&self, passes: &mut P, plates: [P::Image; 2], straight: bool) -> Result<Frame<P::Image>> {
        let Self::Warped { canvas, paths, shape, further, subject } = self else {
            let params = bytes_of(&u32::from(straight)).to_vec();
            return Ok(Frame { shader: &shaders::RENDER_SIDES, images: plates.into(), params });
        };
        let motion = Motion::new(passes, paths, *shape, further.as_ref())?;
        let cells = canvas.size_with_side(SEED_CELLS.min(canvas.side().div_ceil(4)));
        let seeds = motion.inverse(passes, Vec2::ZERO, canvas.extent() / cells.as_vec2(), cells + UVec2::ONE)?;
        let locator = LocatorParams {
            domain: motion.search_domain(LARGEST_MISS / canvas.pixels_per_unit().max_element()),
            pixels_per_unit: canvas.pixels_per_unit(),
            canvas: canvas.size.as_vec2(),
        };
        let (mut images, mut params) = (vec![motion.image], bytes_of(&locator).to_vec());
        let (borders, color, opaque, inspection) = match subject {
            Subject::Pictures { borders, color, opaque, inspection } => (borders, *color, *opaque, inspection),
            Subject::Stmap { side, rectangle } => {
                params.extend([bytes_of(rectangle), bytes_of(&(*side as u32))].concat());
                images.push(seeds);
                return Ok(Frame { shader: &shaders::RENDER_STMAP, images, params });
            }
        };
        params.extend(bytes_of(&MorphParams {
            color,
            straight: straight.into(),
            grid: matches!(inspection, Some(Inspection::Grid)).into(),
        }));
        let fill = FillParams { extent: canvas.extent(), margin: Borders::MARGIN as f32, color };
        let inputs = [&seeds, &passes.adopt(&borders.images[0])?, &passes.adopt(&borders.images[1])?];
        images.push(passes.paint(&shaders::RENDER_FILL, bytes_of(&fill), &inputs, (cells + 1) * UVec2::new(1, 2))?);
        images.extend(plates);
        match inspection {
            Some(Inspection::Mismatch(map)) => images.push(passes.adopt(map)?),
            // The shader needs some image in the map's place.
            Some(Inspection::Grid) => images.push(images[0].clone()),
            None if opaque => return Ok(Frame { shader: &shaders::RENDER_FRAME_OPAQUE, images, params }),
            None => return Ok(Frame { shader: &shaders::RENDER_FRAME, images, params }),
        }
        Ok(Frame { shader: &shaders::RENDER_INSPECT, images, params })
    }
}

impl<I> Frame<I> {
    /// The parameters for a target whose origin lies at `origin` on the canvas, with its rows running up or down.
    pub fn params(&self, origin: Vec2, upward: bool) -> Vec<u8> {
        let target = [origin, Vec2::new(1.0, if upward { -1.0 } else { 1.0 })];
        let mut params = [bytes_of(&target), &self.params].concat();
        params.resize(self.shader.params_size, 0);
        params
    }
}
