//! Each picture continued past its edge with the other's content (section 7 of Liao et al. 2014).
//!
//! The Poisson solution is the transported picture plus a smooth membrane. So it is solved on coarse cells, and the
//! fragment pass adds the transported fine detail, which it has already sampled.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;

use super::motion::Motion;
use super::paths::MotionPaths;
use super::poisson::PoissonSystem;
use crate::error::Result;
use crate::gpu::{Gpu, Image, shaders};
use crate::picture::{Canvas, Plate, Reduction};
use crate::progress::Progress;

/// Cells along the picture's longer side.
const CELLS: u32 = 96;
/// A quarter of an 8-bit step.
const TOLERANCE: f32 = 1e-3;

pub struct Borders {
    /// Both extended pictures, at low resolution.
    pub images: [Image; 2],
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct BorderParams {
    scale: Vec2,
    margin: u32,
    toward_other: f32,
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
        let cell = canvas.extent() / inner.as_vec2();
        let size = inner + 2 * Self::MARGIN;
        let mut recording = gpu.record();
        let [from, to] = plates.map(|plate| Reduction::AVERAGE.record(&mut recording, &plate.image, inner));
        let reduced = [from?, to?];
        let [from, to] = [0, 1].map(|end| -> Result<PoissonSystem> {
            let motion = Motion::new(&mut recording, paths, end as f32, None)?;
            let found = motion.inverse(&mut recording, (0.5 - Self::MARGIN as f32) * cell, cell, size)?;
            let system = PoissonSystem::new(&mut recording, size)?;
            let params =
                BorderParams { scale: cell.recip(), margin: Self::MARGIN, toward_other: 1.0 - 2.0 * end as f32 };
            let images = [&reduced[end], &reduced[1 - end], &found, &system.links, &system.right, &system.solution];
            recording.dispatch(&shaders::PREPARE_BORDER, &params, &images, size);
            Ok(system)
        });
        let systems = [from?, to?];
        recording.run()?;
        for (index, system) in systems.iter().enumerate() {
            system.solve(gpu, TOLERANCE, progress.nth(index, 2))?;
        }
        Ok(Self { images: systems.map(|system| system.solution) })
    }

    pub fn bytes(&self) -> usize {
        2 * self.images[0].bytes()
    }
}
