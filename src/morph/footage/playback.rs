//! The one way from a shot to one of its frames.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use super::follow::{Followed, FollowedPlaces};
use super::{Carry, Footage, Shot};
use crate::error::Result;
use crate::guide::{GuidePair, Shape};
use crate::morph::drift::Drift;
use crate::morph::engine::Engine;
use crate::morph::job::Morph;
use crate::progress::Progress;
use crate::settings::{Quality, Settings};

/// How much a frame takes from the frames around it. Each has all that those before it have.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Need {
    /// Where its shapes have got to.
    Places,
    /// How far a clip that has run out has drifted on.
    Drifts,
    Match,
}

#[derive(Default)]
pub struct Surroundings {
    pub places: FollowedPlaces,
    pub drifts: GuidePair<Option<Arc<Drift>>>,
    /// None if the frame needs no match of its own.
    pub carry: Option<Carry>,
    /// Known only where it decides on the subject.
    pub is_moving: bool,
}

impl Surroundings {
    pub fn apply(&self, morph: &mut Morph) {
        self.places.apply(morph);
        (morph.drifts, morph.is_moving) = (self.drifts.clone(), self.is_moving);
        morph.given = self.carry.clone().and_then(Carry::ok);
    }
}

pub struct Playback<'a> {
    followed: Rc<Followed<'a>>,
    shot: Shot<'a>,
    follows: bool,
}

impl<'a> Playback<'a> {
    /// `keys` has the rising key frames of every shape's points, or nothing if they do not follow the footage. A
    /// `quality` takes the place of each frame's own.
    pub fn new(
        engine: &'a Engine,
        footage: &'a dyn Footage,
        keys: &[Shape<Vec<f64>>],
        quality: Option<Quality>,
    ) -> Self {
        let followed = Rc::new(Followed::new(engine, footage, keys));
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
        if need == Need::Match {
            around.carry = settings
                .needs_match()
                .then(|| shot.fields_at(frame, settings, progress.part(split..1.0)))
                .transpose()?;
            around.is_moving = settings.may_choose_subject() && shot.moves_at(frame, around.carry.as_ref())?;
        }
        Ok(around)
    }

    /// Gives a frame's own morph all that it needs of the others for its match, or with a `saved` field in its place.
    pub fn direct(&self, morph: &mut Morph, frame: f64, saved: Option<&Path>, progress: Progress) -> Result<()> {
        let need = if saved.is_some() { Need::Drifts } else { Need::Match };
        self.surroundings(frame, &morph.settings, need, progress)?.apply(morph);
        if let Some(path) = saved {
            morph.given = Some(self.shot.engine.load_fields(morph, None, path)?);
        }
        Ok(())
    }

    /// See [`Shot::move_on`].
    pub fn move_on(&self, settings: &Settings) {
        self.shot.move_on(settings);
    }
}
