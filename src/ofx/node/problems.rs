//! Stepping through the places where a point would help most.

use std::sync::Mutex;

use super::last_render::LastRender;
use super::parameters::Parameters;
use super::session::Session;
use crate::morph::MatchProblem;
use crate::panics::lock;
use crate::settings::View;

/// The views that a match is corrected in.
pub fn shows_problems(view: View) -> bool {
    matches!(view, View::Mismatch | View::Halfway | View::SideBySide)
}

impl LastRender {
    /// None if it has not looked for any, or is of another frame.
    pub fn problems_at(&self, time: f64) -> Option<&[MatchProblem]> {
        self.survey.problems.as_deref().filter(|_| self.time == Some(time))
    }
}

impl Session {
    /// The index of the one that the artist has stepped to, among so many.
    pub fn problem(&self, count: usize) -> Option<usize> {
        self.problem_steps.checked_sub(1)?.checked_rem(count)
    }
}

impl Parameters<'_> {
    /// Only a render finds the problems, so the first step may have to ask for their view. Returns them if they are known.
    pub fn step_problem<'r>(
        self,
        time: f64,
        last: Option<&'r LastRender>,
        session: &Mutex<Session>,
    ) -> Option<&'r [MatchProblem]> {
        let view = self.chosen_settings(&["view"], time).view;
        let known = last.and_then(|last| last.problems_at(time)).filter(|_| shows_problems(view));
        let steps = lock(session).problem_steps;
        lock(session).problem_steps = if known.is_some() { steps + 1 } else { 1 };
        if known.is_none() && view != View::Mismatch {
            let _undo_step = self.undo_step(c"Show problems");
            self.params.reset("view", &(View::Mismatch as i32));
        }
        known
    }
}
