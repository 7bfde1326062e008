//! Each picture continued past its edge with the other's content (section 7 of Liao et al. 2014).
//!
//! The Poisson solution is the transported picture plus a smooth membrane. So it is solved on coarse cells, and the
//! fragment pass adds the transported fine detail, which it has already sampled.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec4, Vec4Swizzles};

use super::edges::CoarsePicture;
use super::glints::without_glints;
use super::motion::{Motion, Pose};
use super::paths::MotionPaths;
use super::poisson::PoissonSystem;
use crate::error::Result;
use crate::gpu::{Gpu, Image, shaders};
use crate::parallel;
use crate::picture::{self, Canvas, Plate, Reduction};
use crate::progress::Progress;

/// Cells along the picture's longer side.
const CELLS: u32 = 96;
/// A quarter of an 8-bit step.
const TOLERANCE: f32 = 1e-3;
/// A dark line along the edge, the filter's reach, and the grid on which a frame reads the borders.
const RIM_PIXELS: f32 = 7.0;

pub struct Borders {
    /// Both extended pictures, at low resolution.
    pub images: [Image; 2],
    /// The cells along a picture's edge that are hidden where it comes into the frame, or 0.
    pub rim: f32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct BorderParams {
    scale: Vec2,
    margin: u32,
    toward_other: f32,
}

/// One picture on coarse cells, continued over its unknown ones and a margin.
pub(super) struct Extension {
    pub reduced: Image,
    /// The inverse search at each cell of the solution.
    pub found: Image,
    pub solution: Image,
}

impl Extension {
    /// `unknown` has a texel for each cell within the picture.
    pub fn of_both(
        gpu: &Gpu,
        pictures: [&Image; 2],
        unknown: [&Image; 2],
        margin: u32,
        canvas: Canvas,
        paths: &MotionPaths,
        progress: Progress,
    ) -> Result<[Self; 2]> {
        let inner = unknown[0].size();
        let (cell, size) = (canvas.extent() / inner.as_vec2(), inner + 2 * margin);
        let mut recording = gpu.record();
        let [from, to] = pictures.map(|picture| Reduction::AVERAGE.record(&mut recording, picture, inner));
        recording.run()?;
        let reduced = [without_glints(gpu, from?)?, without_glints(gpu, to?)?];
        let [from, to] = [0, 1].map(|end| -> Result<Self> {
            let mut recording = gpu.record();
            let motion = Motion::new(&mut recording, paths, &Pose::OnPaths(end as f32, None))?;
            let found = motion.inverse(&mut recording, (0.5 - margin as f32) * cell, cell, size)?;
            let system = PoissonSystem::new(&mut recording, size)?;
            let params = BorderParams { scale: cell.recip(), margin, toward_other: 1.0 - 2.0 * end as f32 };
            let (PoissonSystem { links, right, solution }, other) = (&system, 1 - end);
            let images = [&reduced[end], &reduced[other], &found, links, right, solution, unknown[end], unknown[other]];
            recording.dispatch(&shaders::PREPARE_BORDER, &params, &images, size);
            recording.run()?;
            system.solve(gpu, TOLERANCE, progress.nth(end, 2))?;
            Ok(Self { reduced: reduced[end].clone(), found, solution: system.solution })
        });
        Ok([from?, to?])
    }
}

impl Borders {
    /// Cells added on each side. Further out, the last one repeats.
    pub const MARGIN: u32 = 16;

    pub fn new(
        gpu: &Gpu,
        plates: [&Plate; 2],
        canvas: Canvas,
        paths: &MotionPaths,
        progress: Progress,
    ) -> Result<Self> {
        let inner = canvas.size_with_side(CELLS.min(canvas.side()));
        let all_known = picture::upload_texels(gpu, inner, &vec![Vec4::ZERO; inner.element_product() as usize])?;
        let pictures = plates.map(|plate| &plate.image);
        let ends = Extension::of_both(gpu, pictures, [&all_known; 2], Self::MARGIN, canvas, paths, progress)?;
        Ok(Self { images: ends.map(|end| end.solution), rim: 0.0 })
    }

    /// Borders that take nothing from a picture's outermost pixels, and do not carry one thing's colour onto another.
    /// `guides` are the pictures that were matched.
    pub fn hiding_edges(
        gpu: &Gpu,
        [plates, guides]: [[&Plate; 2]; 2],
        canvas: Canvas,
        paths: &MotionPaths,
    ) -> Result<Self> {
        let inner = canvas.size_with_side(CELLS.min(canvas.side()));
        let (cell, size) = (canvas.extent() / inner.as_vec2(), inner + 2 * Self::MARGIN);
        let coarse = |plate: &Plate| -> Result<Vec<Vec4>> {
            let mut recording = gpu.record();
            let reduced = Reduction::AVERAGE.record(&mut recording, &plate.image, inner)?;
            recording.run()?;
            Ok(gpu.record().run_and_read(&without_glints(gpu, reduced)?)?)
        };
        let [from, to] = [0, 1].map(|end| -> Result<CoarsePicture> {
            let mut recording = gpu.record();
            let motion = Motion::new(&mut recording, paths, &Pose::OnPaths(end as f32, None))?;
            let found = motion.inverse(&mut recording, (0.5 - Self::MARGIN as f32) * cell, cell, size)?;
            let found: Vec<Vec4> = recording.run_and_read(&found)?;
            let ways = found.iter().map(|own| (2.0 - 4.0 * end as f32) * own.zw() / cell).collect();
            let colors = coarse(plates[end])?;
            let guides = if std::ptr::eq(plates[end], guides[end]) { colors.clone() } else { coarse(guides[end])? };
            Ok(CoarsePicture { size: inner.as_ivec2(), colors, guides, ways })
        });
        let pictures = [from?, to?];
        let continued =
            |end: usize| pictures[end].continued(&pictures[1 - end], Self::MARGIN as i32, guides[0].encoding);
        let texels = parallel::map(vec![0, 1], continued);
        let images = [picture::upload_texels(gpu, size, &texels[0])?, picture::upload_texels(gpu, size, &texels[1])?];
        Ok(Self { images, rim: (RIM_PIXELS * inner.max_element() as f32 / canvas.side() as f32).clamp(0.5, 2.5) })
    }

    pub fn bytes(&self) -> usize {
        2 * self.images[0].bytes()
    }
}
