//! The halfway field: what every solver yields, and all that later stages know of the match.

use std::path::Path;

use glam::{UVec2, Vec2};

use super::grid::{Similarity, VectorGrid};
use super::unfold;
use crate::error::Result;
use crate::gpu::{Gpu, Image};
use crate::picture::{Canvas, CanvasPoint, DomainPoint, PendingFile};
use crate::progress::Progress;

/// No cell of the field shrinks below this share of its area in either picture.
const LEAST_AREA: f32 = 0.004;

/// The halfway point p lies at p − v in the first picture and at p + v in the second (equation 1).
pub struct HalfwayField {
    /// v, in domain units.
    pub grid: VectorGrid,
    /// The overall shift, turn and scale in v. Beyond the grid, v goes on by its turn and scale.
    pub similarity: Similarity,
    /// The grid on the device, with v in red and green.
    pub image: Image,
    /// Whether the match by meaning was sure, and led the solve.
    pub by_meaning: bool,
}

impl HalfwayField {
    pub fn new(gpu: &Gpu, mut grid: VectorGrid) -> Result<Self> {
        // The solvers keep a wide margin at the places they watch. This is the guarantee for those between.
        unfold::repair(&mut grid, LEAST_AREA, Progress::none())?;
        let mut recording = gpu.record();
        let image = recording.image_of(grid.nodes, &grid.texels())?;
        recording.run()?;
        Ok(Self { similarity: grid.similarity(), grid, image, by_meaning: false })
    }

    pub fn at(&self, DomainPoint(place): DomainPoint) -> Vec2 {
        self.grid.continued_at(place, self.similarity)
    }

    pub fn bytes(&self) -> usize {
        self.image.bytes() + size_of_val(&self.grid.values[..])
    }

    /// Writes v at each pixel of the canvas, in its pixels, in the Middlebury format.
    pub fn write_flo(&self, canvas: Canvas, path: &Path) -> Result<()> {
        use std::io::Write;
        PendingFile::write_with(path, |file| {
            file.write_all(&[*b"PIEH", canvas.size.x.to_le_bytes(), canvas.size.y.to_le_bytes()].concat())?;
            let scale = canvas.pixels_per_unit();
            (0..canvas.size.y).try_for_each(|y| {
                let at = |x: u32| self.at(canvas.to_domain(CanvasPoint(UVec2::new(x, y).as_dvec2() + 0.5))) * scale;
                let row = (0..canvas.size.x).flat_map(|x| at(x).to_array()).flat_map(f32::to_le_bytes);
                file.write_all(&row.collect::<Vec<u8>>())
            })
        })
    }
}
