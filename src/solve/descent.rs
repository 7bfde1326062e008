//! Gauss-Newton descent on one level, for several candidates side by side.

use super::lattice::{Lattice, Problem};
use super::similarity::{Agreement, Matcher};
use crate::error::Result;
use crate::parallel;
use crate::progress::Progress;

/// The curvature is only an estimate, so each candidate learns a factor for it within these bounds.
const LEAST_CAUTION: f32 = 0.15;
const MOST_CAUTION: f32 = 16.0;
/// A candidate is done when a step moves it by less than this share of a pixel.
const SETTLED: f32 = 0.01;

#[derive(Clone)]
pub struct Candidate {
    pub lattice: Lattice,
    /// The whole energy, on the level that was last descended.
    pub energy: f64,
    pub matched: Agreement,
    caution: f32,
    settled: bool,
}

impl Candidate {
    pub fn new(lattice: Lattice) -> Self {
        Self { lattice, energy: f64::INFINITY, matched: Agreement::default(), caution: 1.0, settled: false }
    }

    pub fn refined_to(self, cells: u32) -> Self {
        Self { lattice: self.lattice.refined_to(cells), ..self }
    }

    /// Takes the trial if it is lower, and moves the caution toward the curvature that the step has shown.
    fn consider(&mut self, trial: Lattice, matched: Agreement, energy: f64, tolerance: f32) {
        let distance = trial.distance(&self.lattice);
        if energy < self.energy {
            let (model, step) = (&self.matched.model, self.lattice.step_to(&trial));
            let slope: f32 = model.gradient.iter().zip(&step.points).map(|(gradient, step)| gradient.dot(*step)).sum();
            let shown = 2.0 * ((matched.energy - self.matched.energy) as f32 - slope) / model.curvature_along(&step);
            self.caution = shown.max(self.caution / 2.0).min(self.caution * 2.0);
            (self.lattice, self.energy, self.matched) = (trial, energy, matched);
        } else {
            self.caution *= 4.0;
        }
        self.settled = distance < tolerance || self.caution > MOST_CAUTION;
        self.caution = self.caution.clamp(LEAST_CAUTION, MOST_CAUTION);
    }
}

pub struct Descent<'a> {
    pub matcher: Matcher<'a>,
    pub problem: Problem,
}

/// For a lattice with fewer control points, a step takes less time than starting a thread.
const WORTH_A_THREAD: usize = 100;

/// Runs `work` on each candidate, with the problem of the descent that it belongs to.
fn each<R: Send>(tasks: Vec<(&Problem, &Candidate)>, work: impl Fn(&Problem, &Candidate) -> R + Sync) -> Vec<R> {
    let work = |(problem, candidate): (&Problem, &Candidate)| work(problem, candidate);
    if tasks.iter().any(|(_, candidate)| candidate.lattice.points.len() >= WORTH_A_THREAD) {
        parallel::map(tasks, work)
    } else {
        tasks.into_iter().map(work).collect()
    }
}

/// The lattices, one for each of the candidates, as their descents' matchers see them.
fn measure<'a>(
    candidates: &[(&Descent, &mut Candidate)],
    lattices: impl Iterator<Item = &'a Lattice>,
    derivatives: bool,
) -> Result<Vec<Agreement>> {
    let mut jobs: Vec<(&Matcher, Vec<&Lattice>)> = Vec::new();
    for ((descent, _), lattice) in candidates.iter().zip(lattices) {
        match jobs.last_mut().filter(|(matcher, _)| std::ptr::eq(*matcher, &descent.matcher)) {
            Some((_, batch)) => batch.push(lattice),
            None => jobs.push((&descent.matcher, vec![lattice])),
        }
    }
    Matcher::measure_together(&jobs, derivatives)
}

/// Takes up to `steps` steps with each candidate, all in time with each other. No step that raises the energy is kept.
pub fn descend(mut moving: Vec<(&Descent, &mut Candidate)>, steps: usize, progress: Progress) -> Result<()> {
    progress.report(0.0)?;
    let starts = measure(&moving, moving.iter().map(|(_, candidate)| &candidate.lattice), true)?;
    for ((descent, candidate), matched) in moving.iter_mut().zip(starts) {
        candidate.energy = matched.energy + descent.problem.energy(&candidate.lattice);
        (candidate.matched, candidate.settled) = (matched, false);
        candidate.caution = candidate.caution.clamp(0.5, 1.0);
    }
    for step in 1..=steps {
        progress.report(step as f32 / (steps + 1) as f32)?;
        moving.retain(|(_, candidate)| !candidate.settled);
        let tasks = moving.iter().map(|(descent, candidate)| (&descent.problem, &**candidate)).collect();
        let trials = each(tasks, |problem, Candidate { lattice, matched, caution, .. }| {
            let trial = problem.step(lattice, &matched.model, *caution);
            (problem.energy(&trial), trial)
        });
        let matches = measure(&moving, trials.iter().map(|(_, trial)| trial), step < steps)?;
        for (((descent, candidate), (energy, trial)), matched) in moving.iter_mut().zip(trials).zip(matches) {
            let energy = matched.energy + energy;
            candidate.consider(trial, matched, energy, SETTLED / descent.matcher.side() as f32);
        }
    }
    Ok(())
}

impl Descent<'_> {
    pub fn descend(&self, candidates: &mut [Candidate], steps: usize, progress: Progress) -> Result<()> {
        descend(candidates.iter_mut().map(|candidate| (self, candidate)).collect(), steps, progress)
    }

    /// The lowest of these candidates, each refined to this level and descended.
    pub fn best_of(&self, candidates: Vec<Candidate>, steps: usize, progress: Progress) -> Result<Candidate> {
        let cells = self.matcher.cells.max_element();
        let mut candidates: Vec<Candidate> =
            candidates.into_iter().map(|candidate| candidate.refined_to(cells)).collect();
        self.descend(&mut candidates, steps, progress)?;
        Ok(candidates
            .into_iter()
            .min_by(|first, second| first.energy.total_cmp(&second.energy))
            .expect("there is a candidate"))
    }
}
