//! Each picture's set, with its subjects taken out.

use bytemuck::{Pod, Zeroable, bytes_of};
use glam::{IVec2, Vec2, Vec4};

use super::distances;
use super::likeness::{Miniatures, Regrade};
use super::quilt::{self, Quilt};
use super::spread::{Known, spread};
use crate::error::Result;
use crate::gpu::{Gpu, Image, Passes, shaders};
use crate::parallel;
use crate::picture::{Canvas, Encoding};
use crate::progress::Progress;

/// Even this faint a trace of a subject would stain the set.
pub(super) const FAINTEST: f32 = 0.05;
/// In domain units. A matte is often a little tight, so a picture is replaced up to the first of these from its
/// subjects, and kept from the second on. It lends its set to the other picture from a little nearer.
pub(super) const OWN_MARGINS: [f32; 2] = [0.009, 0.016];
const LENT_MARGINS: [f32; 2] = [0.003, 0.007];

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct SetParams {
    gain: Vec4,
    offset: Vec4,
    spacing: Vec2,
    own_margins: [f32; 2],
    lent_margins: [f32; 2],
    second: u32,
    is_lent: u32,
}

/// `mattes` are grey, and cover all subjects.
pub fn clean(
    gpu: &Gpu,
    (plates, encoding): ([&Image; 2], Encoding),
    mattes: [&Image; 2],
    canvas: Canvas,
    progress: Progress,
) -> Result<[Image; 2]> {
    let (distances, small) =
        (distances::of_mattes(gpu, mattes, FAINTEST, canvas)?, Miniatures::new(gpu, plates, encoding, canvas)?);
    let depths = distances::read(gpu.record(), &distances, small.size)?;
    let cell = canvas.size.as_vec2() / small.size.as_vec2();
    let beyond = |side: usize, margin: f32| depths[side].values.iter().map(move |depth| -depth > margin);
    let bare: Vec<bool> =
        beyond(0, OWN_MARGINS[1]).zip(beyond(1, OWN_MARGINS[1])).map(|(own, other)| own && other).collect();
    let regrades = small.shared_set(&bare).map_or([None; 2], |own| [Some(own), Some(own.inverse())]);
    progress.report(0.2)?;
    let quilted = |side: usize| {
        let is_shown: Vec<bool> = beyond(side, OWN_MARGINS[1]).collect();
        let lent = beyond(1 - side, LENT_MARGINS[1] + 0.003).zip(&small.colors[1 - side]);
        let known = |((own, is_shown), (is_lent, other)): ((&Vec4, &bool), (bool, &Vec4))| match regrades[side] {
            Some(regrade) if is_lent && !is_shown => (small.seen(regrade.of(*other)), 1.0),
            _ => (small.seen(*own), f32::from(*is_shown)),
        };
        let (colors, weights) = small.colors[side].iter().zip(&is_shown).zip(lent).map(known).unzip();
        let quilt = Quilt { size: small.size, colors, weights };
        let texel = |(way, gain): (IVec2, f32)| {
            (way.as_vec2() * cell)
                .round()
                .extend(if encoding == Encoding::Linear { gain * gain } else { gain })
                .extend(1.0)
        };
        (
            quilt.nodes(),
            quilt.fill(&is_shown).into_iter().map(|own| own.map_or(Vec4::ZERO, texel)).collect::<Vec<Vec4>>(),
        )
    };
    let (sources, mut recording) = (parallel::map(vec![0, 1], quilted), gpu.record());
    progress.report(0.7)?;
    let [from, to] = [0, 1].map(|side| -> Result<Image> {
        let known = Known { guide: &distances, channels: -Vec4::AXES[side], range: OWN_MARGINS };
        let smooth = spread(&mut recording, plates[side], known, small.size)?;
        let (sources, Regrade { gain, offset }) =
            (recording.image_of(sources[side].0, &sources[side].1)?, regrades[side].unwrap_or(Regrade::NONE));
        let params = SetParams {
            gain,
            offset,
            spacing: cell * quilt::SPACING as f32,
            own_margins: OWN_MARGINS,
            lent_margins: LENT_MARGINS,
            second: side as u32,
            is_lent: regrades[side].is_some().into(),
        };
        let images = [plates[side], plates[1 - side], &distances, &sources, &smooth];
        Ok(recording.paint(&shaders::SUBJECT_SET, bytes_of(&params), &images, canvas.size)?)
    });
    recording.run()?;
    Ok([from?, to?])
}

/// A `clean` set with the picture's own pixels right up to its subjects. Frames near that end fade from this one.
pub fn with_rim(gpu: &Gpu, plate: &Image, clean: &Image, matte: &Image) -> Result<Image> {
    let mut recording = gpu.record();
    let image = recording.paint(&shaders::SUBJECT_RIM, &[], &[plate, clean, matte], plate.size())?;
    recording.run()?;
    Ok(image)
}
