//! Both pictures' features at each size that is matched.

use glam::{UVec2, Vec2, Vec4};

use crate::error::Result;
use crate::gpu::{Gpu, Image, Passes, Recording, shaders};
use crate::picture::{Canvas, Plate, Reduction};

/// Luma and two chromas of both pictures, at one size.
#[derive(Clone)]
pub struct Level {
    pub images: [Image; 2],
    pub extent: Vec2,
    /// Whether the fourth channel is the share that is not ignored, and the others are multiplied by it.
    pub masked: bool,
}

impl Level {
    pub fn size(&self) -> UVec2 {
        self.images[0].size()
    }

    pub fn side(&self) -> u32 {
        self.size().max_element()
    }

    pub fn read(&self, gpu: &Gpu) -> Result<[Vec<Vec4>; 2]> {
        let mut recording = gpu.record();
        self.images.iter().try_for_each(|image| recording.read(image))?;
        let downloads = recording.run()?;
        Ok([0, 1].map(|side| downloads[side].as_slice().to_vec()))
    }

    /// Whether either picture is of one colour.
    pub fn has_blank(&self, gpu: &Gpu) -> Result<bool> {
        Ok(self.read(gpu)?.iter().any(|texels| texels.iter().all(|texel| texel.abs_diff_eq(texels[0], 1e-3))))
    }
}

/// One picture at the finest size that is matched: its features, and how much of each is ignored.
pub struct Reduced {
    features: Image,
    ignored: Option<Image>,
}

impl Reduced {
    /// `footprint` is the width of the average, in pixels of the result.
    pub fn new(
        recording: &mut Recording,
        plate: &Plate,
        ignored: Option<&Image>,
        size: UVec2,
        footprint: f32,
    ) -> Result<Self> {
        let features =
            Reduction { footprint, features_of: Some(plate.encoding) }.record(recording, &plate.image, size)?;
        let ignored = ignored.map(|ignored| Reduction::AVERAGE.record(recording, ignored, size)).transpose()?;
        Ok(Self { features, ignored })
    }

    pub fn bytes(&self) -> usize {
        self.features.bytes() + self.ignored.as_ref().map_or(0, Image::bytes)
    }

    /// Its features on this many cells.
    pub fn averaged(&self, gpu: &Gpu, size: UVec2) -> Result<Vec<Vec4>> {
        let mut recording = gpu.record();
        let cells = Reduction::AVERAGE.record(&mut recording, &self.features, size)?;
        Ok(recording.run_and_read(&cells)?)
    }

    fn kept(&self, recording: &mut Recording) -> Result<Image> {
        let size = self.features.size();
        let ignored = match &self.ignored {
            Some(ignored) => ignored.clone(),
            None => recording.image_of(size, &vec![Vec4::ZERO; size.element_product() as usize])?,
        };
        Ok(recording.paint(&shaders::SOLVE_KEEP, &[], &[&self.features, &ignored], size)?)
    }
}

/// Levels with these longer sides, which rise to that of the pictures. Each is an average of the next, `footprint` wide.
pub fn from_finest(
    mut recording: Recording,
    pictures: [&Reduced; 2],
    canvas: Canvas,
    sides: &[u32],
    footprint: f32,
) -> Result<Vec<Level>> {
    let masked = pictures.iter().any(|picture| picture.ignored.is_some());
    let mut levels: Vec<Level> = Vec::new();
    for &side in sides.iter().rev() {
        let mut reduce = |index: usize| match levels.last() {
            Some(finer) => Reduction { footprint, features_of: None }.record(
                &mut recording,
                &finer.images[index],
                canvas.size_with_side(side),
            ),
            None if masked => pictures[index].kept(&mut recording),
            None => Ok(pictures[index].features.clone()),
        };
        let images = [reduce(0)?, reduce(1)?];
        levels.push(Level { images, extent: canvas.extent(), masked });
    }
    recording.run()?;
    levels.reverse();
    Ok(levels)
}

/// The same from the plates, which the first of the `footprints` averages.
pub fn build(
    gpu: &Gpu,
    plates: [&Plate; 2],
    ignored: [Option<&Image>; 2],
    canvas: Canvas,
    sides: &[u32],
    [first_footprint, footprint]: [f32; 2],
) -> Result<Vec<Level>> {
    let (mut recording, size) = (gpu.record(), canvas.size_with_side(sides[sides.len() - 1]));
    let [from, to] =
        [0, 1].map(|side| Reduced::new(&mut recording, plates[side], ignored[side], size, first_footprint));
    from_finest(recording, [&from?, &to?], canvas, sides, footprint)
}
