//! Rendering the blend, always in main memory.

use std::sync::Arc;

use super::output::HostOutput;
use super::status;
use crate::error::Result;
use crate::morph::blend::{Blend, BlendPlayback, BlendSurroundings, Feature, MOST_PICTURES, PointKeys};
use crate::morph::{Alone, Engine, Need};
use crate::ofx::fetch::{BlendPictures, Fetcher, HostBlendFootage, HostInput};
use crate::ofx::node::blend_points::Mark;
use crate::ofx::node::{BlendNode, BlendNotes, Feedback, Notebook, Parameters, Recollection, StatusBasis, Tool};
use crate::settings::{Quality, Subject};

pub struct BlendRender<'a> {
    pub engine: &'a Engine,
    pub node: &'a BlendNode,
    /// For the node at other frames.
    pub parameters: Parameters<'a>,
    pub basis: &'a StatusBasis,
    pub fetcher: Fetcher<'a>,
    pub feedback: Feedback<'a>,
    pub wants_draft: bool,
    pub notebook: &'a Notebook,
    pub recollection: &'a Recollection,
}

impl BlendRender<'_> {
    /// Landmarks from numbered files are in place on every frame. Those from one file lie on the first.
    fn point_keys(&self, sources: &[usize], blend: &Blend) -> Vec<PointKeys> {
        let next_files = self.parameters.landmark_files(self.node.time + 1.0);
        let keys = |source: usize, feature: Feature| match feature {
            Feature::Point(number) => Some((feature, self.parameters.point_keys(Mark { number, source }))),
            _ => (next_files[source] == self.node.landmarks[source]).then_some((feature, Vec::new())),
        };
        let inputs = sources.iter().zip(&blend.inputs);
        inputs.map(|(source, input)| input.points.keys().filter_map(|own| keys(*source, *own)).collect()).collect()
    }

    fn look_at_footage(
        &self,
        (pictures, window): (&BlendPictures, Option<[i32; 4]>),
        blend: &Blend,
        needs_match: bool,
    ) -> Result<BlendSurroundings> {
        let Self { engine, node, parameters, fetcher, recollection, wants_draft, .. } = *self;
        let frames = node.wiring.of_sources(&pictures.sources).moving_frames(fetcher.clips);
        let Some(frames) = frames.filter(|_| !pictures.is_thumbnail) else {
            let alone = if parameters.host.has_other_frames { Alone::Still } else { Alone::NoNeighbours };
            return Ok(BlendSurroundings::none(alone, &node.settings));
        };
        let seen = recollection.for_blend(node, window, wants_draft);
        let footage = HostBlendFootage::around((fetcher, parameters), frames, (node, pictures), recollection, seen)?;
        parameters
            .check_keys_are_known(node.points.keys().filter(|_| node.settings.follow_footage).map(|mark| mark.id()))?;
        let keys = self.point_keys(&pictures.sources, blend);
        let need = if needs_match { Need::Picture } else { Need::Places };
        self.feedback.with_progress(Some(c"Halfway: following the footage"), |progress| {
            footage.settled(|| {
                let playback =
                    BlendPlayback::new(engine, &footage, keys.clone(), wants_draft.then_some(Quality::Draft));
                playback.surroundings(node.time, &node.settings, need, progress)
            })
        })
    }

    /// `footage` is None for a frame that needed no match.
    fn note(
        &self,
        pictures: &BlendPictures,
        blend: &Blend,
        footage: Option<Option<Alone>>,
        warning: Option<String>,
    ) -> Result<()> {
        let Self { engine, node, .. } = *self;
        let (layout, correspondence) = (pictures.layout, blend.correspondence(engine)?);
        let verdict = blend.verdict(engine)?;
        let reached = |index: usize| {
            let (points, placement) = (blend.inputs[index].points.iter(), blend.placement(index));
            let placed = |place| layout.to_canonical(layout.canvas.to_domain(placement.to_canvas(place)));
            points.map(|(feature, place)| (*feature, placed(*place))).collect()
        };
        self.notebook.write(|notes| {
            let status = &mut notes.status;
            status.renew(self.basis);
            status.warning = warning;
            status.device = Some(status::device(engine, self.fetcher.delivery));
            if let Some(matched) = &correspondence {
                status.meaning = Some(status::meaning(engine, &node.settings, matched.by_meaning()));
            }
            status.subject = verdict.map(|own| own.text()).or(status.subject.take());
            if let Some(alone) = footage {
                status.footage = Some(status::footage(alone, &node.settings, status.footage.as_deref()));
            }
            let before = notes.blend.take().filter(|before| before.sources == pictures.sources);
            notes.blend = Some(Arc::new(BlendNotes {
                time: node.time,
                layout,
                sources: pictures.sources.clone(),
                keyed: node.points.clone(),
                reached: (0..blend.inputs.len()).map(reached).collect(),
                correspondence: correspondence.or_else(|| before?.correspondence.clone()),
            }));
        });
        Ok(())
    }

    pub fn run(&self, output: HostOutput) -> Result<()> {
        let Self { engine, node, fetcher, feedback, .. } = *self;
        let Some(mut image) = output.in_memory(fetcher)? else { return Ok(()) };
        let pictures = &BlendPictures::fetch(fetcher, node, 0..MOST_PICTURES)?;
        if let Some(shown) = node.shown.filter(|shown| !pictures.sources.contains(shown)) {
            return Err(node.wiring.pictures[shown].missing());
        }
        let (layout, mut warning) = (pictures.layout, None);
        let mask = node.shown.map_or_else(|| fetcher.mask(&node.wiring), |_| Ok(None))?;
        image.fill(layout, pictures.lent().chain(mask.as_ref().and_then(HostInput::lent)), |origin, pixels| {
            let mut blend = pictures.blend(node)?;
            blend.mask = mask.as_ref().map(|mask| mask.source(fetcher, layout)).transpose()?;
            blend.settings.mix = node.shown.map_or(node.settings.mix, |_| 1.0);
            let needs_match = !blend.is_one_picture(engine)?;
            let footage = self.look_at_footage((pictures, output.window), &blend, needs_match)?;
            footage.apply(&mut blend);
            // One picture of a clip is matched only for placing points, which is not worth a search on every frame.
            if !needs_match && footage.alone() != Some(Alone::Still) && node.settings.subject == Subject::Auto {
                blend.settings.subject = Subject::Off;
            }
            // A point that is added to one picture goes into the others by the match.
            let is_edited = node.shown.is_some() && node.tool != Tool::Hidden;
            let wants_draft = self.wants_draft || pictures.is_thumbnail;
            // A full solve that is at hand is both quicker and better than a draft.
            let is_solved = blend.correspondence(engine)?.is_some();
            if !is_solved && (wants_draft || is_edited) {
                blend.settings.quality = Quality::Draft;
            }
            let label = (needs_match && !is_solved && !wants_draft).then_some(c"Halfway: matching the pictures");
            feedback.with_progress(label, |progress| {
                blend.render(engine, origin, pixels, progress)?;
                if is_edited && !wants_draft { blend.solve(engine, progress) } else { Ok(()) }
            })?;
            let frames = pictures.sources.iter().map(|source| &node.wiring.pictures[*source]);
            warning = status::warning(&pictures.lacking, frames.zip(blend.inputs.iter().map(|input| &input.source)));
            if pictures.is_thumbnail {
                Ok(())
            } else {
                self.note(pictures, &blend, needs_match.then_some(footage.alone()), warning.clone())
            }
        })?;
        feedback.conclude(warning.as_deref(), &engine.models, &node.settings);
        Ok(())
    }
}
