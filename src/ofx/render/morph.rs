//! What a render of the morph does, whether its images are in memory or textures.

use std::sync::{Arc, Mutex};

use crate::error::Result;
use crate::morph::{Engine, GivenFields, Morph, PlateLoader, Shot, Stages};
use crate::ofx::fetch::{self, Fetcher, HostFootage, Pictures};
use crate::ofx::node::{Feedback, LastRender, Node, Parameters};
use crate::panics::lock;
use crate::progress::Progress;
use crate::settings::Quality;

pub struct MorphRender<'a> {
    pub engine: &'a Engine,
    pub node: &'a Node,
    /// For the node at other frames.
    pub parameters: Parameters<'a>,
    pub fetcher: Fetcher<'a>,
    pub feedback: Feedback<'a>,
    pub wants_draft: bool,
    pub last: &'a Mutex<Option<LastRender>>,
}

impl MorphRender<'_> {
    /// The fields of this frame, if they are carried from others.
    pub fn carried_fields(&self) -> Result<Option<Arc<GivenFields>>> {
        let Self { engine, node, parameters, fetcher, .. } = *self;
        let is_carried = fetch::anchors(node, fetcher.clips).is_some() && !fetcher.is_for_thumbnail;
        let Some(frames) = node.wiring.moving_frames(fetcher.clips).filter(|_| is_carried) else { return Ok(None) };
        let footage = HostFootage { engine, fetcher, parameters, frames };
        let shot = Shot::new(engine, &footage, self.wants_draft.then_some(Quality::Draft));
        let label = c"Halfway: following the footage";
        self.feedback.with_progress(Some(label), |progress| shot.fields_at(node.time, &node.settings, progress))
    }

    /// Runs `draw` at the right quality, under the host's progress and abort, and leaves the match for the overlay.
    pub fn supervise(
        &self,
        pictures: &Pictures,
        mut morph: Morph,
        loader: Option<PlateLoader>,
        mut draw: impl FnMut(&Stages, Progress) -> Result<()>,
    ) -> Result<()> {
        let (&Self { engine, node, feedback, .. }, is_thumbnail) = (self, pictures.is_thumbnail);
        let needs_match = morph.untouched_input().is_none() && morph.settings.needs_match();
        // Pairs are placed on the inputs side by side, and most hosts lend no images to solve from at the click.
        let serves_overlay = morph.settings.view.is_split() && !is_thumbnail;
        let wants_draft = is_thumbnail || serves_overlay || self.wants_draft;
        let match_file = |is_used: bool| is_used.then(|| node.saved_match.file_at(node.time)).transpose();
        // A thumbnail is too small to be told from another picture.
        if let Some(path) = match_file(node.saved_match.is_loaded)?.filter(|_| needs_match && !is_thumbnail) {
            morph.given = Some(engine.with_stages(&morph, |stages| stages.loading_with(loader).load_fields(&path))?);
        }
        // A full solve that is at hand is both quicker and better than a draft.
        if wants_draft && !Stages::new(engine, &morph)?.is_solved() {
            morph.settings.quality = Quality::Draft;
        }
        let is_final = needs_match && !wants_draft && morph.proxy_scale == 1.0;
        let saved_as = match_file(node.saved_match.is_saved)?.filter(|_| is_final);
        let serves_buttons = self.parameters.host.quirks.images_only_in_render && !is_thumbnail;
        let survey = engine.with_stages(&morph, |stages| {
            let stages = stages.loading_with(loader);
            let is_slow =
                needs_match && morph.settings.quality == Quality::Full && morph.given.is_none() && !stages.is_solved();
            feedback.with_progress(is_slow.then_some(c"Halfway: matching the pictures"), |progress| {
                draw(&stages, progress)?;
                if serves_overlay {
                    stages.solve_layers(progress)?;
                }
                saved_as.iter().try_for_each(|path| stages.save_fields(path, progress.part(1.0..1.0)))?;
                let suggested =
                    (serves_buttons && stages.is_solved()).then(|| stages.suggest_on_layers(progress.part(1.0..1.0)));
                let mut survey = stages.survey()?;
                survey.suggested = suggested.transpose()?;
                Ok(survey)
            })
        })?;
        if !is_thumbnail {
            let last = &mut *lock(self.last);
            *last = Some(LastRender::new(node.time, pictures.layout, survey, last.as_ref()));
        }
        feedback.recovered();
        feedback.warn_of_model(&engine.model, &morph.settings);
        Ok(())
    }
}
