//! The automatic match, from coarse to fine (section 4.2).
//!
//! Coarse levels can mislead, so several lanes descend them in different ways, and a finer level picks the best. With
//! a prior, one lane starts from it and stays tethered to it.

use std::ops::Range;

use glam::Vec3;

use super::descent::{Candidate, Descent};
use super::lattice::{Anchor, Lattice, Problem, Smoothness};
use super::prior::Prior;
use super::pyramid::{self, Level};
use super::recipe::{Lane, Recipe, Round, UNSIGNED_LANE};
use super::similarity::{Comparison, Matcher};
use super::{Input, anchors, kicks};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::progress::Progress;

/// In pixels of the deciding level.
const SAME_PLACE: f32 = 0.2;
/// A kick that gains less than this share of the energy has found nothing, and rounding would decide for or against it.
const CLEAR_GAIN: f64 = 1e-3;
/// Pictures that have this share of their detail in common show one scene, and their looks know better than a prior.
const ONE_SCENE: f32 = 0.75;
/// A free lane explains up to about 0.2 more than a tethered one by chance. Past this, it is the prior that is wrong.
const BEYOND_CHANCE: f32 = 0.3;

struct Solver<'a> {
    gpu: &'a Gpu,
    input: Input<'a>,
    recipe: Recipe,
    levels: Vec<Level>,
    guides: Vec<Anchor>,
    /// The prior and its slack, while it leads: every level is then tethered to it.
    lead: Option<(&'a Prior, f32)>,
}

