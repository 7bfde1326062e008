//! Fields from the guides alone, and the finish that makes the automatic match meet them. docs/developers/method.md has the method.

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
use targets::GuideTarget;

/// A classic warp may squeeze a cell to this share of its area. Less would read as a tear.
const LEAST_AREA: f32 = 0.03;
/// A guide is met when v is this close, in pixels. Its miss from one picture to the other is about twice that.
const TOLERANCE: f32 = 0.02;
/// Cells across the first lattice of a whole free-form deformation, and of one that only finishes another warp.
const COARSEST: u32 = 2;
const FINISHING: u32 = 16;
/// A warp that misses a guide by this many tolerances is mended, in so many attempts. One is kept if it leaves less
/// than this share of the misses.
const MET: f32 = 6.0;
const MENDINGS: usize = 2;
const CLEARLY_LESS: f32 = 0.5;
/// Mending starts from cells with this much of their area. It would draw flatter ones out into threads.
const ROOM_TO_TWIST: f32 = 0.3;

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
    fn reconciled(&self, guides: &[Guide], progress: Progress) -> Result<Vec<GuideTarget>> {
        let allowed =
            guides.iter().map(GuideTarget::of).filter(|target| pins::allow(self.pin, self.nodes.extent, target));
        targets::reconciled(allowed.collect(), progress)
    }

    /// The same, and the pins.
    fn targets(&self, guides: &[Guide], progress: Progress) -> Result<Vec<GuideTarget>> {
        Ok([self.reconciled(guides, progress)?, pins::targets(self.pin, self.nodes.extent)].concat())
    }

    fn unfolded(&self, mut grid: VectorGrid, targets: &[GuideTarget], progress: Progress) -> Result<VectorGrid> {
        pins::hold(self.pin, &mut grid);
        unfold::repair(&mut grid, LEAST_AREA, progress.part(0.0..0.5))?;
        settle::onto(targets, &mut grid, self.tolerance, progress.part(0.5..1.0))?;
        Ok(grid)
    }

    /// `start`, deformed until it meets the targets, from a lattice of `cells` across.
    fn finished(
        &self,
        start: VectorGrid,
        targets: &[GuideTarget],
        cells: u32,
        progress: Progress,
    ) -> Result<VectorGrid> {
        let grid = mffd::finish(self.gpu, start, targets, cells, self.tolerance, progress.part(0.0..0.7))?;
        self.unfolded(grid, targets, progress.part(0.7..1.0))
    }

    fn free_form(&self, targets: &[GuideTarget], progress: Progress) -> Result<VectorGrid> {
        let overall = targets::similarity(targets);
        self.finished(self.nodes.grid(|place| overall.at(place)), targets, COARSEST, progress)
    }

    /// How far the targets in the frame are missed in all, beyond what counts as met.
    fn shortfall(&self, grid: &VectorGrid, targets: &[GuideTarget]) -> f32 {
        let inside = targets.iter().filter(|target| target.place.clamp(Vec2::ZERO, grid.extent) == target.place);
        inside.map(|target| (grid.at(target.place).distance(target.v) - MET * self.tolerance).max(0.0)).sum()
    }

    /// A warp that folds between close guides loses them in the repair. A free-form deformation carries the picture
    /// around them: from the repaired warp, which keeps its look, or else from nothing.
    fn mended(&self, mut best: VectorGrid, targets: &[GuideTarget], progress: Progress) -> Result<VectorGrid> {
        for attempt in 0..MENDINGS {
            let (shortfall, progress) = (self.shortfall(&best, targets), progress.nth(attempt, MENDINGS));
            if shortfall == 0.0 {
                break;
            }
            let other = if attempt + 1 < MENDINGS {
                let mut eased = best.clone();
                unfold::repair(&mut eased, ROOM_TO_TWIST, progress.part(0.0..0.2))?;
                self.finished(eased, targets, COARSEST, progress.part(0.2..1.0))?
            } else {
                self.free_form(targets, progress)?
            };
            if self.shortfall(&other, targets) < CLEARLY_LESS * shortfall {
                best = other;
            }
        }
        Ok(best)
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
    let (sorting, starting, finishing) = (progress.part(0.0..0.1), progress.part(0.1..0.5), progress.part(0.5..0.92));
    let mending = progress.part(0.92..1.0);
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
            let looseness = weighting.looseness();
            let followed =
                |target: &GuideTarget| GuideTarget { v: target.v.lerp(grid.at(target.place), looseness), ..*target };
            let followed: Vec<GuideTarget> =
                targets.iter().map(followed).filter(|target| pins::allow(job.pin, nodes.extent, target)).collect();
            return job.mended(job.unfolded(grid, &followed, finishing)?, &followed, mending);
        }
        Warp::Mffd | Warp::Halfway | Warp::None | Warp::Local => {
            return job.free_form(&targets, progress.part(0.1..1.0));
        }
    };
    job.mended(job.finished(start, &targets, FINISHING, finishing)?, &targets, mending)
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
