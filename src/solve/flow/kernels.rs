//! The shader passes on one level. In all of them v is in cells of that level's grid.

use bytemuck::{Pod, Zeroable};
use glam::{Mat2, UVec2, Vec2, Vec3, Vec4};

use super::overall::ExposureChange;
use crate::error::Result;
use crate::gpu::{Format, Image, Recording, shaders};
use crate::solve::pyramid::Level;

/// Nodes a side, as in `shaders/solve/flow_coarsen.wgsl`.
const BLOCK: u32 = 4;

#[derive(Clone, Copy)]
pub enum Sampling {
    Sharp,
    Spline,
}

/// `Pair` of `shaders/solve/flow_pair.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct PairParams {
    slope: Vec3,
    masked: u32,
    offset: Vec3,
    chroma: f32,
    cells: Vec2,
    padding: Vec2,
}

/// As `shaders/solve/flow_linearize.wgsl` explains it.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Energy {
    pub color_weight: f32,
    pub slope_weight: f32,
    pub noise: f32,
    pub contrast: f32,
    pub smoothness: f32,
    pub gentle: f32,
}

/// As `shaders/solve/flow_choose.wgsl` explains it.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct FlowSearch {
    pub reach: f32,
    pub nudge: f32,
    pub rivals: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct ChooseParams {
    pair: PairParams,
    search: FlowSearch,
    padding: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct LinearizeParams {
    trend: Mat2,
    energy: Energy,
    padding: Vec2,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct RelaxParams {
    trend: Mat2,
    parity: u32,
    overshoot: f32,
    padding: Vec2,
}

/// One level's frames, and the images that its passes work in.
pub struct Kernels<'a> {
    level: &'a Level,
    pair: PairParams,
    /// v in red and green.
    pub field: Image,
    /// Takes the next `field`.
    spare: Image,
    pub means: Image,
    pub differences: Image,
    pub system: Image,
}

impl<'a> Kernels<'a> {
    pub fn new(
        recording: &mut Recording,
        level: &'a Level,
        nodes: UVec2,
        field: &[Vec4],
        exposure: ExposureChange,
        chroma: f32,
    ) -> Result<Self> {
        let ExposureChange { slope, offset } = exposure;
        let cells = (nodes - 1).as_vec2();
        Ok(Self {
            level,
            pair: PairParams { slope, masked: level.masked.into(), offset, chroma, cells, padding: Vec2::ZERO },
            field: recording.image_of(nodes, field)?,
            spare: recording.image(nodes, Format::Float)?,
            means: recording.image(nodes, Format::Float)?,
            differences: recording.image(nodes, Format::Float)?,
            system: recording.image(nodes, Format::Float)?,
        })
    }

    pub fn choose(&mut self, recording: &mut Recording, search: FlowSearch) {
        let (params, [from, to]) = (ChooseParams { pair: self.pair, search, padding: 0 }, &self.level.images);
        let images = [&self.field, from, to, &self.spare];
        recording.dispatch(&shaders::SOLVE_FLOW_CHOOSE, &params, &images, self.field.size());
        std::mem::swap(&mut self.field, &mut self.spare);
    }

    pub fn warp(&self, recording: &mut Recording, sampling: Sampling) {
        let shader = match sampling {
            Sampling::Sharp => &shaders::SOLVE_FLOW_WARP_SHARP,
            Sampling::Spline => &shaders::SOLVE_FLOW_WARP_SPLINE,
        };
        let [from, to] = &self.level.images;
        let images = [&self.field, from, to, &self.means, &self.differences];
        recording.dispatch(shader, &self.pair, &images, self.field.size());
    }

    pub fn linearize(&mut self, recording: &mut Recording, energy: Energy, trend: Mat2, holds: &Image) {
        let images = [&self.field, &self.means, &self.differences, holds, &self.spare, &self.system];
        let params = LinearizeParams { trend, energy, padding: Vec2::ZERO };
        recording.dispatch(&shaders::SOLVE_FLOW_LINEARIZE, &params, &images, self.field.size());
        std::mem::swap(&mut self.field, &mut self.spare);
    }

    pub fn relax(&self, recording: &mut Recording, trend: Mat2, sweeps: usize, overshoot: f32) {
        relax(recording, [&self.field, &self.system], trend, sweeps, overshoot);
    }

    /// Moves blocks of nodes together, by `sweeps` over the blocks.
    pub fn relax_blocks(
        &mut self,
        recording: &mut Recording,
        trend: Mat2,
        sweeps: usize,
        overshoot: f32,
    ) -> Result<()> {
        let blocks = self.field.size().map(|side| side.div_ceil(BLOCK));
        let (state, system) = (recording.image(blocks, Format::Float)?, recording.image(blocks, Format::Float)?);
        recording.dispatch(&shaders::SOLVE_FLOW_COARSEN, &trend, &[&self.field, &self.system, &state, &system], blocks);
        relax(recording, [&state, &system], Mat2::ZERO, sweeps, overshoot);
        recording.dispatch(&shaders::SOLVE_FLOW_CORRECT, &(), &[&self.field, &state, &self.spare], self.field.size());
        std::mem::swap(&mut self.field, &mut self.spare);
        Ok(())
    }
}

fn relax(recording: &mut Recording, [state, system]: [&Image; 2], trend: Mat2, sweeps: usize, overshoot: f32) {
    let one_color = state.size().with_x(state.size().x.div_ceil(2));
    for parity in (0..sweeps).flat_map(|_| 0..2) {
        let params = RelaxParams { trend, parity, overshoot, padding: Vec2::ZERO };
        recording.dispatch(&shaders::SOLVE_FLOW_RELAX, &params, &[state, system], one_color);
    }
}
