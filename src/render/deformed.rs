//! The fragment pass of one picture that is deformed by its guides.

use bytemuck::bytes_of;
use glam::{UVec2, Vec2, Vec4};

use super::frame::Frame;
use super::warped::SamplingParams;
use crate::error::Result;
use crate::gpu::{Image, Passes, shaders};
use crate::picture::Canvas;
use crate::settings::{Filter, Settings, View};
use crate::solve::VectorGrid;

pub struct Deformed {
    canvas: Canvas,
    nodes: UVec2,
    /// For a picture, the way to each node's source in pixels. For a view that is data, its values.
    texels: Vec<Vec4>,
    view: View,
    filter: Filter,
    prefilter: bool,
}

impl Deformed {
    /// `grid` has the way to each node's source, or for motion vectors its travel. `rectangle` is the corner and the
    /// size of the picture on the canvas.
    pub fn new(canvas: Canvas, grid: &VectorGrid, [corner, size]: [Vec2; 2], settings: &Settings) -> Self {
        let (scale, view) = (canvas.pixels_per_unit(), settings.view);
        let value = |(node, way): (usize, &Vec2)| match view {
            View::Motion => *way * scale * Vec2::new(1.0, -1.0),
            _ if view.is_data() => ((grid.place(node) + way) * scale - corner) / size * Vec2::new(1.0, -1.0) + Vec2::Y,
            _ => *way * scale,
        };
        let texels = grid.values.iter().enumerate().map(|node| (value(node), Vec2::ZERO).into()).collect();
        Self {
            canvas,
            nodes: grid.nodes,
            texels,
            view,
            filter: settings.filter_in_use(),
            prefilter: settings.prefilter,
        }
    }

    /// `subject` is the picture's, cut from the first of the `sets`. The second is cleaned around it too.
    pub(super) fn before_set<P: Passes>(
        &self,
        passes: &mut P,
        [subject, sets @ ..]: &[Image; 3],
        plate: P::Image,
        straight: bool,
    ) -> Result<Frame<P::Image>> {
        let subject = passes.adopt(subject)?;
        let moved = self.frame(passes, subject, false)?;
        let images = vec![
            moved.paint(passes, self.canvas.size)?,
            moved.images[1].clone(),
            passes.adopt(&sets[0])?,
            passes.adopt(&sets[1])?,
            plate,
        ];
        Ok(Frame { shader: &shaders::RENDER_BEFORE_SET, images, params: bytes_of(&u32::from(straight)).into() })
    }

    pub fn frame<P: Passes>(&self, passes: &mut P, plate: P::Image, straight: bool) -> Result<Frame<P::Image>> {
        let (nodes, canvas) = (passes.upload(self.nodes, &self.texels)?, self.canvas.size.as_vec2());
        if self.view.is_data() {
            return Ok(Frame {
                shader: &shaders::RENDER_TABULATED,
                images: vec![nodes],
                params: bytes_of(&canvas).into(),
            });
        }
        let (sampling, grid) =
            (SamplingParams::new(self.filter, self.prefilter, straight), u32::from(self.view == View::Grid));
        Ok(Frame {
            shader: match self.filter {
                Filter::Bicubic => &shaders::RENDER_DEFORMED,
                _ => &shaders::RENDER_DEFORMED_KERNEL,
            },
            images: vec![plate, nodes],
            params: [bytes_of(&[canvas, self.canvas.extent()]), bytes_of(&sampling), bytes_of(&grid)].concat(),
        })
    }
}
