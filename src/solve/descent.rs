//! Gauss-Newton descent on one level, for several candidates side by side.

use super::lattice::{Lattice, Problem};
use super::similarity::{Match, Matcher};
use crate::error::Result;
use crate::progress::Progress;

/// The curvature is only an estimate, so each candidate learns a factor for it within these bounds.
const CAUTION: std::ops::RangeInclusive<f32> = 0.15..=16.0;

#[derive(Clone)]
pub struct Candidate {
    pub lattice: Lattice,
    /// The whole energy, at the level that was last descended.
    pub energy: f64,
    pub matched: Match,
    /// Which of the problems it descends.
    pub lane: usize,
    caution: f32,
    settled: bool,
}

impl Candidate {
    pub fn new(lattice: Lattice) -> Self {
        Self {
            lattice,
            energy: f64::INFINITY,
            matched: Match::default(),
            lane: 0,
            caution: super::tune("C0", 1.0),
            settled: false,
        }
    }

    pub fn refined_to(self, cells: u32) -> Self {
        Self { lattice: self.lattice.refined_to(cells), ..self }
    }

    /// Takes the trial if it is lower, and adjusts the caution by how the step went.
    fn consider(&mut self, trial: Lattice, matched: Match, problem: &Problem, tolerance: f32) {
        let energy = matched.energy + problem.energy(&trial);
        let distance = trial.distance(&self.lattice);
        if energy < self.energy {
            let model = &self.matched.model;
            let step = self.lattice.step_to(&trial);
            let slope: f32 = model.gradient.iter().zip(&step.points).map(|(gradient, d)| gradient.dot(*d)).sum();
            let seen = 2.0 * ((matched.energy - self.matched.energy) as f32 - slope) / model.curvature_along(&step);
            self.caution = (seen * super::tune("CS", 1.0)).max(self.caution / 2.0).min(self.caution * 2.0);
            (self.lattice, self.energy, self.matched) = (trial, energy, matched);
        } else {
            self.caution *= 4.0;
        }
        self.settled = distance < tolerance || self.caution > *CAUTION.end();
        self.caution = self.caution.clamp(*CAUTION.start(), *CAUTION.end());
    }
}

/// Takes up to `steps` steps with each candidate. No step that raises the energy is kept.
pub fn descend(
    matcher: &Matcher,
    problems: &[Problem],
    candidates: &mut [Candidate],
    steps: usize,
    tolerance: f32,
    progress: Progress,
) -> Result<()> {
    let lattices: Vec<&Lattice> = candidates.iter().map(|candidate| &candidate.lattice).collect();
    let starts = matcher.measure(&lattices, steps > 0)?;
    for (candidate, matched) in candidates.iter_mut().zip(starts) {
        candidate.energy = matched.energy + problems[candidate.lane].energy(&candidate.lattice);
        candidate.matched = matched;
        candidate.caution = candidate.caution.clamp(super::tune("CL", 0.5), super::tune("CH", 1.0));
        candidate.settled = false;
    }
    for step in 0..steps {
        progress.report(step as f32 / steps as f32)?;
        let moving: Vec<&mut Candidate> = candidates.iter_mut().filter(|candidate| !candidate.settled).collect();
        let trials: Vec<Lattice> = moving
            .iter()
            .map(|candidate| {
                problems[candidate.lane].step(&candidate.lattice, &candidate.matched.model, candidate.caution)
            })
            .collect();
        let matches = matcher.measure(&trials.iter().collect::<Vec<_>>(), step + 1 < steps)?;
        for ((candidate, trial), matched) in moving.into_iter().zip(trials).zip(matches) {
            let before = candidate.energy;
            candidate.consider(trial, matched, &problems[candidate.lane], tolerance);
            if super::tune("LOG", 0.0) > 0.0 {
                eprintln!(
                    "cells {} step {step} {before:.5} -> {:.5} caution {:.2}",
                    candidate.lattice.cells.x, candidate.energy, candidate.caution
                );
            }
        }
    }
    Ok(())
}
