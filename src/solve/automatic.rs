//! The automatic match, from coarse to fine (section 4.2).
//!
//! Coarse levels can mislead, so several lanes descend them in different ways, and a finer level picks the best. With
//! a prior, one lane starts from it and stays tethered to it.

use glam::Vec3;

use super::descent::{self, Candidate, Descent};
use super::lattice::{Anchor, Lattice, Problem, Smoothness, StraightEdge, Tether};
use super::prior::Prior;
use super::pyramid::{self, Level};
use super::recipe::{Lane, Recipe, Round, UNSIGNED_LANE};
use super::similarity::{Comparison, Matcher};
use super::{Input, anchors, kicks, segments};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::progress::Progress;
use crate::settings::Preset;

/// In pixels of the deciding level.
const SAME_PLACE: f32 = 0.2;
/// A kick that gains less than this share of the energy has found nothing, and rounding would decide for or against it.
const CLEAR_GAIN: f64 = 1e-3;
/// Pictures that have this share of their detail in common show one scene, and their looks know better than a prior.
const ONE_SCENE: f32 = 0.75;
/// A free lane explains up to about 0.2 more than a tethered one by chance. Past this, it is the prior that is wrong.
const BEYOND_CHANCE: f32 = 0.3;

/// Beside the similarity, which is at most about 1 where two pictures differ.
const OUTLINE_WEIGHT: f32 = 0.4;

struct Solver<'a> {
    gpu: &'a Gpu,
    input: Input<'a>,
    recipe: Recipe,
    levels: Vec<Level>,
    guides: Vec<Anchor>,
    loose: Vec<Anchor>,
    straight: Vec<StraightEdge>,
    /// Once the prior leads, every level is tethered to it.
    lead: Lead<'a>,
}

/// The prior and its slack.
type Lead<'a> = Option<(&'a Prior, f32)>;

