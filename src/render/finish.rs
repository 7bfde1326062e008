//! The pass that tears an ordinary frame between surfaces, and gives it back its grain.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable, bytes_of};
use glam::{UVec2, Vec2, Vec4};

use super::frame::Frame;
use super::warped::{Content, InverseSearch, Mixing, SamplingParams, Warped};
use crate::error::Result;
use crate::gpu::{Passes, shaders};
use crate::picture::Encoding;
use crate::prepare::{Grain, Pose};
use crate::settings::Filter;
use crate::solve::surfaces::Surfaces;

pub struct Finish {
    pub surfaces: Option<Arc<Surfaces>>,
    pub grain: Option<Arc<Grain>>,
    /// Marks what each picture cannot see.
    pub shows_hidden: bool,
    pub encoding: Encoding,
}

/// `Params` of `shaders/render/finish.wgsl`, after its frame.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct FinishParams {
    variances: Vec2,
    loss: f32,
    seed: u32,
    tone: Vec2,
    rectangle: [Vec2; 2],
    shape: f32,
    pace: f32,
    sampling: SamplingParams,
    count: u32,
    view: u32,
    linear: u32,
}

/// None past the ends, and where the shape goes at several rates.
fn single_shape(pose: &Pose) -> Option<f32> {
    if let Pose::OnPaths(shape, None) = pose { Some(*shape) } else { None }
}

impl Warped {
    /// Surfaces go on straight paths at one rate, and have no bands.
    pub fn can_tear(&self) -> bool {
        let has_bands = matches!(&self.content, Content::Pictures(pictures) if matches!(pictures.blend, Mixing::Mixed { lows: Some(_), .. }));
        single_shape(&self.pose).is_some() && !has_bands
    }
}

impl Finish {
    pub fn frame<P: Passes>(
        &self,
        passes: &mut P,
        warped: &Warped,
        plates: [P::Image; 2],
        straight: bool,
    ) -> Result<Frame<P::Image>> {
        let search = warped.search(passes)?;
        let ordinary =
            warped.frame_from(passes, search.clone(), plates.clone(), false)?.paint(passes, warped.canvas.size)?;
        let shape = single_shape(&warped.pose).unwrap_or(0.0);
        let (mut filter, mut weights) = (Filter::Nearest, (UVec2::ONE, vec![Vec4::ZERO]));
        let (view, rectangle, pace) = match &warped.content {
            Content::Pictures(pictures) => {
                filter = pictures.filter;
                weights = match &pictures.blend {
                    Mixing::Plain { color, .. } => (UVec2::ONE, vec![Vec4::new(1.0 - color, *color, 0.0, 0.0)]),
                    Mixing::Mixed { size, weights, .. } => (*size, weights.clone()),
                };
                (self.shows_hidden.into(), [Vec2::ONE; 2], 0.0)
            }
            Content::Stmap { side, rectangle } => (2 + *side as u32, *rectangle, 0.0),
            Content::Vectors(poses) => {
                let [before, after] = poses.each_ref().map(|pose| single_shape(pose).unwrap_or(shape));
                (4, [Vec2::ONE; 2], after - before)
            }
        };
        let (surfaces, grain) = (self.surfaces.as_deref(), self.grain.as_deref());
        let params = FinishParams {
            variances: grain.map_or(Vec2::ZERO, |grain| grain.variances),
            loss: grain.map_or(0.0, |grain| grain.lost_by(filter)),
            seed: grain.map_or(0, |grain| grain.seed),
            tone: surfaces.map_or(Vec2::X, |surfaces| surfaces.tone),
            rectangle,
            shape,
            pace,
            sampling: SamplingParams::new(filter, false, straight),
            count: surfaces.map_or(0, |surfaces| surfaces.count),
            view,
            linear: (self.encoding == Encoding::Linear).into(),
        };
        let (InverseSearch { motion, seeds, params: locator, .. }, weights) =
            (search, passes.upload(weights.0, &weights.1)?);
        let mut images: Vec<P::Image> =
            [motion, seeds, ordinary].into_iter().chain(plates).chain([weights.clone()]).collect();
        let optional = (0..5)
            .map(|index| surfaces.map(|surfaces| &surfaces.images[index]))
            .chain([grain.map(|grain| &grain.samples)]);
        for image in optional {
            // The shader needs some image in the place of one that it does not use.
            images.push(image.map_or_else(|| Ok(weights.clone()), |image| passes.adopt(image))?);
        }
        Ok(Frame { shader: &shaders::RENDER_FINISH, images, params: [&locator, bytes_of(&params)].concat() })
    }
}
