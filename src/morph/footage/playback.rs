//! The one way from a shot to one of its frames.

use std::rc::Rc;
use std::sync::Arc;

use super::follow::{Followed, FollowedPlaces};
use super::mattes::FollowedSubject;
use super::{Alone, Carry, Footage, Shot};
use crate::error::Result;
use crate::guide::{GuidePair, Shape, Side};
use crate::morph::drift::Drift;
use crate::morph::engine::Engine;
use crate::morph::job::Morph;
use crate::morph::nearby_sets::NearbySets;
use crate::morph::plan::Decision;
use crate::morph::stages::matte_at_rest;
use crate::progress::Progress;
use crate::settings::{Quality, Settings};
use crate::subject::{Doubt, moving};

/// How much a frame takes from the frames around it. Each has all that those before it have.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Need {
    /// Where its shapes have got to.
    Places,
    /// How far a clip that has run out has drifted on.
    Drifts,
    /// Its subject's mattes and its field, unless a saved field has them.
    Match,
    /// What its subject hides.
    Picture,
}

#[derive(Default)]
pub struct Surroundings {
    pub places: FollowedPlaces,
    pub drifts: GuidePair<Option<Arc<Drift>>>,
    /// None if the frame needs no match of its own.
    pub carry: Option<Carry>,
    /// None unless the clips move.
    decision: Option<Decision>,
    sets: Option<Arc<NearbySets>>,
}

impl Surroundings {
    /// For a frame that is matched on its own. Unless it is a still, `auto` leaves it alone.
    pub fn none(alone: Alone, is_solved: bool) -> Self {
        let decision = (alone != Alone::Still).then_some(Decision::LeftAlone(Doubt::Moving));
        Self { carry: is_solved.then_some(Err(alone)), decision, ..Self::default() }
    }

    /// Found mattes go along with a picture that drifts on.
    fn drifted(&self, decision: &Decision) -> Decision {
        let Decision::Found(silhouettes) = decision else { return decision.clone() };
        Decision::Found(Arc::new(Side::BOTH.map(|side| {
            let own = &silhouettes[side as usize];
            self.drifts[side].as_ref().map_or_else(|| own.clone(), |drift| moving::mixed(&[(own, &drift.back, 1.0)]))
        })))
    }

    pub fn apply(&self, morph: &mut Morph) {
        self.places.apply(morph);
        (morph.drifts, morph.decision) = (self.drifts.clone(), self.decision.clone());
        morph.nearby_sets = self.sets.clone();
        morph.given = self.carry.clone().and_then(Carry::ok);
    }
}

pub struct Playback<'a> {
    followed: Rc<Followed<'a>>,
    shot: Shot<'a>,
    follows: bool,
}

impl<'a> Playback<'a> {
    /// `keys` are as for [`Followed::new`]. A `quality` takes the place of each frame's own.
    pub fn new(
        engine: &'a Engine,
        footage: &'a dyn Footage,
        keys: &[Shape<Vec<f64>>],
        quality: Option<Quality>,
    ) -> Self {
        let followed = Rc::new(Followed::new(engine, Rc::new(footage), keys));
        Self { shot: Shot::of_shared(engine, followed.clone(), quality), followed, follows: !keys.is_empty() }
    }

    pub fn surroundings(
        &self,
        frame: f64,
        settings: &Settings,
        need: Need,
        progress: Progress,
    ) -> Result<Surroundings> {
        let (shot, split) = (&self.shot, if self.follows { 0.3 } else { 0.0 });
        let mut around =
            Surroundings { places: self.followed.places_at(frame, progress.part(0.0..split))?, ..Default::default() };
        if need >= Need::Drifts {
            around.drifts = shot.drifts_at(frame, settings, progress.part(split..split))?;
        }
        if need < Need::Match {
            return Ok(around);
        }
        let (progress, is_saved) = (progress.part(split..1.0), self.followed.saved_field(frame).is_some());
        let FollowedSubject { decision, between: subject } =
            shot.followed_subject(frame, settings, progress.part(0.0..0.45))?;
        let splits = if decision.is_some() { [0.45, 0.7] } else { [0.0, 1.0] };
        around.decision = decision.map(|own| around.drifted(&own));
        let shows_one_matte = subject.is_some()
            && need == Need::Picture
            && matte_at_rest(settings, &shot.known_digest(frame)?.shapes).is_some();
        if settings.needs_match() && !is_saved && !shows_one_matte {
            around.carry =
                Some(shot.fields_at(frame, settings, subject.as_ref(), progress.part(splits[0]..splits[1]))?);
        }
        let is_drifting = around.drifts.from.is_some() || around.drifts.to.is_some();
        if need == Need::Picture && settings.shows_own_sets() && !is_drifting {
            around.sets = shot.sets_at(frame, subject.as_ref(), settings, progress.part(splits[1]..1.0))?;
        }
        Ok(around)
    }

    /// Gives a frame's own morph what it needs of the others, and any saved field.
    pub fn direct(&self, morph: &mut Morph, frame: f64, need: Need, progress: Progress) -> Result<()> {
        self.surroundings(frame, &morph.settings, need, progress)?.apply(morph);
        if let Some(path) = self.followed.saved_field(frame) {
            morph.given = Some(self.shot.engine.load_fields(morph, None, &path)?);
        }
        Ok(())
    }

    /// See [`Shot::move_on`].
    pub fn move_on(&self, settings: &Settings) {
        self.shot.move_on(settings);
    }
}
