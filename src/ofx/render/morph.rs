//! What a render of the morph does, whether its images are in memory or textures.

use std::sync::Arc;

use super::status;
use crate::error::Result;
use crate::guide::Side;
use crate::morph::{
    Alone, Engine, FollowedPlaces, Matte, Morph, Need, OPPOSITE, PlateLoader, Playback, Stages, Surroundings, Survey,
    Verdict,
};
use crate::ofx::fetch::{Fetcher, HostFootage, HostPictures};
use crate::ofx::host::Layout;
use crate::ofx::node::{
    Context, End, Feedback, FollowedEnds, LastRender, Node, Notebook, Notes, Parameters, Recollection, StatusBasis,
    shows_problems,
};
use crate::progress::Progress;
use crate::settings::{Quality, Subject};

pub struct MorphRender<'a> {
    pub engine: &'a Engine,
    pub node: &'a Node,
    /// For the node at other frames.
    pub parameters: Parameters<'a>,
    pub basis: &'a StatusBasis,
    pub fetcher: Fetcher<'a>,
    pub feedback: Feedback<'a>,
    pub wants_draft: bool,
    pub notebook: &'a Notebook,
    pub recollection: &'a Recollection,
}

impl MorphRender<'_> {
    pub fn look_at_footage(&self, pictures: &HostPictures, window: Option<[i32; 4]>) -> Result<Surroundings> {
        let Self { engine, node, parameters, fetcher, .. } = *self;
        let is_solved = !node.saved_match.is_loaded && node.unwarped_input().is_none() && node.settings.needs_match();
        let Some(frames) = node.wiring.moving_frames(fetcher.clips).filter(|_| !pictures.is_thumbnail) else {
            let alone = if parameters.host.has_other_frames { Alone::Still } else { Alone::NoNeighbours };
            return Ok(Surroundings::none(alone, is_solved));
        };
        let (seen, drawing) = (self.recollection.for_render(node, window, self.wants_draft), node.drawing()?);
        let footage =
            HostFootage::new(engine, fetcher, parameters, frames).around(node, pictures, self.recollection, seen)?;
        let followed =
            drawing.shapes.iter().filter(|_| node.settings.follow_footage).flat_map(|drawn| drawn.all_ends());
        parameters.check_keys_are_known(followed.map(End::id))?;
        let keys = if node.passable_input(false).is_none() {
            parameters.followed_keys(drawing, &node.settings)
        } else {
            Vec::new()
        };
        let need = match node.unwarped_input() {
            Some(_) => Need::Places,
            None => Need::Picture,
        };
        self.feedback.with_progress(Some(c"Halfway: following the footage"), |progress| {
            footage.settled(|| {
                let playback = Playback::new(engine, &footage, &keys, self.wants_draft.then_some(Quality::Draft));
                playback.surroundings(node.time, &node.settings, need, progress)
            })
        })
    }

    fn followed_ends(&self, places: &FollowedPlaces, layout: Layout) -> Option<FollowedEnds> {
        let follows_any = self.node.settings.follow_footage || !places.0.is_empty();
        let (drawing, mut ends) = (self.node.drawing().ok().filter(|_| follows_any)?, Vec::new());
        for (drawn, followed) in drawing.shapes.iter().zip(&places.0) {
            let own = Side::BOTH.into_iter().flat_map(|side| drawn.ends(side).zip(&followed.places[side]));
            ends.extend(own.filter_map(|(end, place)| {
                Some((end, [drawing.place(end), layout.domain_to_own(end.side, (*place)?)]))
            }));
        }
        Some(FollowedEnds { time: self.node.time, ends })
    }

    fn note(&self, notes: &mut Notes, layout: Layout, footage: &Surroundings, survey: Survey) {
        let (Self { engine, node, .. }, Notes { last_render, followed, status, .. }) = (self, notes);
        status.renew(self.basis);
        status.device = Some(status::device(engine, self.fetcher.delivery));
        status.warp =
            node.settings.is_one_picture().then(|| "From alone, by its guides. There is no morph.".to_owned());
        if status.warp.is_some() {
            (status.meaning, status.footage, status.subject) = (None, None, None);
        } else if node.saved_match.is_loaded {
            (status.meaning, status.footage) =
                (Some("as in Match File".to_owned()), Some("loaded from Match File".to_owned()));
        } else if node.wiring.mattes.iter().any(|(matte, _)| *matte == Matte::Flow) {
            status.meaning = None;
        } else if let Some(by_meaning) = survey.by_meaning {
            status.meaning = Some(status::meaning(engine, &node.settings, by_meaning));
        }
        if let Some(verdict) = survey.subject.filter(|_| node.unwarped_input().is_none()) {
            status.subject = (verdict != Verdict::Off).then(|| verdict.text());
        }
        status.are_opposite = survey.are_opposite.unwrap_or(status.are_opposite);
        if let Some(carry) = &footage.carry {
            status.footage =
                Some(status::footage(carry.as_ref().err().copied(), &node.settings, status.footage.as_deref()));
        }
        *followed = self.followed_ends(&footage.places, layout).map(Arc::new);
        *last_render = Some(LastRender::new(node.time, layout, survey, last_render.as_ref()));
    }

    /// Runs `draw` at the right quality, under the host's progress and abort, and leaves the match for the overlay.
    pub fn supervise(
        &self,
        pictures: &HostPictures,
        footage: &Surroundings,
        mut morph: Morph,
        loader: Option<PlateLoader>,
        mut draw: impl FnMut(&Stages, Progress) -> Result<()>,
    ) -> Result<()> {
        let (&Self { engine, node, feedback, .. }, is_thumbnail) = (self, pictures.is_thumbnail);
        footage.apply(&mut morph);
        if is_thumbnail {
            // It is too small to be worth a search for its subject.
            morph.settings.subject = Subject::Off;
        }
        let needs_match = morph.unwarped_input().is_none() && morph.settings.needs_match();
        // Pairs are placed on the inputs side by side, and most hosts lend no images to solve from at the click.
        let serves_overlay = morph.settings.view.is_split() && !is_thumbnail;
        let wants_draft = is_thumbnail || serves_overlay || self.wants_draft;
        // An outline gets no better by a new match at each click, and its line would have to wait for it.
        let has_match = || self.notebook.read().last_render.is_some_and(|last| !last.survey.matches.is_empty());
        let solves_for_overlay = serves_overlay && !(self.notebook.activity().has_open_shape && has_match());
        let match_file = |is_used: bool| is_used.then(|| node.saved_match.file_at(node.time)).transpose();
        // A thumbnail is too small to be told from another picture.
        if let Some(path) = match_file(node.saved_match.is_loaded)?.filter(|_| needs_match && !is_thumbnail) {
            morph.given = Some(engine.load_fields(&morph, loader, &path)?);
        }
        // A full solve that is at hand is both quicker and better than a draft.
        let is_at_hand = |morph: &Morph| engine.with_stages(morph, loader, |stages| Ok(stages.is_solved()));
        if wants_draft && !is_at_hand(&morph)? {
            morph.settings.quality = Quality::Draft;
        }
        let is_final = needs_match && !wants_draft && morph.proxy_scale == 1.0;
        let saved_as = match_file(node.saved_match.is_saved)?.filter(|_| is_final);
        let serves_buttons = self.parameters.host.quirks.images_only_in_render && !is_thumbnail;
        let is_slow =
            needs_match && morph.settings.quality == Quality::Full && morph.given.is_none() && !is_at_hand(&morph)?;
        let is_slow =
            is_slow || (!is_thumbnail && engine.with_stages(&morph, loader, |stages| Ok(stages.awaits_subject()))?);
        let survey = feedback.with_progress(is_slow.then_some(c"Halfway: matching the pictures"), |progress| {
            engine.with_frame(&morph, loader, progress, |stages, progress| {
                draw(stages, progress)?;
                if solves_for_overlay {
                    stages.solve_layers(progress)?;
                }
                saved_as.iter().try_for_each(|path| stages.save_fields(path, progress.part(1.0..1.0)))?;
                let suggested =
                    (serves_buttons && stages.is_solved()).then(|| stages.suggest_on_layers(progress.part(1.0..1.0)));
                let mut survey = stages.survey()?;
                survey.suggested = suggested.transpose()?;
                // A draft's faults are not the match's, and nothing may hold up a drag.
                let is_judged = !is_thumbnail && morph.settings.quality == node.settings.quality && stages.is_solved();
                let progress = progress.part(1.0..1.0);
                if is_judged && shows_problems(morph.settings.view) && !morph.settings.is_one_picture() {
                    survey.problems = Some(stages.problems(progress)?);
                }
                if is_judged && !wants_draft {
                    survey.are_opposite = stages.face_opposite_ways(progress)?;
                }
                if serves_buttons && self.parameters.wants_portrait(node.time) {
                    survey.portrait = Some((node.time, stages.portrait()?));
                }
                Ok(survey)
            })
        })?;
        let mut warning = status::warning(&pictures.lacking, node.wiring.pictures.iter().zip(&morph.sources));
        if !is_thumbnail {
            let mut faults = engine.with_stages(&morph, loader, |stages| stages.matte_faults())?;
            // A layer has no partner while the other matte's clip has run out, which is no fault of its own.
            let has_run_out =
                |matte: Matte| node.wiring.mattes.iter().any(|own| own.0 == matte) && morph.matte(matte).is_none();
            if [Matte::LayersFrom, Matte::LayersTo].into_iter().any(has_run_out) {
                faults.retain(|own| ![Matte::LayersFrom, Matte::LayersTo].contains(&own.0));
            }
            // An effect mask or a rate matte may well be animated from nothing to everything.
            let named = faults.iter().filter(|(matte, _)| ![Matte::Effect, Matte::Rate].contains(matte)).filter_map(
                |(matte, fault)| {
                    let (_, frame) = node.wiring.mattes.iter().find(|(own, _)| own == matte)?;
                    Some(format!("{} {fault}.", frame.clip.to_string_lossy()))
                },
            );
            warning = warning.into_iter().chain(named).reduce(|own, other| format!("{own} {other}"));
            self.notebook.write(|notes| {
                self.note(notes, pictures.layout, footage, survey);
                let remedy = if node.settings.flop_to { "off" } else { "on" };
                let opposite = notes.status.are_opposite.then(|| format!("{OPPOSITE}: turn {remedy} Flop To."));
                warning =
                    warning.take().into_iter().chain(opposite).reduce(|own, other| format!("{own} Also, {other}"));
                notes.status.warning.clone_from(&warning);
            });
        }
        // A node that was just added shows its clip, and says what it needs.
        let need = (morph.settings.is_one_picture() && morph.shapes.is_empty()).then(|| {
            let to = if self.parameters.context == Context::Filter { "choose a To File" } else { "connect SourceTo" };
            format!("{to} to morph, or drag in the viewer to warp this picture")
        });
        feedback.conclude(warning.or(need).as_deref(), &engine.models, &morph.settings);
        Ok(())
    }
}
