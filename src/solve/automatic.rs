//! The automatic match, from coarse to fine (section 4.2).

use super::descent::{Candidate, descend};
use super::lattice::{Anchor, Lattice, Model, Problem, Smoothness};
use super::recipe::Recipe;
use super::similarity::Matcher;
use super::{Input, anchors, pyramid};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::progress::Progress;
use crate::settings::Preset;

/// A level is done when a step moves less than this share of its pixel.
const SETTLED: f32 = 0.01;

/// Bending and guides alone. Faint first-order terms settle what fewer than three guides leave open.
fn start(input: Input, recipe: &Recipe, guides: &[Anchor]) -> Lattice {
    let first = recipe.rounds[0];
    let lattice = Lattice::zero(input.canvas.extent(), first.cells);
    let anchors = [guides, &anchors::of_pins(input.settings.pin, lattice.extent, first.cells)].concat();
    if guides.is_empty() {
        return lattice;
    }
    let bending = first.smoothness.bending;
    let smoothness = Smoothness { bending, shear: 0.1 * bending, tension: 0.001 * bending };
    Problem::new(&lattice, smoothness, &anchors, recipe.limit)
        .minimize(lattice.clone(), 12, |_| (0.0, Model::default()))
}

pub fn solve(gpu: &Gpu, input: Input, progress: Progress) -> Result<Lattice> {
    let extent = input.canvas.extent();
    let recipe = Recipe::new(input.settings, input.canvas.side());
    let sides: Vec<u32> = recipe.rounds.iter().map(|round| round.side).collect();
    let levels = pyramid::build(gpu, input.plates, input.canvas, &sides, recipe.footprint)?;
    let guides = anchors::of_guides(input.guides, extent, recipe.guide_weight, recipe.guide_patience);
    let mut candidates = vec![Candidate::new(start(input, &recipe, &guides))];
    for (index, (round, level)) in recipe.rounds.iter().zip(&levels).enumerate() {
        let t = std::time::Instant::now();
        candidates = candidates.into_iter().map(|candidate| candidate.refined_to(round.cells)).collect();
        let shape = &candidates[0].lattice;
        let mut anchors = anchors::of_pins(input.settings.pin, extent, round.cells);
        anchors.extend(if input.settings.preset == Preset::Paper {
            anchors::on_pixels(&guides, level)
        } else {
            guides.clone()
        });
        let problem = Problem::new(shape, round.smoothness, &anchors, recipe.limit);
        let matcher = Matcher::new(gpu, level, recipe.comparison, shape.cells, candidates.len())?;
        let tolerance = SETTLED / level.side() as f32;
        descend(&matcher, &problem, &mut candidates, round.steps, tolerance, progress.nth(index, levels.len()))?;
        if super::tune("TIME", 0.0) > 0.0 {
            eprintln!("side {} {:?}", round.side, t.elapsed());
        }
    }
    Ok(candidates.swap_remove(0).lattice)
}
