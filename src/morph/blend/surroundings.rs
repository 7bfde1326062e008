//! What a blend's frame takes from the frames around it.

use std::sync::Arc;

use super::job::{Blend, SettledSubject};
use super::maps::Matched;
use super::points::Points;
use crate::morph::Alone;
use crate::morph::plan::Decision;
use crate::settings::Settings;
use crate::subject::Doubt;

#[derive(Clone, Default)]
pub struct BlendSurroundings {
    /// Each input's points that have moved with its footage.
    pub(super) followed: Vec<Points>,
    pub(super) subjects: Vec<SettledSubject>,
    /// None if the frame needs no match.
    pub(super) carry: Option<Result<Arc<Matched>, Alone>>,
}

impl BlendSurroundings {
    /// For a frame that is matched on its own. Unless it is a still, `auto` leaves it alone.
    pub fn none(alone: Alone, settings: &Settings) -> Self {
        let doubt = SettledSubject { decision: Some(Decision::LeftAlone(Doubt::Moving)), sets: None };
        let subjects = Vec::from_iter((alone != Alone::Still && settings.may_choose_subject()).then_some(doubt));
        Self { followed: Vec::new(), subjects, carry: Some(Err(alone)) }
    }

    /// Why the frame is matched on its own, if it is.
    pub fn alone(&self) -> Option<Alone> {
        self.carry.clone()?.err()
    }

    pub fn apply(&self, blend: &mut Blend) {
        blend.inputs.iter_mut().zip(&self.followed).for_each(|(input, moved)| input.points.extend(moved));
        (blend.carried, blend.subjects) = (self.carry.clone().and_then(Result::ok), self.subjects.clone());
    }
}