impl Solver<'_> {
    fn level(&self, side: u32) -> &Level {
        self.levels.iter().rfind(|level| level.side() <= side).unwrap_or(&self.levels[0])
    }

    fn problem(&self, round: Round, guides: Vec<Anchor>) -> Problem {
        let extent = self.input.canvas.extent();
        let anchors = [guides, anchors::of_pins(self.input.settings.pin, extent, round.cells)].concat();
        let mut problem =
            Problem::new(&Lattice::zero(extent, round.cells), round.smoothness, anchors, self.recipe.limit);
        problem.loose.clone_from(&self.loose);
        // A coarser lattice could keep them straight only by bending nowhere.
        if round.side >= self.recipe.deciding.side {
            problem.straight.clone_from(&self.straight);
        }
        problem
    }

    fn descent(&self, round: Round, comparison: Comparison, lead: Lead, candidates: usize) -> Result<Descent<'_>> {
        let level = self.level(round.side);
        let least_cells = lead.map_or(0, |(prior, _)| prior.shape.cells.max_element());
        let round = Round { cells: round.cells.max(least_cells), ..round };
        let is_finest = self.recipe.rounds().all(|other| other.side <= round.side);
        let guides = if self.recipe.guides_on_pixels && is_finest {
            anchors::on_pixels(&self.guides, level)
        } else {
            self.guides.clone()
        };
        let cells = Lattice::zero(level.extent, round.cells).cells;
        let matcher = Matcher::new(self.gpu, level, comparison, cells, candidates)?;
        let Some(outlines) = self.input.outlines else {
            let mut problem = self.problem(round, guides);
            problem.tether = lead.map(|(prior, slack)| prior.tether(round, slack));
            return Ok(Descent { problem, matcher });
        };
        // The finest level lets go of the pairs, so that the outlines can slide to where they fit.
        let pairs = if is_finest { &[] } else { outlines.pairs };
        let mut problem = self.problem(round, [guides, anchors::of_outline_pairs(pairs, level.extent)].concat());
        problem.tether = lead.map(|(prior, _)| prior.tether_of_subject(round));
        Ok(Descent { problem, matcher: matcher.with_outlines(outlines.distances, outlines.firmness * OUTLINE_WEIGHT)? })
    }

    /// Bending and guides alone. Faint first-order terms settle what fewer than three guides leave open.
    fn start(&self) -> Lattice {
        let first = *self.recipe.coarse.first().unwrap_or(&self.recipe.deciding);
        let bending = first.smoothness.bending;
        let round =
            Round { smoothness: Smoothness { bending, shear: 0.1 * bending, tension: 0.001 * bending }, ..first };
        let lattice = Lattice::zero(self.input.canvas.extent(), round.cells);
        let framing = anchors::of_guides(self.input.framing, lattice.extent, self.recipe.guide_weight, f32::MAX);
        let guides = [&self.guides[..], &self.loose].concat();
        self.problem(round, if guides.is_empty() { framing } else { guides }).minimize(lattice, 12)
    }

    fn follow(
        &self,
        rounds: &[Round],
        comparison: Comparison,
        mut candidate: Candidate,
        progress: Progress,
    ) -> Result<Candidate> {
        for (index, round) in rounds.iter().enumerate() {
            let descent = self.descent(*round, comparison, self.lead, 1)?;
            candidate = descent.best_of(vec![candidate], round.steps, progress.nth(index, rounds.len()))?;
        }
        Ok(candidate)
    }

    fn descent_of_lane(&self, lane: Lane, lead: Lead, round: Round, comparison: Comparison) -> Result<Descent<'_>> {
        // The last coarse level has to hand over a field that is already near the deciding one's.
        let stiffness = if 2 * round.side < self.recipe.deciding.side { lane.stiffness } else { lane.stiffness.sqrt() };
        let smoothness = Smoothness { bending: round.smoothness.bending * stiffness, ..round.smoothness };
        let comparison =
            Comparison { weights: comparison.weights * Vec3::new(1.0, lane.color, lane.color), ..comparison };
        self.descent(Round { smoothness, ..round }, comparison.trusting(Vec3::splat(lane.trust)), lead, 1)
    }

    /// Takes lanes, each by its index, through the coarse levels side by side. One that is led starts from its prior.
    fn run_together(
        &self,
        lanes: &[(usize, Lead)],
        start: &Lattice,
        comparison: Comparison,
        progress: Progress,
    ) -> Result<Vec<Candidate>> {
        let first = |(_, lead): &(usize, Lead)| Candidate::new(lead.map_or(start, |(prior, _)| &prior.shape).clone());
        let mut candidates: Vec<Candidate> = lanes.iter().map(first).collect();
        for (index, round) in self.recipe.coarse.iter().enumerate() {
            let mut descents = Vec::new();
            // The coarsest level only finds the framing, which a prior knows better.
            for (&(lane, lead), candidate) in
                lanes.iter().zip(&mut candidates).filter(|((_, lead), _)| index > 0 || lead.is_none())
            {
                let descent = self.descent_of_lane(self.recipe.lanes[lane], lead, *round, comparison)?;
                *candidate = candidate.clone().refined_to(descent.matcher.cells.max_element());
                descents.push((descent, candidate));
            }
            let moving = descents.iter_mut().map(|(descent, candidate)| (&*descent, &mut **candidate)).collect();
            descent::descend(moving, round.steps, progress.nth(index, self.recipe.coarse.len()))?;
        }
        Ok(candidates)
    }

    /// The candidates for the deciding level. It also settles whether the prior leads from here on.
    fn run_lanes(&mut self, comparison: Comparison, progress: Progress) -> Result<Vec<Candidate>> {
        let (start, count) = (self.start(), self.recipe.lanes.len());
        let mut lanes: Vec<(usize, Lead)> = (0..count).map(|lane| (lane, None)).collect();
        let Some(prior) = self.input.prior else { return self.run_together(&lanes, &start, comparison, progress) };
        if prior.given.is_some() {
            self.lead = Some((prior, 1.0));
            return self.run_together(&[(0, self.lead)], &start, comparison, progress);
        }
        if self.input.outlines.is_some() {
            // Any lane brings outlines together, so how well it does says nothing of what lies within them.
            self.lead = Some((prior, 0.0));
            return self.run_together(&[(0, self.lead)], &start, comparison, progress);
        }
        // Unlike subjects get no slack. Their lane need not wait for the others to say so.
        lanes.push((0, Some((prior, 0.0))));
        let mut free = self.run_together(&lanes, &start, comparison, progress.part(0.0..0.7))?;
        let run_led = |slack: f32, progress: Progress| -> Result<Candidate> {
            Ok(self.run_together(&[(0, Some((prior, slack)))], &start, comparison, progress)?.remove(0))
        };
        let (mut led, mut by_looks) = (free.remove(count), free[0].matched.explained());
        let mut slack = Prior::slack(by_looks);
        if slack > 0.0 {
            led = run_led(slack, progress.part(0.7..0.85))?;
        } else if let Some(unsigned) = free.get(UNSIGNED_LANE) {
            by_looks = by_looks.max(unsigned.matched.explained());
        }
        let by_meaning = led.matched.explained();
        if by_looks.max(by_meaning) >= ONE_SCENE || by_looks >= by_meaning + BEYOND_CHANCE {
            return Ok([free, vec![led]].concat());
        }
        // With a slacker tether, outlines that it had held apart can still meet on the coarse levels.
        if Prior::slack(by_meaning) > slack {
            slack = Prior::slack(by_meaning);
            led = run_led(slack, progress.part(0.85..1.0))?;
        }
        self.lead = Some((prior, slack));
        Ok(vec![led])
    }

    /// The levels take few steps, and drop any that the pictures object to, so some bow is left.
    fn straightened(&self, lattice: Lattice) -> Lattice {
        const HOLD: f32 = 100.0;
        let Some(round) = self.recipe.fine.last().filter(|_| !self.straight.is_empty()) else { return lattice };
        let mut problem = self.problem(Round { cells: lattice.cells.max_element(), ..*round }, self.guides.clone());
        problem.tether = Some(Tether { weights: vec![HOLD; lattice.points.len()], shape: lattice.clone() });
        problem.minimize(lattice, 8)
    }

    fn decide(&self, mut lanes: Vec<Candidate>, comparison: Comparison, progress: Progress) -> Result<Candidate> {
        let (round, kicks) = (self.recipe.deciding, self.recipe.kicks);
        let mut descent = self.descent(round, comparison, self.lead, if kicks { 4 } else { lanes.len() })?;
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
    let recipe = if input.outlines.is_some() { recipe.for_outlines() } else { recipe };
    let sides: Vec<u32> = recipe.rounds().map(|round| round.side).collect();
    let levels = pyramid::build(gpu, input.plates, input.ignored, input.canvas, &sides, [1.0, recipe.footprint])?;
    let keeps_lines = input.settings.straight_lines && input.settings.preset == Preset::Default;
    let straight = if keeps_lines { segments::straight_edges(gpu, input)? } else { Vec::new() };
    let [guides, loose] =
        anchors::of_pulls(&input.guides.pulls, input.canvas.extent(), recipe.guide_weight, recipe.guide_patience);
    let mut solver = Solver { gpu, input, recipe, levels, guides, loose, straight, lead: None };

    let mut comparison = solver.recipe.comparison;
    if solver.recipe.adaptive {
        comparison = comparison.with_even_contrast(gpu, solver.level(64))?;
    }
    let lanes = solver.run_lanes(comparison, progress.part(0.0..0.2))?;
    if solver.recipe.adaptive {
        comparison = comparison.with_polarity_of(lanes.iter().map(|lane| &lane.matched));
    }
    let best = solver.decide(lanes, comparison, progress.part(0.2..0.55))?;
    Ok(solver.straightened(solver.follow(&solver.recipe.fine, comparison, best, progress.part(0.55..1.0))?.lattice))
}
