//! The way from the coarsest level to the finest.

use glam::{Mat2, UVec2, Vec2, Vec4, Vec4Swizzles};

use super::easing;
use super::holds::Holds;
use super::kernels::{Energy, Kernels};
use super::overall::{self, ExposureChange};
use super::plan::{FlowPlan, FlowRound};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::progress::Progress;
use crate::solve::VectorGrid;
use crate::solve::pyramid::Level;

/// Finer levels would add nothing to the exposure.
const LAST_EXPOSURE_SIDE: u32 = 180;
/// Work on more nodes than this is submitted one warp at a time, so that it can be stopped and trips no watchdog.
const LARGEST_BATCH: u32 = 1 << 16;
/// Added to every node's firmness. Below it, as in flat or hidden places, nodes give way alike.
const LEAST_FIRMNESS: f32 = 0.1;

struct Pursuit<'a> {
    gpu: &'a Gpu,
    plan: &'a FlowPlan,
    holds: &'a Holds,
    /// Against a blank frame there is nothing to match, and trying would only shrink the other frame's detail.
    has_blank: bool,
    grid: VectorGrid,
    exposure: ExposureChange,
    /// The overall turn and scale in v, as a complex number.
    trend: Vec2,
}

impl Pursuit<'_> {
    /// Improves the grid on one level, and returns how firmly the frames and the holds fix each node.
    fn improve(&mut self, round: &FlowRound, level: &Level, fixed: &[usize], progress: Progress) -> Result<Vec<f32>> {
        let (nodes, spacing) = (self.grid.nodes, self.grid.spacing());
        let in_cells: Vec<Vec4> = self.grid.values.iter().map(|v| (*v / spacing).extend(0.0).extend(0.0)).collect();
        let trend = Mat2::from_cols(self.trend * spacing.x / spacing, self.trend.perp() * spacing.y / spacing);
        let mut recording = self.gpu.record();
        let holds = match self.holds.texels(&self.grid, fixed) {
            Some(texels) => recording.image_of(nodes, &texels)?,
            None => recording.image_of(UVec2::ONE, &[Vec4::ZERO])?,
        };
        let mut kernels = Kernels::new(&mut recording, level, nodes, &in_cells, self.exposure, self.plan.chroma)?;
        let mut energy = round.energy;
        if self.has_blank {
            (energy.color_weight, energy.slope_weight) = (0.0, 0.0);
        } else {
            round.searches.iter().for_each(|search| kernels.choose(&mut recording, *search));
        }
        for (warp, slack) in round.warps.iter().enumerate() {
            if nodes.element_product() > LARGEST_BATCH {
                std::mem::replace(&mut recording, self.gpu.record()).run()?;
                progress.report(warp as f32 / round.warps.len() as f32)?;
            }
            kernels.warp(&mut recording, round.sampling);
            kernels.linearize(&mut recording, Energy { gentle: slack * energy.gentle, ..energy }, trend, &holds);
            if round.moves_blocks {
                kernels.relax(&mut recording, trend, 1, 1.5);
                kernels.relax_blocks(&mut recording, trend, 8, 1.7)?;
                kernels.relax(&mut recording, trend, 2, 1.5);
            } else {
                kernels.relax(&mut recording, trend, 3, 1.8);
            }
        }
        recording.read(&kernels.field)?;
        recording.read(&kernels.system)?;
        if round.side <= LAST_EXPOSURE_SIDE {
            recording.read(&kernels.means)?;
            recording.read(&kernels.differences)?;
        }
        let downloads = recording.run()?;
        if let [_, _, means, differences] = &downloads[..] {
            self.exposure = self.exposure.refitted(means.as_slice(), differences.as_slice());
        }
        self.grid.values = downloads[0].as_slice::<Vec4>().iter().map(|texel| texel.xy() * spacing).collect();
        progress.report(1.0)?;
        Ok(downloads[1].as_slice::<Vec4>().iter().map(|terms| terms.x + terms.y + LEAST_FIRMNESS).collect())
    }

    fn follow(&mut self, round: &FlowRound, level: &Level, cells: UVec2, progress: Progress) -> Result<()> {
        self.grid = VectorGrid::from_fn(cells + 1, self.grid.extent, |place| self.grid.at(place));
        let fixed = self.holds.fixed_nodes(&self.grid, round.holds_still);
        fixed.iter().for_each(|node| self.grid.values[*node] = Vec2::ZERO);
        let firmness = self.improve(round, level, &fixed, progress.part(0.0..0.8))?;
        // A level without a search takes only small steps.
        if let Some(leash) = self.holds.leash.as_ref().filter(|_| !round.searches.is_empty() || !round.holds_still) {
            leash.hold(&mut self.grid, &self.holds.start);
        }
        self.trend = overall::trend(&self.grid, &firmness);
        let mut give: Vec<f32> = firmness.into_iter().map(f32::recip).collect();
        for node in fixed {
            (self.grid.values[node], give[node]) = (Vec2::ZERO, 0.0);
        }
        easing::ease(&mut self.grid, &give, progress.part(0.8..1.0))
    }
}

pub fn run(gpu: &Gpu, plan: &FlowPlan, levels: &[Level], holds: &Holds, progress: Progress) -> Result<VectorGrid> {
    let grid = holds.start.clone();
    let trend = grid.similarity().linear;
    let small = levels.iter().rfind(|level| level.side() <= LAST_EXPOSURE_SIDE).unwrap_or(&levels[0]);
    let has_blank = small.has_blank(gpu)?;
    let mut pursuit = Pursuit { gpu, plan, holds, has_blank, grid, exposure: ExposureChange::default(), trend };
    let mut done = 0.0;
    for (index, (round, level)) in plan.rounds.iter().zip(levels).enumerate() {
        let finer_levels = levels.len() - 1 - index;
        let cells = if finer_levels == 0 { level.size().map(|side| side.next_multiple_of(8)) } else { level.size() };
        let end = 0.5_f32.powi(finer_levels as i32);
        pursuit.follow(round, level, cells, progress.part(done..end))?;
        done = end;
    }
    Ok(pursuit.grid)
}