impl Solver<'_> {
    fn level(&self, side: u32) -> &Level {
        self.levels.iter().rfind(|level| level.side() <= side).unwrap_or(&self.levels[0])
    }

    fn problem(&self, round: Round, guides: Vec<Anchor>) -> Problem {
        let extent = self.input.canvas.extent();
        let anchors = [guides, anchors::of_pins(self.input.settings.pin, extent, round.cells)].concat();
        Problem::new(&Lattice::zero(extent, round.cells), round.smoothness, anchors, self.recipe.limit)
    }

    fn descent(&self, round: Round, comparison: Comparison, candidates: usize) -> Result<Descent<'_>> {
        let level = self.level(round.side);
        let least_cells = self.lead.map_or(0, |(prior, _)| prior.shape.cells.max_element());
        let round = Round { cells: round.cells.max(least_cells), ..round };
        let is_finest = self.recipe.rounds().all(|other| other.side <= round.side);
        let guides = if self.recipe.guides_on_pixels && is_finest {
            anchors::on_pixels(&self.guides, level)
        } else {
            self.guides.clone()
        };
        let cells = Lattice::zero(level.extent, round.cells).cells;
        let mut problem = self.problem(round, guides);
        problem.tether = self.lead.map(|(prior, slack)| prior.tether(round, slack));
        Ok(Descent { problem, matcher: Matcher::new(self.gpu, level, comparison, cells, candidates)? })
    }

    /// Bending and guides alone. Faint first-order terms settle what fewer than three guides leave open.
    fn start(&self) -> Lattice {
        let first = *self.recipe.coarse.first().unwrap_or(&self.recipe.deciding);
        let bending = first.smoothness.bending;
        let round =
            Round { smoothness: Smoothness { bending, shear: 0.1 * bending, tension: 0.001 * bending }, ..first };
        let lattice = Lattice::zero(self.input.canvas.extent(), round.cells);
        let framing = anchors::of_guides(self.input.framing, lattice.extent, self.recipe.guide_weight, f32::MAX);
        self.problem(round, if self.guides.is_empty() { framing } else { self.guides.clone() }).minimize(lattice, 12)
    }

    fn follow(
        &self,
        rounds: &[Round],
        comparison: Comparison,
        mut candidate: Candidate,
        progress: Progress,
    ) -> Result<Candidate> {
        for (index, round) in rounds.iter().enumerate() {
            let descent = self.descent(*round, comparison, 1)?;
            candidate = descent.best_of(vec![candidate], round.steps, progress.nth(index, rounds.len()))?;
        }
        Ok(candidate)
    }

    fn run_lane(&self, lane: Lane, start: &Lattice, comparison: Comparison, progress: Progress) -> Result<Candidate> {
        let stiffened = |round: &Round| {
            // The last coarse level has to hand over a field that is already near the deciding one's.
            let stiffness =
                if 2 * round.side < self.recipe.deciding.side { lane.stiffness } else { lane.stiffness.sqrt() };
            Round {
                smoothness: Smoothness { bending: round.smoothness.bending * stiffness, ..round.smoothness },
                ..*round
            }
        };
        // The coarsest level only finds the framing, which a prior knows better.
        let rounds: Vec<Round> =
            self.recipe.coarse.iter().skip(usize::from(self.lead.is_some())).map(stiffened).collect();
        let comparison =
            Comparison { weights: comparison.weights * Vec3::new(1.0, lane.color, lane.color), ..comparison };
        self.follow(&rounds, comparison.trusting(Vec3::splat(lane.trust)), Candidate::new(start.clone()), progress)
    }

    /// The candidates for the deciding level. It also settles whether the prior leads from here on.
    fn run_lanes(&mut self, comparison: Comparison, progress: Progress) -> Result<Vec<Candidate>> {
        let (start, lanes) = (self.start(), self.recipe.lanes.clone());
        let run = |solver: &Self, index: usize, start: &Lattice, share: Range<f32>| {
            solver.run_lane(lanes[index], start, comparison, progress.part(share))
        };
        let mut known: Vec<Option<Candidate>> = vec![None; lanes.len()];
        let mut led = None;
        if let Some(prior) = self.input.prior {
            let supple = known[0].insert(run(self, 0, &start, 0.0..0.15)?).matched.explained();
            let mut by_looks = supple;
            if Prior::slack(supple) == 0.0 && UNSIGNED_LANE < lanes.len() {
                let unsigned = known[UNSIGNED_LANE].insert(run(self, UNSIGNED_LANE, &start, 0.15..0.3)?);
                by_looks = by_looks.max(unsigned.matched.explained());
            }
            self.lead = Some((prior, Prior::slack(supple)));
            let lane = run(self, 0, &prior.shape, 0.3..0.45)?;
            let by_meaning = lane.matched.explained();
            if by_looks.max(by_meaning) < ONE_SCENE && by_looks < by_meaning + BEYOND_CHANCE {
                if Prior::slack(by_meaning) <= Prior::slack(supple) {
                    return Ok(vec![lane]);
                }
                // With a slacker tether, outlines that it had held apart can still meet on the coarse levels.
                self.lead = Some((prior, Prior::slack(by_meaning)));
                return Ok(vec![run(self, 0, &prior.shape, 0.45..1.0)?]);
            }
            (self.lead, led) = (None, Some(lane));
        }
        let by_looks = |(index, known): (usize, Option<Candidate>)| {
            let [first, end] = [index, index + 1].map(|done| 0.45 + 0.55 * done as f32 / lanes.len() as f32);
            known.map_or_else(|| run(self, index, &start, first..end), Ok)
        };
        known.into_iter().enumerate().map(by_looks).chain(led.map(Ok)).collect()
    }

    fn decide(&self, mut lanes: Vec<Candidate>, comparison: Comparison, progress: Progress) -> Result<Candidate> {
        let (round, kicks) = (self.recipe.deciding, self.recipe.kicks);
        let mut descent = self.descent(round, comparison, if kicks { 4 } else { lanes.len() })?;
        descent.matcher.locates_energy = kicks;
        // Lanes that have come to the same place need not both go on.
        lanes = lanes.into_iter().map(|lane| lane.refined_to(round.cells)).collect();
        lanes.dedup_by(|lane, earlier| lane.lattice.distance(&earlier.lattice) < SAME_PLACE / round.side as f32);
        let best = descent.best_of(lanes, round.steps, progress.part(0.0..0.4))?;
        if !kicks {
            return Ok(best);
        }
        let mut kicked = kicks::shifted(&best.lattice).map(Candidate::new);
        descent.descend(&mut kicked, round.steps - 1, progress.part(0.4..0.8))?;
        let fused = descent.problem.limit.guard(&best.lattice, kicks::fuse(&best, &kicked));
        let fused = descent.best_of(vec![Candidate::new(fused)], round.steps, progress.part(0.8..1.0))?;
        Ok(if fused.energy < (1.0 - CLEAR_GAIN) * best.energy { fused } else { best })
    }
}

pub fn solve(gpu: &Gpu, input: Input, progress: Progress) -> Result<Lattice> {
    let recipe = Recipe::new(input.settings, input.canvas.side());
    let sides: Vec<u32> = recipe.rounds().map(|round| round.side).collect();
    let levels = pyramid::build(gpu, input.plates, input.ignored, input.canvas, &sides, [1.0, recipe.footprint])?;
    let guides =
        anchors::of_guides(&input.guides.samples, input.canvas.extent(), recipe.guide_weight, recipe.guide_patience);
    let mut solver = Solver { gpu, input, recipe, levels, guides, lead: None };

    let mut comparison = solver.recipe.comparison;
    if solver.recipe.adaptive {
        comparison = comparison.with_even_contrast(gpu, solver.level(64))?;
    }
    let lanes = solver.run_lanes(comparison, progress.part(0.0..0.2))?;
    if solver.recipe.adaptive {
        comparison = comparison.with_polarity_of(lanes.iter().map(|lane| &lane.matched));
    }
    let best = solver.decide(lanes, comparison, progress.part(0.2..0.55))?;
    Ok(solver.follow(&solver.recipe.fine, comparison, best, progress.part(0.55..1.0))?.lattice)
}
