//! A blend at one frame, as a plain value, and which of its parameters are in sight.

use std::path::PathBuf;

use super::blend_names::{SHOW, landmarks_id, weight_ids};
use super::blend_points::{self, BlendPoints, Mark};
use super::clips;
use super::context::Context;
use super::names::Name;
use super::parameters::Parameters;
use super::relevance::acts;
use super::tools::Tool;
use super::wiring::Wiring;
use crate::morph::blend::{MOST_PICTURES, Weights};
use crate::ofx::binding::HostClips;
use crate::picture::sequence::numbered;
use crate::settings::Settings;

/// A source is an input's index, from 0.
pub struct BlendNode {
    pub time: f64,
    pub wiring: Wiring,
    pub settings: Settings,
    /// One for each source, as are the landmark files.
    pub weights: Vec<Weights>,
    pub landmarks: Vec<Option<PathBuf>>,
    pub points: BlendPoints,
    /// The source that is on show in place of the blend.
    pub shown: Option<usize>,
    pub tool: Tool,
}

impl BlendNode {
    pub fn weights_on_show(&self, source: usize) -> Weights {
        let weight = self.shown.map(|shown| f64::from(shown == source));
        weight.map_or(self.weights[source], |weight| Weights { shape: weight, color: weight })
    }

    /// Those that seem to have a picture. Only a render can be sure.
    pub fn fed_sources(&self, clips: HostClips) -> Vec<usize> {
        (0..MOST_PICTURES).filter(|source| clips::is_fed(clips, self.wiring.pictures[*source].clip)).collect()
    }
}

/// A new node shows what two pictures will need.
fn is_in_use(source: usize, clips: HostClips) -> bool {
    source < 2 || clips.get(Context::Blend.picture_clips()[source]).is_some_and(|clip| clip.is_connected())
}

impl Parameters<'_> {
    /// Each source's at this frame.
    pub fn landmark_files(self, time: f64) -> Vec<Option<PathBuf>> {
        let file = |source: usize| self.path(Name { id: &landmarks_id(source), label: "", hint: "" }, time);
        let sources = (0..MOST_PICTURES).filter(|_| self.context == Context::Blend);
        sources
            .map(|source| file(source).map(|path| if path.exists() { path } else { numbered(&path, time) }))
            .collect()
    }

    pub fn blend_node(self, time: f64) -> BlendNode {
        let weights = |source: usize| {
            let [shape, color] = weight_ids(source).map(|id| self.params.get(&id, time).unwrap_or(1.0));
            Weights { shape, color }
        };
        BlendNode {
            time,
            wiring: self.wiring(time),
            settings: self.settings(time),
            weights: (0..MOST_PICTURES).map(weights).collect(),
            landmarks: self.landmark_files(time),
            points: self.blend_points(time),
            shown: self.chosen(SHOW, time).checked_sub(1).filter(|source| *source < MOST_PICTURES),
            tool: self.tool(time),
        }
    }

    /// A point that any picture has shows for all of them, so that it can be typed into one that lacks it.
    pub fn show_point(self, number: usize, time: f64, clips: HostClips) {
        let is_used = Mark::all_of(number).any(|mark| self.point(mark, time).is_some());
        Mark::all_of(number).for_each(|mark| self.params.show(&mark.id(), is_used && is_in_use(mark.source, clips)));
    }

    pub fn show_relevant_to_blend(self, time: f64, clips: HostClips) {
        let BlendNode { wiring, settings, landmarks, points, .. } = self.blend_node(time);
        let is_guided = !points.is_empty() || landmarks.iter().any(Option::is_some);
        for control in self.context.controls() {
            let applies = match control.id {
                "invertMask" => wiring.has_mask(clips),
                "maskChannel" => wiring.mattes.iter().any(|(_, mask)| mask.connected(clips).is_ok()),
                "guideStrength" | "exactGuides" => is_guided,
                "followFootage" | "solveEvery" => self.host.has_other_frames,
                _ => true,
            };
            self.params.show(control.id, applies && acts(control.id, &settings));
        }
        for source in 0..MOST_PICTURES {
            let ids = weight_ids(source).into_iter().chain([landmarks_id(source)]);
            ids.for_each(|id| self.params.show(&id, is_in_use(source, clips)));
        }
        blend_points::NUMBERS.for_each(|number| self.show_point(number, time, clips));
    }
}
