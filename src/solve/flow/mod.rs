//! Two frames of one scene to a field, by optical flow on the halfway domain.
//!
//! Objects here keep their colours and move apart along sharp edges. So v has a value at every pixel and pays for its
//! slopes, not for its bending, and the frames are compared by their differences.

pub mod checks;
mod easing;
mod holds;
mod kernels;
mod leash;
mod overall;
mod plan;
mod pursuit;
mod stillness;
#[cfg(test)]
mod tests;

use super::grid::VectorGrid;
use super::pyramid::Reduced;
use super::{Input, pyramid, unfold};
use crate::error::Result;
use crate::gpu::{Gpu, Image};
use crate::picture::{Canvas, Plate};
use crate::progress::Progress;
use holds::Holds;
use leash::Leash;
pub(super) use overall::ExposureChange;
use plan::FlowPlan;
use stillness::Stillness;

/// Just under what easing leaves.
const LEAST_AREA: f32 = 0.005;

/// The field across a jump cut. It may keep a fold where easing gave up.
pub fn across_cut(gpu: &Gpu, input: Input, start: Option<VectorGrid>, progress: Progress) -> Result<VectorGrid> {
    let plan = FlowPlan::cut(input.settings, input.canvas);
    let plan = if start.is_some() { plan.after_rough_field() } else { plan };
    let levels = pyramid::build(gpu, input.plates, input.ignored, input.canvas, &plan.sides(), plan.footprints)?;
    let holds = Holds::of(input, Stillness::find(gpu, &levels[levels.len() - 1])?);
    let small = levels.iter().rfind(|level| level.side() <= leash::SIDE).unwrap_or(&levels[0]);
    let leash = start.as_ref().map(|rough| Leash::new(gpu, small, rough)).transpose()?;
    let holds = holds.starting_from(start, leash);
    pursuit::run(gpu, &plan, &levels, &holds, progress)
}

/// All that [`motion`] needs of a frame.
pub fn reduced_for_motion(gpu: &Gpu, plate: &Plate, ignored: Option<&Image>, canvas: Canvas) -> Result<Reduced> {
    let (plan, mut recording) = (FlowPlan::motion(canvas), gpu.record());
    let size = canvas.size_with_side(plan.rounds[plan.rounds.len() - 1].side);
    let reduced = Reduced::new(&mut recording, plate, ignored, size, plan.footprints[0])?;
    recording.run()?;
    Ok(reduced)
}

/// The halfway v between two consecutive frames of one shot, in domain units. It does not fold.
pub fn motion(gpu: &Gpu, frames: [&Reduced; 2], canvas: Canvas, progress: Progress) -> Result<VectorGrid> {
    let plan = FlowPlan::motion(canvas);
    let levels = pyramid::from_finest(gpu.record(), frames, canvas, &plan.sides(), plan.footprints[1])?;
    let mut grid = pursuit::run(gpu, &plan, &levels, &Holds::none(canvas.extent()), progress.part(0.0..0.95))?;
    unfold::repair(&mut grid, LEAST_AREA, progress.part(0.95..1.0))?;
    Ok(grid)
}
