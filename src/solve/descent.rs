//! Gauss-Newton descent on one level, for several candidates side by side.

use super::lattice::{Lattice, Problem};
use super::similarity::{Match, Matcher};
use crate::error::Result;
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
    pub matched: Match,
    caution: f32,
    settled: bool,
}

impl Candidate {
    pub fn new(lattice: Lattice) -> Self {
        Self { lattice, energy: f64::INFINITY, matched: Match::default(), caution: 1.0, settled: false }
    }

    pub fn refined_to(self, cells: u32) -> Self {
        Self { lattice: self.lattice.refined_to(cells), ..self }
    }

    /// Takes the trial if it is lower, and moves the caution toward the curvature that the step has shown.
    fn consider(&mut self, trial: Lattice, matched: Match, energy: f64, tolerance: f32) {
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

impl Descent<'_> {
    /// Takes up to `steps` steps with each candidate. No step that raises the energy is kept.
    pub fn descend(&self, candidates: &mut [Candidate], steps: usize, progress: Progress) -> Result<()> {
        let Self { matcher, problem } = self;
        progress.report(0.0)?;
        let starts =
            matcher.measure(&candidates.iter().map(|candidate| &candidate.lattice).collect::<Vec<_>>(), true)?;
        for (candidate, matched) in candidates.iter_mut().zip(starts) {
            candidate.energy = matched.energy + problem.energy(&candidate.lattice);
            (candidate.matched, candidate.settled) = (matched, false);
            candidate.caution = candidate.caution.clamp(0.5, 1.0);
        }
        for step in 1..=steps {
            progress.report(step as f32 / (steps + 1) as f32)?;
            let moving: Vec<&mut Candidate> = candidates.iter_mut().filter(|candidate| !candidate.settled).collect();
            let trials: Vec<Lattice> =
                moving.iter().map(|c| problem.step(&c.lattice, &c.matched.model, c.caution)).collect();
            let matches = matcher.measure(&trials.iter().collect::<Vec<_>>(), step < steps)?;
            for ((candidate, trial), matched) in moving.into_iter().zip(trials).zip(matches) {
                let energy = matched.energy + problem.energy(&trial);
                candidate.consider(trial, matched, energy, SETTLED / matcher.side() as f32);
            }
        }
        Ok(())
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
