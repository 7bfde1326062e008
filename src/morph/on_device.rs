//! Rendering between another program's images on the engine's device.

use glam::{Vec2, Vec4};

use super::engine::Engine;
use super::job::{Morph, Source};
use crate::error::{Error, Result};
use crate::gpu::{ForeignImage, Image, Passes};
use crate::guide::Side;
use crate::picture::{self, Canvas, PixelFormat};
use crate::progress::Progress;

#[derive(Clone, Copy)]
pub struct DeviceImage {
    pub image: ForeignImage,
    pub format: PixelFormat,
}

impl Engine {
    fn import(&self, input: DeviceImage) -> Result<(Image, Source<'static>)> {
        let mut recording = self.gpu.record();
        let copy = recording.import(input.image)?;
        let hash = picture::fingerprint(&mut recording, &copy, copy.size())?;
        let hash: Vec<Vec4> = recording.run_and_read(&hash)?;
        Ok((copy, Source::elsewhere(input.image.size, input.format, &hash, None)))
    }

    /// `direct` gives the morph its controls and guides.
    pub(crate) fn render_on_device(
        &self,
        [from, to]: [DeviceImage; 2],
        output: DeviceImage,
        direct: impl FnOnce(&mut Morph),
        progress: Progress,
    ) -> Result<()> {
        if output.format.encoding != from.format.encoding {
            return Err(Error::Invalid("the output must have the first picture's encoding".to_owned()));
        }
        let ((from, from_source), (to, to_source)) = (self.import(from)?, self.import(to)?);
        let mut morph = Morph::on_canvas(Canvas::square_pixels(output.image.size), [from_source, to_source]);
        direct(&mut morph);
        self.with_stages(&morph, |stages| {
            let load = |side: Side| stages.conform(side).run(&self.gpu, [&from, &to][side as usize]);
            let frame = stages.loading_with(&load).frame(output.format.is_straight(), progress)?;
            let mut recording = self.gpu.record();
            let images: Vec<&Image> = frame.images.iter().collect();
            let drawn = recording.paint(frame.shader, &frame.params(Vec2::ZERO, false), &images, output.image.size)?;
            recording.export(&drawn, output.image);
            Ok(recording.run().map(drop)?)
        })
    }
}
