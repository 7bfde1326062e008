//! One solid subject in one frame, drawn within its own box.

use std::sync::Arc;

use bytemuck::bytes_of;
use glam::{UVec2, Vec2, Vec4};

use super::frame::Frame;
use super::rate_field::RateField;
use super::rates::Rates;
use super::warped::{InverseSearch, SamplingParams};
use crate::error::Result;
use crate::gpu::{Image, Passes, shaders};
use crate::picture::{Canvas, Window};
use crate::prepare::{Motion, MotionPaths, Pose};
use crate::settings::Filter;
use crate::subject::{Cutout, Meeting, Textures, window_around};

/// In domain units: how far the subject may bulge between the points that surround it.
const BULGE: f32 = 0.01;

pub struct Solid {
    pub canvas: Canvas,
    pub paths: Arc<MotionPaths>,
    pub pose: Pose,
    pub cutouts: [Arc<Cutout>; 2],
    pub meeting: Arc<Meeting>,
    pub textures: Arc<Textures>,
    /// Those of the pictures that were matched, so that every pass of a render is mixed alike.
    pub powers: Image,
    pub rates: RateField,
    pub filter: Filter,
    pub prefilter: bool,
}

impl Solid {
    /// Premultiplied, with the part of the canvas that it covers.
    pub(super) fn paint<P: Passes>(&self, passes: &mut P) -> Result<(P::Image, Window)> {
        let Self { canvas, paths, pose, cutouts, meeting, textures, powers, rates, .. } = self;
        let around =
            |places: &[Vec2]| window_around(places.iter().map(|p| pose.place_of(&paths.grids, *p)), BULGE, *canvas);
        let window = around(&meeting.surround);
        let motion = Motion::new(passes, paths, pose)?;
        let InverseSearch { motion, seeds, params: locator, .. } =
            InverseSearch::within(passes, *canvas, motion, window)?;
        let texel =
            |Rates { shape, color }: &Rates| Vec4::new(1.0 - color.z, color.y, color.x, shape.x.clamp(0.0, 1.0));
        let texels: Vec<Vec4> = rates.cells.values.iter().map(texel).collect();
        let is_uniform = texels.iter().all(|own| *own == texels[0]);
        let rates =
            if is_uniform { passes.upload(UVec2::ONE, &texels[..1]) } else { passes.upload(rates.cells.size, &texels) };
        let mut images = vec![motion, seeds, rates?];
        let [from, to] = cutouts.each_ref().map(|own| &own.image);
        let [from_low, to_low] = &textures.lows;
        for image in [from, to, &meeting.depths, from_low, to_low, &meeting.limbs] {
            images.push(passes.adopt(image)?);
        }
        let places: [[Vec2; 2]; 3] = [
            [window.low.as_vec2(), window.size().as_vec2()],
            meeting.rectangle(),
            cutouts.each_ref().map(|own| own.window.low.as_vec2()),
        ];
        let (behind, corner) = if let Some(ways_back) = &meeting.ways_back {
            let params = [&locator, bytes_of(&places), bytes_of(&meeting.swings)].concat();
            let (images, window) = ([images.clone(), vec![passes.adopt(ways_back)?]].concat(), around(&meeting.sweep));
            (
                Frame { shader: &shaders::RENDER_LIMBS, images, params }.paint_window(passes, window)?,
                window.low.as_vec2(),
            )
        } else {
            (passes.upload(UVec2::ONE, &[Vec4::ZERO])?, Vec2::ZERO)
        };
        images.extend([passes.adopt(&meeting.overhangs)?, passes.adopt(powers)?, behind]);
        let sides = meeting.swings.map(|own| own.side);
        let softness = cutouts.each_ref().map(|own| own.softness);
        let sampling = SamplingParams::new(self.filter, self.prefilter, false);
        let frame = Frame {
            shader: if self.filter == Filter::Bicubic { &shaders::RENDER_SOLID } else { &shaders::RENDER_SOLID_KERNEL },
            images,
            params: [
                &locator,
                bytes_of(&places),
                bytes_of(&sides),
                bytes_of(&corner),
                bytes_of(&softness),
                bytes_of(&sampling),
            ]
            .concat(),
        };
        Ok((frame.paint_window(passes, window)?, window))
    }
}
