//! Drawing one morph of a chain.

use std::cell::Cell;
use std::ops::RangeInclusive;

use super::timing::{Link, Schedule};
use crate::cli::framing::Framing;
use crate::cli::output::{Extras, Target};
use crate::cli::report;
use crate::cli::scene::Scene;
use crate::error::Result;
use crate::guide::GuidePair;
use crate::morph::{Engine, Footage, Morph, Need, Playback, Visit};
use crate::picture::Profile;
use crate::progress::Progress;
use crate::settings::Settings;

pub struct ChainStep<'a> {
    pub engine: &'a Engine,
    pub timing: &'a Schedule,
    pub index: usize,
    pub framing: Framing,
    pub profile: &'a Profile,
    /// Of its subject.
    pub has_told: Cell<bool>,
    /// Of guides that are not met.
    pub has_warned: Cell<bool>,
}

impl ChainStep<'_> {
    fn link(&self) -> &Link {
        &self.timing.links[self.index]
    }

    /// From a frame of its setup to the chain's.
    fn offset(&self) -> f64 {
        (self.link().frames.start() - 1) as f64
    }

    pub fn playback(&self) -> Playback<'_> {
        let shifted = |_, keys: &Vec<f64>| keys.iter().map(|key| key + self.offset()).collect();
        let keys: Vec<_> = self.link().setup.followed_keys().iter().map(|shape| shape.map(shifted)).collect();
        Playback::new(self.engine, self, &keys, None)
    }

    fn with_scene<T>(&self, frame: f64, work: impl FnOnce(&Scene, Morph) -> Result<T>) -> Result<T> {
        let (link @ Link { setup, mattes, .. }, own) = (self.link(), frame - self.offset());
        let frames = GuidePair::from_fn(|side| self.timing.shown(self.index, side, frame));
        let mut scene = Scene::new(self.engine, frames, self.framing, self.profile, setup.settings.fit)?;
        for (matte, clip) in mattes {
            scene.add_matte(self.engine, *matte, (clip, frames[matte.side()].1), (self.profile, setup.settings.fit))?;
        }
        let mut morph = scene.morph(&setup.shapes_at(own));
        // A morph of no frames is a plain cut.
        let alpha = |frame: f64| if frame >= *link.frames.end() as f64 { 1.0 } else { link.alpha(frame) };
        morph.set_controls(|later| Settings { alpha: alpha(frame + later), ..setup.settings_at(own + later) });
        work(&scene, morph)
    }

    pub fn render(&self, playback: &Playback, frame: f64, target: Target, progress: Progress) -> Result<Extras> {
        self.with_scene(frame, |scene, mut morph| {
            if frame == *self.frames().start() {
                scene.check_mattes(self.engine, &morph)?;
            }
            let has_clips = self.timing.turns.iter().any(|turn| turn.member.length().is_some());
            if has_clips && morph.unwarped_input().is_none() {
                playback.direct(&mut morph, frame, Need::Picture, progress.part(0.0..0.5))?;
            }
            let extras = scene.draw(self.engine, &morph, target, progress.part(0.5..1.0))?;
            self.has_told.set(self.has_told.get() || report::subject(self.engine, &morph)?);
            if !self.has_warned.get() && morph.unwarped_input().is_none() {
                self.has_warned.set(report::unmet_guides(self.engine, &morph, scene.pictures.from.own_placement())?);
            }
            if has_clips {
                playback.move_on(&morph.settings);
            }
            Ok(extras)
        })
    }
}

impl Footage for ChainStep<'_> {
    fn frames(&self) -> RangeInclusive<f64> {
        *self.link().frames.start() as f64..=*self.link().frames.end() as f64
    }

    fn visit(&self, frame: f64, visit: Visit) -> Result<bool> {
        self.with_scene(frame, |_, morph| visit(morph, None)).map(|()| true)
    }
}
