//! Drawing a clip's frames: as they are, or as the morph across a cut.

use std::ops::RangeInclusive;

use super::kept::Kept;
use crate::cli::clip::Clip;
use crate::cli::framing::Framing;
use crate::cli::output::{Extras, Target};
use crate::cli::scene::Scene;
use crate::error::Result;
use crate::guide::GuidePair;
use crate::morph::{Engine, Footage, Morph, Need, Playback, Visit};
use crate::picture::Profile;
use crate::progress::Progress;
use crate::settings::Settings;

/// The clip that is mended. Its frames are those of the result.
pub struct Take<'a> {
    pub engine: &'a Engine,
    pub clip: &'a Clip,
    pub kept: &'a Kept,
    pub framing: Framing,
    pub profile: &'a Profile,
    pub settings: &'a Settings,
}

impl Take<'_> {
    fn scene(&self, frames: GuidePair<i64>) -> Result<Scene> {
        Scene::new(
            self.engine,
            frames.map(|frame| (self.clip, self.kept.source(frame) as f64)),
            self.framing,
            self.profile,
            self.settings.fit,
        )
    }

    /// A frame as it is, in the result's format.
    pub fn copy(&self, frame: i64, target: Target, progress: Progress) -> Result<Extras> {
        let scene = self.scene(GuidePair::from_fn(|_| frame))?;
        let settings = Settings { alpha: 0.0, keep_bars: false, ..Settings::default() };
        let extras = scene.draw(self.engine, &Morph { settings, ..scene.morph(&[]) }, target, progress);
        self.engine.purge();
        extras
    }
}

/// The two sides of one cut, each standing on its frame beside the cut once it has run out.
pub struct Join<'a> {
    pub take: &'a Take<'a>,
    /// The first frame after the cut.
    pub at: i64,
    /// The frames that are replaced.
    pub frames: RangeInclusive<i64>,
}

impl Join<'_> {
    fn with_scene<T>(&self, frame: i64, work: impl FnOnce(&Scene, Morph) -> Result<T>) -> Result<T> {
        let scene = self.take.scene(GuidePair { from: frame.min(self.at - 1), to: frame.max(self.at) })?;
        // The frames just outside are the ends.
        let alpha = (frame - self.frames.start() + 1) as f64 / (self.frames.clone().count() + 1) as f64;
        work(&scene, Morph { settings: Settings { alpha, ..self.take.settings.clone() }, ..scene.morph(&[]) })
    }

    pub fn render(&self, frame: i64, target: Target, progress: Progress) -> Result<Extras> {
        let Take { engine, clip, settings, .. } = *self.take;
        let playback = Playback::new(engine, self, &[], None);
        let around = playback.surroundings(frame as f64, settings, Need::Drifts, progress.part(0.0..0.2))?;
        let mut extras = self.with_scene(frame, |scene, morph| {
            scene.draw(engine, &Morph { drifts: around.drifts, ..morph }, target, progress.part(0.2..1.0))
        })?;
        // Past the cut FROM stands still, but the clip's timecode goes on.
        extras.take_header(&*clip.still(Some(engine), self.take.kept.source(frame) as f64)?);
        Ok(extras)
    }
}

impl Footage for Join<'_> {
    fn frames(&self) -> RangeInclusive<f64> {
        let (first, last) = self.take.kept.frames().into_inner();
        first as f64..=last as f64
    }

    fn visit(&self, frame: f64, visit: Visit) -> Result<bool> {
        self.frames()
            .contains(&frame)
            .then(|| self.with_scene(frame as i64, |_, morph| visit(morph, None)))
            .transpose()
            .map(|visited| visited.is_some())
    }
}
