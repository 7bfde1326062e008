//! Both subjects' colours in the halfway domain, apart from their detail.

use bytemuck::bytes_of;
use glam::{UVec2, Vec4};

use super::cutout::Cutout;
use super::meeting::Meeting;
use super::spread::{Known, spread};
use crate::error::Result;
use crate::gpu::{Gpu, Image, Passes, shaders};
use crate::picture::{Canvas, Encoding, Reduction, blurred};
use crate::prepare::MotionPaths;

/// In domain units: over how much of the subject the strength of its detail is judged.
const POWER_BLUR: f32 = 0.007;
/// Colours are borrowed on this many cells along the longer side of a meeting's area.
const BORROWING_SIDE: u32 = 40;

/// They cover a meeting's area.
pub struct Textures {
    /// The broad colours. Each goes on where only the other subject is.
    pub lows: [Image; 2],
    /// The power of both details, and their product.
    pub powers: Image,
    coarse: [Image; 2],
}

impl Textures {
    /// `detail` is the size of what counts as that, in domain units. Other pictures than those that were `matched` go
    /// by what is alike in those, so that a render's passes still add up.
    pub fn new(
        gpu: &Gpu,
        (cutouts, encoding): ([&Cutout; 2], Encoding),
        (meeting, paths): (&Meeting, &MotionPaths),
        canvas: Canvas,
        detail: f32,
        matched: Option<(&Self, Encoding)>,
    ) -> Result<Self> {
        let (area, size, mut recording) = (meeting.area, meeting.depths.size(), gpu.record());
        let (half, cells) = ((size + 1) / 2, (size * BORROWING_SIDE / size.max_element()).clamp(UVec2::ONE, size));
        let [from, to] = [0, 1].map(|side: u32| -> Result<[Image; 2]> {
            let Cutout { image, window, .. } = cutouts[side as usize];
            let places = [canvas.size.as_vec2(), window.low.as_vec2()];
            let params = [bytes_of(&area), bytes_of(&places), bytes_of(&[side, 0])].concat();
            let pulled = recording.paint(&shaders::SUBJECT_PULL, &params, &[&paths.image, image], size)?;
            Ok([Reduction::AVERAGE.record(&mut recording, &pulled, cells)?, pulled])
        });
        let ([from_coarse, from], [to_coarse, to]) = (from?, to?);
        let (coarse, is_linear) = ([from_coarse, to_coarse], |own: Encoding| u32::from(own == Encoding::Linear));
        let (guides, guides_encoding) = matched.map_or((&coarse, encoding), |(own, encoding)| (&own.coarse, encoding));
        let [from_low, to_low] = [(0, &from), (1, &to)].map(|(side, pulled)| -> Result<Image> {
            let (params, images) = (is_linear(guides_encoding), [&coarse[side], &guides[1 - side]]);
            let borrowed = recording.paint(&shaders::SUBJECT_BORROW, bytes_of(&params), &images, cells)?;
            let images = [pulled, &coarse[side], &borrowed];
            let whole = recording.paint(&shaders::SUBJECT_COMPLETE, bytes_of(&half.as_vec2()), &images, half)?;
            let known = Known { guide: &whole, channels: Vec4::W, range: [0.3, 1.0] };
            let filled = spread(&mut recording, &whole, known, half)?;
            blurred(&mut recording, &filled, detail / (2.0 * area.cell))
        });
        let lows = [from_low?, to_low?];
        let images = [&from, &to, &lows[0], &lows[1]];
        let powers = recording.paint(&shaders::SUBJECT_DETAIL, bytes_of(&is_linear(encoding)), &images, size)?;
        let powers = Reduction::AVERAGE.record(&mut recording, &powers, half)?;
        let powers = blurred(&mut recording, &powers, POWER_BLUR / (2.0 * area.cell))?;
        recording.run()?;
        Ok(Self { lows, powers, coarse })
    }

    pub fn bytes(&self) -> usize {
        3 * self.powers.bytes()
    }
}
