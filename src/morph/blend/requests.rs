//! What a front asks of an engine about one blend.

use glam::UVec2;

use super::correspondence::Correspondence;
use super::job::Blend;
use super::roster::Roster;
use super::stages::BlendStages;
use crate::error::Result;
use crate::morph::Engine;
use crate::morph::plan::Verdict;
use crate::morph::stage::Run;
use crate::picture::Picture;
use crate::progress::Progress;

impl Blend<'_> {
    /// Whether the frame is simply one of the pictures, which needs no match.
    pub fn is_one_picture(&self, engine: &Engine) -> Result<bool> {
        Ok(BlendStages::new(engine, self)?.untouched().is_some())
    }

    /// None unless the pictures have been matched.
    pub fn correspondence(&self, engine: &Engine) -> Result<Option<Correspondence>> {
        let roster = Roster::new(engine, self)?;
        Ok(roster.matched_already(engine).map(|matched| Correspondence::new(matched, roster.of_input)))
    }

    /// None unless subjects have been looked for.
    pub fn verdict(&self, engine: &Engine) -> Result<Option<Verdict>> {
        Ok(Roster::new(engine, self)?.maps.casting.as_ref().and_then(|own| own.cached(engine)).map(|cast| cast.verdict))
    }

    /// Matches the pictures, whatever their weights.
    pub fn solve(&self, engine: &Engine, progress: Progress) -> Result<()> {
        engine.making_room(|| Roster::new(engine, self)?.matched(Run::new(engine, progress)).map(drop))
    }

    /// Fills `output` with the part of the canvas from `origin`.
    pub fn render(
        &self,
        engine: &Engine,
        origin: UVec2,
        output: &mut Picture<&mut [u8]>,
        progress: Progress,
    ) -> Result<()> {
        engine.making_room(|| BlendStages::new(engine, self)?.render(origin, output, progress))
    }
}
