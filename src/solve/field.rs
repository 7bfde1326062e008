//! The halfway field: what every solver yields, and all that later stages know of the match.

use std::path::Path;

use glam::{Mat2, UVec2, Vec2};

use super::grid::{Similarity, VectorGrid};
use crate::error::Result;
use crate::gpu::{Gpu, Image};
use crate::guide::GuidePair;
use crate::picture::{Canvas, CanvasPoint, DomainPoint, PendingFile};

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
}

/// Whether p + t·v keeps its area for every t from −1 to 1.
fn unfolded(jacobian: Mat2) -> bool {
    let trace = (jacobian.x_axis.x + jacobian.y_axis.y).abs();
    trace < 2.0 && 1.0 - trace + jacobian.determinant() >= LEAST_AREA
}

impl HalfwayField {
    pub fn new(gpu: &Gpu, mut grid: VectorGrid) -> Result<Self> {
        // The solvers keep a wide margin at the places they watch. This is the guarantee for those between.
        grid.values.iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = Vec2::ZERO);
        while !grid.corner_jacobians().flatten().all(unfolded) {
            grid.values.iter_mut().for_each(|value| *value *= 0.98);
        }
        let mut recording = gpu.record();
        let image = recording.image_of(grid.nodes, &grid.texels())?;
        recording.run()?;
        Ok(Self { similarity: grid.similarity(), grid, image })
    }

    pub fn at(&self, DomainPoint(place): DomainPoint) -> Vec2 {
        let beyond = place - place.clamp(Vec2::ZERO, self.grid.extent);
        self.grid.at(place) + self.similarity.linear.rotate(beyond)
    }

    /// The halfway point that lies at `place` when p has moved to p + along·v: −1 is the first picture, 1 the second.
    pub fn halfway_point(&self, DomainPoint(place): DomainPoint, along: f32) -> DomainPoint {
        let miss = |p: Vec2| place - p - along * self.at(DomainPoint(p));
        let nudge = 0.25 * self.grid.spacing().min_element();
        let mut p = place;
        for _ in 0..50 {
            let slope = |axis: Vec2| (miss(p - nudge * axis) - miss(p + nudge * axis)) / (2.0 * nudge);
            let newton = Mat2::from_cols(slope(Vec2::X), slope(Vec2::Y)).inverse() * miss(p);
            let mut trials = (0..12).map(|halvings| p + newton * 0.5_f32.powi(halvings));
            let Some(closer) = trials.find(|trial| miss(*trial).length() < miss(p).length()) else { break };
            p = closer;
        }
        DomainPoint(p)
    }

    /// Where a place in the frame at p + along·v lies in each picture.
    pub fn ends(&self, place: DomainPoint, along: f32) -> GuidePair<DomainPoint> {
        let p = self.halfway_point(place, along);
        GuidePair { from: -1.0, to: 1.0 }.map(|side| DomainPoint(p.0 + side * self.at(p)))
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
