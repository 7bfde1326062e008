//! The grid that a guide-only warp is found on, and running a shader over it.

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2, Vec4, Vec4Swizzles};

use crate::error::Result;
use crate::gpu::shaders::Shader;
use crate::gpu::{Format, Gpu, Image};
use crate::picture::Canvas;
use crate::progress::Progress;
use crate::solve::VectorGrid;

/// As in `shaders/solve/band.wgsl`.
const TABLE_WIDTH: usize = 1024;
/// One submission sums no more terms than this, which keeps it far short of a driver's watchdog.
const TERMS_AT_ONCE: usize = 1 << 24;

#[derive(Clone, Copy)]
pub struct Nodes {
    pub count: UVec2,
    pub extent: Vec2,
}

/// `Band` of `shaders/solve/band.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct BandParams {
    spacing: Vec2,
    first_row: u32,
    end_row: u32,
}

impl Nodes {
    pub fn of(canvas: Canvas) -> Self {
        Self::across(if canvas.side() > 1024 { 512 } else { 256 }, canvas.extent())
    }

    /// Near-square cells, `cells` to a unit, in the multiples of eight that later stages need.
    pub fn across(cells: u32, extent: Vec2) -> Self {
        Self { count: (extent * cells as f32 / 8.0).ceil().as_uvec2().max(UVec2::ONE) * 8 + 1, extent }
    }

    pub fn spacing(self) -> Vec2 {
        self.extent / (self.count - 1).as_vec2()
    }

    pub fn grid(self, value: impl Fn(Vec2) -> Vec2) -> VectorGrid {
        VectorGrid::from_fn(self.count, self.extent, value)
    }

    /// Runs a shader that sums `terms` terms at each node, band by band.
    pub fn tabulate<P: Pod>(
        self,
        gpu: &Gpu,
        shader: &'static Shader,
        params: impl Fn(BandParams) -> P,
        inputs: &[&Image],
        terms: usize,
        progress: Progress,
    ) -> Result<VectorGrid> {
        let rows = (TERMS_AT_ONCE / (terms.max(1) * self.count.x as usize)).max(1).next_multiple_of(8);
        let mut recording = gpu.record();
        let values = recording.image(self.count, Format::Float)?;
        let images = [&[&values], inputs].concat();
        for first_row in (0..self.count.y).step_by(rows) {
            if first_row > 0 {
                std::mem::replace(&mut recording, gpu.record()).run()?;
            }
            progress.report(first_row as f32 / self.count.y as f32)?;
            let band =
                BandParams { spacing: self.spacing(), first_row, end_row: self.count.y.min(first_row + rows as u32) };
            recording.dispatch(shader, &params(band), &images, self.count.with_y(band.end_row - first_row));
        }
        let values = recording.run_and_read::<Vec4>(&values)?.iter().map(|texel| texel.xy()).collect();
        Ok(VectorGrid { nodes: self.count, extent: self.extent, values })
    }
}

/// Records of whole texels, as an image that `entry` of `shaders/solve/band.wgsl` reads.
pub fn table<T: Pod>(gpu: &Gpu, records: &[T]) -> Result<Image> {
    let mut numbers: Vec<f32> = bytemuck::cast_slice(records).to_vec();
    let rows = numbers.len().div_ceil(4 * TABLE_WIDTH).max(1);
    numbers.resize(rows * 4 * TABLE_WIDTH, 0.0);
    let mut recording = gpu.record();
    let image = recording.image_of(UVec2::new(TABLE_WIDTH as u32, rows as u32), &numbers)?;
    recording.run()?;
    Ok(image)
}
