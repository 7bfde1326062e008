//! A solid subject through a shot: decided on its first frame, found at the anchors, and carried between them.

use std::mem::discriminant;
use std::rc::Rc;
use std::sync::Arc;

use glam::Vec2;

use super::anchors::{ENDLESS, anchors_beside, is_anchor};
use super::ride::{Cover, Ride};
use super::{Shot, carry};
use crate::error::Result;
use crate::guide::Side;
use crate::morph::cache::Key;
use crate::morph::field_file::FieldFile;
use crate::morph::given::SavedSubject;
use crate::morph::job::Morph;
use crate::morph::plan::{Decision, Examples, LayerId, Silhouettes};
use crate::morph::stage::{Keyed, Number, Run, Stage};
use crate::morph::stages::{Search, Stages};
use crate::progress::Progress;
use crate::settings::{Preset, Settings, Subject, View, Warp};
use crate::subject::{Doubt, Silhouette, moving};

/// More than one frame needs.
const REMEMBERED: usize = 8;

/// A frame whose solid subject is its own.
pub struct AnchorFrame {
    pub frame: f64,
    pub decision: Decision,
    /// Of all subjects in each picture.
    covers: [Cover; 2],
    /// That of the pictures and the mattes that its sets are made from.
    pub sets: Key,
}

impl AnchorFrame {
    /// None if there is no subject.
    fn of(stages: &Stages, frame: f64, decision: &Decision) -> Result<Option<Self>> {
        let Some(sets) = stages.clean_sets()? else { return Ok(None) };
        let cover = |side: Side| {
            let mattes = sets.subjects[side as usize].iter().map(|own| own.coarse(stages.run(Progress::none())));
            let mattes = mattes.collect::<Result<Vec<_>>>()?;
            let most = |place: Vec2| mattes.iter().map(|(own, channel)| own.at(place)[*channel]).fold(0.0, f32::max);
            Result::Ok(Cover::new(stages.morph.canvas, most))
        };
        let covers = [cover(Side::From)?, cover(Side::To)?];
        Ok(Some(Self { frame, decision: decision.clone(), covers, sets: sets.key() }))
    }

    /// Of its set, or of its subjects.
    pub fn cover_of(&self, layer: LayerId, side: Side) -> Cover {
        let subjects = &self.covers[side as usize];
        if layer == LayerId::BACKGROUND { subjects.rest() } else { subjects.clone() }
    }
}

/// A frame's solid subject, and the anchors that it comes from. An anchor comes from itself.
pub struct Between {
    pub decision: Decision,
    pub anchors: [Rc<AnchorFrame>; 2],
    /// How far the frame is from the first to the second.
    pub share: f32,
}

/// What the shot has settled about a frame's subject. Both are None if the clips stand still, or none is looked for.
#[derive(Default)]
pub struct FollowedSubject {
    pub decision: Option<Decision>,
    /// None unless it is solid.
    pub between: Option<Between>,
}

/// What `auto` makes of a shot's first frame.
pub struct Opening {
    /// For all frames. None where the artist has decided.
    pub verdict: Option<Decision>,
    /// Only of subjects that it is sure of.
    examples: Option<Arc<Examples>>,
}

