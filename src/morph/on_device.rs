//! Rendering between another program's images on the engine's device.

use glam::Vec4;

use super::engine::Engine;
use super::job::Morph;
use super::source::Source;
use crate::error::Result;
use crate::gpu::{ForeignImage, Image};
use crate::guide::Side;
use crate::picture::{self, Canvas, PixelFormat};
use crate::progress::Progress;

#[derive(Clone, Copy)]
pub struct DeviceImage {
    pub image: ForeignImage,
    pub format: PixelFormat,
}

impl Engine {
    fn import(&self, side: Side, input: DeviceImage) -> Result<(Image, Source<'static>)> {
        let mut recording = self.gpu.record();
        let copy = recording.import(input.image)?;
        let hash = picture::fingerprint(&mut recording, &copy, copy.size())?;
        let hash: Vec<Vec4> = recording.run_and_read(&hash)?;
        Ok((copy, Source::on_device(side, input.image.size, input.format, &hash, None)))
    }

    /// `direct` gives the morph its controls and guides.
    pub(crate) fn render_on_device<'a>(
        &self,
        inputs: [DeviceImage; 2],
        output: DeviceImage,
        direct: impl Fn(&mut Morph<'a>),
        progress: Progress,
    ) -> Result<()> {
        self.making_room(|| {
            let ((from, from_source), (to, to_source)) =
                (self.import(Side::From, inputs[0])?, self.import(Side::To, inputs[1])?);
            let copies = [from, to];
            let mut morph = Morph::on_canvas(Canvas::square_pixels(output.image.size), [from_source, to_source]);
            morph.target_encoding = Some(output.format.encoding);
            direct(&mut morph);
            let meaning =
                |DeviceImage { image, format }: DeviceImage| (image.size, format.encoding, format.premultiplied);
            let untouched = morph.untouched_input().filter(|side| meaning(inputs[*side as usize]) == meaning(output));
            let mut recording = self.gpu.record();
            let drawn = match untouched {
                Some(side) => copies[side as usize].clone(),
                None => {
                    let load = |side: Side| morph.conform(side).run(&self.gpu, &copies[side as usize]);
                    let frame = self.with_frame(&morph, Some(&load), progress, |stages, progress| {
                        stages.frame(output.format.is_straight(), progress)
                    })?;
                    frame.paint(&mut recording, output.image.size)?
                }
            };
            recording.export(&drawn, output.image);
            Ok(recording.run().map(drop)?)
        })
    }
}
