//! From two silhouettes to two mattes at the pictures' own resolution, with soft edges where there is hair or fur.

use bytemuck::bytes_of;
use glam::Vec4;

use super::distances;
use super::likeness::{Miniatures, Regrade};
use super::silhouette::Silhouette;
use super::spread::{Known, spread};
use crate::error::Result;
use crate::gpu::{Format, Gpu, Image, Passes, shaders};
use crate::picture::{Canvas, Encoding, Plate, Raster, Reduction};

/// From this far from the outline, in domain units, a colour is taken to be all of one side.
const PURE: [f32; 2] = [0.005, 0.009];
/// No edge is soft further from the outline than this.
const REACH: f32 = 0.02;

/// In grey.
pub fn mattes(gpu: &Gpu, plates: [&Plate; 2], silhouettes: &[Silhouette; 2], canvas: Canvas) -> Result<[Image; 2]> {
    let (images, extent, size) = (plates.map(|plate| &plate.image), canvas.extent(), distances::size_on(canvas));
    let mut recording = gpu.record();
    let [from, to] = images.map(|image| Reduction::AVERAGE.record(&mut recording, image, size));
    let (from, to) = (from?, to?);
    recording.run()?;
    let (small, linear) = (
        Miniatures::new(gpu, [&from, &to], plates[0].encoding, canvas)?,
        u32::from(plates[0].encoding == Encoding::Linear),
    );
    let most = Raster::from_fn(small.size, |cell| {
        let place = (cell.as_vec2() + 0.5) / small.size.as_vec2() * extent;
        silhouettes[0].at(place).max(silhouettes[1].at(place))
    });
    let shared = small.shared_set(&most.values.iter().map(|own| *own < -5.0).collect::<Vec<bool>>());
    let (Regrade { gain, offset }, mut recording) = (shared.unwrap_or(Regrade::NONE), gpu.record());
    let [from_logits, to_logits] = silhouettes
        .each_ref()
        .map(|Silhouette { logits, .. }| recording.image_of(logits.size, &logits.map(Vec4::splat).values));
    let crops = silhouettes.each_ref().map(|own| Vec4::from((own.crop.corner / extent, own.crop.size / extent)));
    let params =
        [bytes_of(&crops), bytes_of(&[gain, offset]), bytes_of(&[shared.is_some().into(), linear, 0, 0])].concat();
    let logits = recording.paint(&shaders::SUBJECT_LOGITS, &params, &[&from_logits?, &to_logits?, &from, &to], size)?;
    let distances = distances::record(&mut recording, [&logits; 2], 0.0, (size.max_element() as f32).recip(), REACH)?;
    recording.run()?;
    let [from, to] = [(0, &from), (1, &to)].map(|(side, reduced)| -> Result<Image> {
        let mut recording = gpu.record();
        let moments = recording.paint(&shaders::SUBJECT_MOMENTS, bytes_of(&linear), &[reduced], size)?;
        let [fronts, backs] = [1.0, -1.0].map(|sign| {
            let known = Known { guide: &distances, channels: sign * Vec4::AXES[side], range: PURE };
            spread(&mut recording, &moments, known, small.size)
        });
        let inputs = [images[side], &logits, &distances, &fronts?, &backs?];
        let matte =
            recording.paint(&shaders::SUBJECT_MATTING, bytes_of(&[side as u32, linear]), &inputs, canvas.size)?;
        let matte = recording.narrowed(matte, Format::Unorm8)?;
        recording.run()?;
        Ok(matte)
    });
    Ok([from?, to?])
}
