//! Both pictures' features at each size that is matched.

use glam::{UVec2, Vec2};

use crate::error::Result;
use crate::gpu::{Gpu, Image};
use crate::picture::{Canvas, Plate, Reduction};

/// Luma and two chromas of both pictures, at one size.
#[derive(Clone)]
pub struct Level {
    pub images: [Image; 2],
    pub extent: Vec2,
}

impl Level {
    pub fn size(&self) -> UVec2 {
        self.images[0].size()
    }

    pub fn side(&self) -> u32 {
        self.size().max_element()
    }
}

/// Levels with these longer sides, which rise. Each is made from the next by an average of this `footprint`.
pub fn build(gpu: &Gpu, plates: [&Plate; 2], canvas: Canvas, sides: &[u32], footprint: f32) -> Result<Vec<Level>> {
    let mut recording = gpu.record();
    let mut levels: Vec<Level> = Vec::new();
    for &side in sides.iter().rev() {
        let mut reduce = |index: usize| {
            let (source, reduction) = match levels.last() {
                Some(finer) => (&finer.images[index], Reduction { footprint, features_of: None }),
                None => (&plates[index].image, Reduction { footprint: 1.0, features_of: Some(plates[index].encoding) }),
            };
            reduction.record(&mut recording, source, canvas.size_with_side(side))
        };
        let images = [reduce(0)?, reduce(1)?];
        levels.push(Level { images, extent: canvas.extent() });
    }
    recording.run()?;
    levels.reverse();
    Ok(levels)
}