#[derive(Hash)]
struct Gliding<'a> {
    /// Each anchor's, with their subjects' travel to the frame.
    anchors: [(Silhouettes, [Keyed<Ride<'a>>; 2]); 2],
    share: Number,
}

impl Stage for Gliding<'_> {
    type Output = [Silhouette; 2];

    fn make(&self, run: Run) -> Result<[Silhouette; 2]> {
        let ([earlier, later], Number(share)) = (&self.anchors, self.share);
        let [from, to] = [0, 1].map(|side| -> Result<Silhouette> {
            let run = run.nth(side, 2);
            let [first, second] = [earlier.1[side].get(run.nth(0, 2))?, later.1[side].get(run.nth(1, 2))?]
                .map(|travel| carry::reversed(&travel));
            Ok(moving::mixed(&[(&earlier.0[side], &first, 1.0 - share), (&later.0[side], &second, share)]))
        });
        Ok([from?, to?])
    }

    fn bytes(silhouettes: &[Silhouette; 2]) -> usize {
        2 * silhouettes[0].bytes()
    }
}

impl Shot<'_> {
    /// What a frame would do on its own, once `direct` has changed its morph. None if it cannot be had.
    fn search(
        &self,
        frame: f64,
        direct: impl Fn(&mut Morph),
        progress: Progress,
    ) -> Result<Option<(Decision, Option<Examples>)>> {
        let mut found = None;
        self.footage.visit(frame, &mut |mut morph, loader| {
            direct(&mut morph);
            let planned = |stages: &Stages, progress: Progress| {
                let decision = Decision::of(&*stages.plan_of_subject(progress)?, morph.canvas.extent());
                let examples = match &decision {
                    Decision::Found(own) if frame == *self.footage.frames().start() => Some(stages.examples(own)?),
                    _ => None,
                };
                Ok((decision, examples))
            };
            self.engine.with_planned((&morph, loader), Search::Always, progress, planned).map(|own| found = Some(own))
        })?;
        Ok(found)
    }

    fn opening(&self, settings: &Settings, progress: Progress) -> Result<&Opening> {
        if let Some(known) = self.opening.get() {
            return Ok(known);
        }
        let as_auto = |Morph { settings, .. }: &mut Morph| {
            if settings.insists_on_subject() {
                (settings.subject, settings.view) = (Subject::Auto, View::Morph);
                (settings.preset, settings.warp) = (Preset::Default, Warp::Halfway);
            }
        };
        let first = Some(*self.footage.frames().start()).filter(|first| first.abs() < ENDLESS);
        let found = first.map(|first| self.search(first, as_auto, progress)).transpose()?.flatten();
        let (decision, examples) = found.unwrap_or((Decision::LeftAlone(Doubt::Moving), None));
        let verdict = Some(decision).filter(|_| !settings.insists_on_subject() && !settings.is_one_picture());
        Ok(self.opening.get_or_init(|| Opening { verdict, examples: examples.map(Arc::new) }))
    }

    fn decision_at(&self, frame: f64, progress: Progress) -> Result<Option<Decision>> {
        let Some(digest) = self.digest(frame)? else { return Ok(None) };
        let is_drawn = digest.layers.len() > 1;
        if let Some(path) = self.footage.saved_field(frame) {
            // Only the frame's own file has to be there, and its faults are named when it is loaded.
            let Ok(FieldFile(_, SavedSubject::Solid(found))) = FieldFile::read(&path) else { return Ok(None) };
            let found: Vec<&Silhouettes> = found.iter().map(|(_, own)| own).collect();
            return Ok(Some(match () {
                _ if is_drawn => Decision::Layers,
                _ if found.is_empty() => Decision::Ink,
                _ => Decision::of_found(&found, digest.canvas.extent()),
            }));
        }
        let (opening, is_first) = (self.opening.get(), frame == *self.footage.frames().start());
        let as_on = |morph: &mut Morph| {
            morph.settings.subject = Subject::On;
            morph.examples = opening.and_then(|own| own.examples.clone()).filter(|_| !is_first);
        };
        match opening.and_then(|own| own.verdict.as_ref()) {
            _ if is_drawn => Ok(Some(Decision::Layers)),
            Some(Decision::Found(_)) | None => Ok(self.search(frame, as_on, progress)?.map(|own| own.0)),
            Some(own) => Ok(Some(own.clone())),
        }
    }

    /// None if the frame has no solid subject.
    pub(super) fn anchor(&self, frame: f64, progress: Progress) -> Result<Option<Rc<AnchorFrame>>> {
        if let Some((_, known)) = self.anchors.borrow().iter().find(|(own, _)| *own == frame) {
            return Ok(known.clone());
        }
        let decision = self.decision_at(frame, progress)?.filter(Decision::is_solid);
        let anchor =
            |own: Decision| self.decided_stages(frame, Some(&own), |stages| AnchorFrame::of(stages, frame, &own));
        let anchor = decision.map(anchor).transpose()?.flatten().map(Rc::new);
        let known = &mut *self.anchors.borrow_mut();
        known.push_back((frame, anchor.clone()));
        known.drain(..known.len().saturating_sub(REMEMBERED));
        Ok(anchor)
    }

    /// The anchors before and after a frame. There is none where the footage ends or breaks off beside it.
    pub(super) fn neighbours(&self, frame: f64, settings: &Settings) -> Result<[Option<f64>; 2]> {
        let frames = self.footage.frames();
        let reach = |anchor: f64| match frames.contains(&frame) && anchor != frame {
            true => self.reach(frame, anchor).map(std::result::Result::ok),
            false => Ok(None),
        };
        let [before, after] = anchors_beside(frame, &frames, settings).map(reach);
        Ok([before?, after?])
    }

    /// The anchors that a frame's subject comes from, if both have one of a kind.
    fn anchors_of(&self, frame: f64, settings: &Settings, progress: Progress) -> Result<Option<[Rc<AnchorFrame>; 2]>> {
        if is_anchor(frame, &self.footage.frames(), settings) {
            return Ok(None);
        }
        let [Some(before), Some(after)] = self.neighbours(frame, settings)? else { return Ok(None) };
        let both = self.anchor(before, progress.nth(0, 2))?.zip(self.anchor(after, progress.nth(1, 2))?);
        Ok(both.filter(|(own, other)| discriminant(&own.decision) == discriminant(&other.decision)).map(Into::into))
    }

    pub(crate) fn followed_subject(
        &self,
        frame: f64,
        settings: &Settings,
        progress: Progress,
    ) -> Result<FollowedSubject> {
        if !settings.looks_for_subject() || !self.moves_at(frame)? {
            return Ok(FollowedSubject::default());
        }
        if self.footage.saved_field(frame).is_none()
            && let Some(doubt @ Decision::LeftAlone(_)) = &self.opening(settings, progress.part(0.0..0.3))?.verdict
        {
            return Ok(FollowedSubject { decision: Some(doubt.clone()), between: None });
        }
        let between = self.subject_at(frame, settings, progress.part(0.3..1.0))?;
        let decision = between.as_ref().map_or(Decision::LeftAlone(Doubt::NoSubject), |own| own.decision.clone());
        Ok(FollowedSubject { decision: Some(decision), between })
    }

    /// None if the frame has no solid subject.
    fn subject_at(&self, frame: f64, settings: &Settings, progress: Progress) -> Result<Option<Between>> {
        let Some(anchors) = self.anchors_of(frame, settings, progress.part(0.0..0.8))? else {
            let alone = |own: Rc<AnchorFrame>| Between {
                decision: own.decision.clone(),
                anchors: [own.clone(), own],
                share: 0.0,
            };
            return Ok(self.anchor(frame, progress)?.map(alone));
        };
        let share = ((frame - anchors[0].frame) / (anchors[1].frame - anchors[0].frame)) as f32;
        let rides = |anchor: &AnchorFrame| -> Result<[Keyed<Ride>; 2]> {
            let [from, to] = Side::BOTH.map(|side| {
                let subjects = Some(anchor.covers[side as usize].clone());
                Ride::new(self, [anchor.frame, frame], side, LayerId::BACKGROUND, subjects).map(Keyed::new)
            });
            Ok([from?, to?])
        };
        let decision = match [&anchors[0].decision, &anchors[1].decision] {
            [Decision::Found(earlier), Decision::Found(later)] => {
                let anchors = [(Arc::clone(earlier), rides(&anchors[0])?), (Arc::clone(later), rides(&anchors[1])?)];
                let gliding = Keyed::new(Gliding { anchors, share: Number(share) });
                Decision::Found(gliding.get(Run::new(self.engine, progress.part(0.8..1.0)))?)
            }
            [own, _] => own.clone(),
        };
        Ok(Some(Between { decision, anchors, share }))
    }
}
