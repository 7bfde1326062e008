//! Fields from the guides alone, and the finish that makes the automatic match meet them. docs/warps.md has the method.

pub mod checks;
mod energy;
mod lines;
mod mesh;
mod mffd;
mod nodes;
mod pins;
mod radial;
mod settle;
mod spline;
mod targets;
#[cfg(test)]
mod tests;

use glam::Vec2;

use super::grid::VectorGrid;
use super::{Input, unfold};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::guide::{Guide, Guides};
use crate::picture::Canvas;
use crate::progress::Progress;
use crate::settings::{Basis, Pin, Settings, Warp};
use nodes::Nodes;
use targets::Target;

/// A classic warp may squeeze a cell to this share of its area. Less would read as a tear.
const LEAST_AREA: f32 = 0.03;
/// A guide is met when v is this close, in pixels. Its miss from one picture to the other is about twice that.
const TOLERANCE: f32 = 0.02;
/// Cells across the first lattice of a whole free-form deformation, and of one that only finishes another warp.
const COARSEST: u32 = 2;
const FINISHING: u32 = 16;

/// What the warps share.
struct Job<'a> {
    gpu: &'a Gpu,
    nodes: Nodes,
    pin: Pin,
    /// In domain units.
    tolerance: f32,
}

impl<'a> Job<'a> {
    fn new(gpu: &'a Gpu, canvas: Canvas, settings: &Settings) -> Self {
        Self { gpu, nodes: Nodes::of(canvas), pin: settings.pin, tolerance: TOLERANCE / canvas.side().max(1) as f32 }
    }

    /// The guides as far as they can be met together.
    fn reconciled(&self, guides: &[Guide], progress: Progress) -> Result<Vec<Target>> {
        let allowed = guides.iter().map(Target::of).filter(|target| pins::allow(self.pin, self.nodes.extent, target));
        targets::reconciled(allowed.collect(), progress)
    }

    /// The same, and the pins.
    fn targets(&self, guides: &[Guide], progress: Progress) -> Result<Vec<Target>> {
        Ok([self.reconciled(guides, progress)?, pins::targets(self.pin, self.nodes.extent)].concat())
    }

    fn unfolded(&self, mut grid: VectorGrid, targets: &[Target], progress: Progress) -> Result<VectorGrid> {
        pins::hold(self.pin, &mut grid);
        unfold::repair(&mut grid, LEAST_AREA, progress.part(0.0..0.5))?;
        settle::onto(targets, &mut grid, self.tolerance, progress.part(0.5..1.0))?;
        Ok(grid)
    }

    /// `start`, deformed until it meets the targets, from a lattice of `cells` across.
    fn finished(&self, start: VectorGrid, targets: &[Target], cells: u32, progress: Progress) -> Result<VectorGrid> {
        let grid = mffd::finish(self.gpu, start, targets, cells, self.tolerance, progress.part(0.0..0.7))?;
        self.unfolded(grid, targets, progress.part(0.7..1.0))
    }
}

/// The field of a warp that looks at no picture.
pub fn solve(
    gpu: &Gpu,
    canvas: Canvas,
    guides: &Guides,
    settings: &Settings,
    progress: Progress,
) -> Result<VectorGrid> {
    let job = Job::new(gpu, canvas, settings);
    let nodes = job.nodes;
    let (sorting, starting, finishing) = (progress.part(0.0..0.1), progress.part(0.1..0.5), progress.part(0.5..1.0));
    if settings.warp == Warp::None || guides.samples.is_empty() && guides.lines.is_empty() && guides.grid.is_none() {
        return Ok(Nodes::across(1, nodes.extent).grid(|_| Vec2::ZERO));
    }
    let targets = job.targets(&guides.samples, sorting)?;
    let start = match settings.warp {
        Warp::Hybrid => energy::minimum(nodes, &targets, starting)?,
        Warp::Tps => {
            let width = (settings.basis == Basis::Gaussian).then_some(settings.gaussian_width);
            radial::tabulate(gpu, nodes, &targets, width, starting)?
        }
        Warp::Mesh => {
            let surface = guides.grid.as_ref().map(spline::tessellate);
            mesh::tabulate(gpu, nodes, surface.as_ref().unwrap_or(&targets), starting)?
        }
        Warp::Lines => {
            let points = job.reconciled(&guides.points, starting.part(0.0..0.1))?;
            let weighting = lines::Weighting { a: settings.line_a, b: settings.line_b, p: settings.line_p };
            let grid =
                lines::tabulate(gpu, nodes, &guides.lines, &points, job.pin, weighting, starting.part(0.1..1.0))?;
            // How closely the lines are followed is for a and b to say. Only what a repair moves is put back.
            let followed = |target: &Target| Target { v: grid.at(target.place), ..*target };
            let followed: Vec<Target> =
                targets.iter().map(followed).filter(|target| pins::allow(job.pin, nodes.extent, target)).collect();
            return job.unfolded(grid, &followed, finishing);
        }
        Warp::Mffd | Warp::Halfway | Warp::None => {
            let overall = targets::similarity(&targets);
            return job.finished(nodes.grid(|place| overall.at(place)), &targets, COARSEST, progress.part(0.1..1.0));
        }
    };
    job.finished(start, &targets, FINISHING, finishing)
}

/// The automatic match, deformed so that it meets every guide.
pub fn exactly(
    gpu: &Gpu,
    Input { canvas, guides, settings, .. }: Input,
    matched: impl Fn(Vec2) -> Vec2,
    progress: Progress,
) -> Result<VectorGrid> {
    let job = Job::new(gpu, canvas, settings);
    let targets = job.targets(&guides.samples, progress.part(0.0..0.1))?;
    job.finished(job.nodes.grid(matched), &targets, FINISHING, progress.part(0.1..1.0))
}
