//! The warning that the subjects face opposite ways.

use super::Stages;
use super::sighting::{Facing, Sighting};
use crate::error::Result;
use crate::guide::Side;
use crate::morph::plan::Verdict;
use crate::morph::stage::{Keyed, Stage};
use crate::progress::Progress;

/// The start of the warning. Each front adds how To is flopped there.
pub const OPPOSITE: &str = "the subjects seem to face opposite ways";

impl<'a> Stages<'a> {
    /// It goes by pictures that the match has described already. None if there are none.
    fn facing(&self) -> Result<Option<Keyed<Facing<'a>>>> {
        let (inputs, verdict) = (self.solved_from(), self.plan.verdict);
        let is_described = self.is_planned && self.morph.given.is_none() && inputs.flow.is_none() && !inputs.is_held;
        if !is_described
            || matches!(verdict, Verdict::Ink | Verdict::Several { .. })
            || self.engine.models.dino_for(&self.morph.settings)?.is_none()
        {
            return Ok(None);
        }
        let pictures = if verdict == Verdict::Found { &self.planning.finding.pictures } else { &inputs.pictures };
        Ok(Some(Keyed::new(Facing(Keyed::new(Sighting(Side::BOTH.map(|side| pictures[side as usize].clone()), None))))))
    }

    /// For timing: all that the warning adds to a match, with nothing of it cached.
    pub fn face_anew(&self) -> Result<()> {
        let (Some(facing), run) = (self.facing()?, self.run(Progress::none())) else { return Ok(()) };
        facing.make(run).map(drop)
    }

    /// None if it cannot be told, or the frame has needed no match.
    pub fn face_opposite_ways(&self, progress: Progress) -> Result<Option<bool>> {
        if self.own_paths().field.cached(self.engine).is_none() {
            return Ok(None);
        }
        self.facing()?.map(|facing| facing.get(self.run(progress)).map(|own| *own)).transpose()
    }
}
