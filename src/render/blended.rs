//! The fragment passes of a blend of many pictures.

use bytemuck::bytes_of;
use glam::{Vec2, Vec4};

use super::frame::Frame;
use super::warped::{InverseSearch, SamplingParams};
use crate::error::Result;
use crate::gpu::{Image, Passes, shaders};
use crate::picture::Canvas;
use crate::prepare::{Displacement, Map, Motion};
use crate::settings::{Filter, Settings};

/// As many as `shaders/render/blending.wgsl` binds.
pub const MOST_PICTURES: usize = 8;

/// A picture that gives a blend some of its colour.
pub struct Contribution {
    pub plate: Image,
    /// From the mean shape into the picture. All of one blend have the same nodes.
    pub map: Map,
    /// Never zero. All of one blend add up to 1.
    pub share: f32,
    /// Whether it is transparent past the canvas.
    pub is_bounded: bool,
}

pub struct Blended {
    canvas: Canvas,
    /// From the mean shape to the frame's.
    shape: Displacement,
    pictures: Vec<Contribution>,
    filter: Filter,
    prefilter: bool,
}

impl Blended {
    /// Without a `shape`, it is in the mean one.
    pub fn new(canvas: Canvas, shape: Option<&Displacement>, pictures: Vec<Contribution>, settings: &Settings) -> Self {
        let shape = shape.cloned().unwrap_or(Displacement { grid: Map::identity(canvas.extent()).grid, margin: 0.0 });
        Self { canvas, shape, pictures, filter: settings.filter_in_use(), prefilter: settings.prefilter }
    }

    pub(super) fn frame<P: Passes>(&self, passes: &mut P, straight: bool) -> Result<Frame<P::Image>> {
        let still = Map::identity(self.canvas.extent());
        let motion = Motion::displaced(passes, &self.shape, &still.grid, still.overall)?;
        let search = InverseSearch::new(passes, self.canvas, motion)?;
        let (mut maps, mut plates, mut shares) = (Vec::new(), Vec::new(), [Vec4::ZERO; MOST_PICTURES]);
        for two in self.pictures.chunks(2) {
            let (first, second) = (&two[0].map.grid, &two[two.len() - 1].map.grid);
            let texels = first.values.iter().zip(&second.values).map(|(first, second)| Vec4::from((*first, *second)));
            maps.push(passes.upload(first.nodes, &texels.collect::<Vec<Vec4>>())?);
        }
        for (entry, picture) in shares.iter_mut().zip(&self.pictures) {
            *entry = Vec4::from((picture.map.overall.linear, Vec2::new(picture.share, picture.is_bounded.into())));
            plates.push(passes.adopt(&picture.plate)?);
        }
        // The shader needs some image in each unused place.
        let maps = maps.into_iter().cycle().take(MOST_PICTURES / 2);
        let plates = plates.into_iter().cycle().take(MOST_PICTURES);
        let sampling = SamplingParams::new(self.filter, self.prefilter, straight);
        Ok(Frame {
            shader: if self.filter == Filter::Bicubic { &shaders::RENDER_BLEND } else { &shaders::RENDER_BLEND_KERNEL },
            images: [search.motion, search.seeds].into_iter().chain(maps).chain(plates).collect(),
            params: [&search.params, bytes_of(&sampling), bytes_of(&0_u32), bytes_of(&shares)].concat(),
        })
    }

    pub fn paint<P: Passes>(&self, passes: &mut P) -> Result<P::Image> {
        self.frame(passes, false)?.paint(passes, self.canvas.size)
    }
}

/// Cut-out subjects as one, with one outline.
pub struct Averaged {
    pub outline: Blended,
    /// Those whose shares are positive.
    pub colors: Blended,
    /// Those whose shares are negative, and what the shares come to.
    pub away: Option<(Blended, f32)>,
    /// The width of its edge, in domain units.
    pub softness: f32,
}

impl Averaged {
    /// Premultiplied, on the whole canvas.
    pub(super) fn paint<P: Passes>(&self, passes: &mut P) -> Result<P::Image> {
        let (canvas, colors) = (self.colors.canvas, self.colors.paint(passes)?);
        let (away, beyond) = match &self.away {
            Some((away, beyond)) => (away.paint(passes)?, *beyond),
            None => (colors.clone(), 0.0),
        };
        let params = bytes_of(&[beyond, self.softness.max(1.2 / canvas.pixels_per_unit().y)]).to_vec();
        let images = vec![self.outline.paint(passes)?, colors, away];
        Frame { shader: &shaders::RENDER_AVERAGED, images, params }.paint(passes, canvas.size)
    }

    pub(super) fn canvas(&self) -> Canvas {
        self.colors.canvas
    }
}
