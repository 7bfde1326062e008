//! The files and controls that the arguments name, as a morph at each frame.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use clap::ArgMatches;

use super::arguments::{LANDMARKS, path};
use super::clip::Clip;
use super::clips::Clips;
use super::framing::Framing;
use super::output::{Cue, Edit};
use super::protected::Protected;
use super::scene::Scene;
use super::timeline::{self, Timeline};
use super::{guides, report, warp};
use crate::error::Result;
use crate::guide::{GuidePair, Side};
use crate::morph::{Engine, Footage, Morph, Need, Playback, Visit};
use crate::picture::file::{Still, Tags};
use crate::picture::sequence::numbered;
use crate::progress::Progress;
use crate::settings::Settings;
use crate::setup::Setup;

pub struct Inputs<'a> {
    pub engine: &'a Engine,
    clips: Clips,
    field: Option<PathBuf>,
    /// From a frame to the number in its saved field's name.
    field_offset: i64,
    pub setup: Setup,
    pub timeline: Timeline,
    pub framing: Framing,
    /// FROM's. Every picture is converted to its profile.
    pub tags: Tags,
    pub files: Protected,
}

impl<'a> Inputs<'a> {
    pub fn read(engine: &'a Engine, matches: &ArgMatches) -> Result<Self> {
        let first = timeline::first_frame(matches).unwrap_or(1);
        let (mut clips, mut setup) = (Clips::open(matches, first)?, guides::read_setup(matches)?);
        let timeline = clips.timeline(matches, &setup, first)?;
        let (mut timeline, mut files) = (clips.renumbered(matches, &setup, timeline)?, Protected::default());
        clips.all().for_each(|(clip, _)| clip.protect(&mut files));
        ["points", "loosePoints", "setup"]
            .into_iter()
            .chain(LANDMARKS)
            .filter_map(|name| path(matches, name))
            .for_each(|own| files.add(own));

        // Every frame of every chunk takes its size and its profile from the same one.
        let stills = GuidePair::try_from_fn(|side| clips.still(engine, side, &setup, timeline.frame))?;
        guides::add_points(&mut setup, matches, Some(GuidePair::from_fn(|side| stills[side].1.picture.size())))?;
        if clips.is_one_picture() {
            warp::direct(&mut setup, matches)?;
            timeline.runs_alpha &= matches.contains_id("frames");
        }
        let (from, field) = (&stills.from.1, path(matches, "field").cloned());
        let framing = Framing::of(from, matches)?.with_overscan(clips.picture(Side::From).0, from, setup.settings.view);
        let tags = Tags { rate: from.tags.rate.or(stills.to.1.tags.rate), ..from.tags.clone() };
        let field_offset = field.as_ref().and_then(|_| timeline.picked(matches).ok()).map_or(0, |picked| picked.offset);
        let mut inputs = Self { engine, clips, field, field_offset, setup, timeline, framing, tags, files };
        inputs.with_scene(inputs.timeline.frame, |scene, morph| scene.check_mattes(engine, &morph))?;
        inputs.fit_saved_field(matches);
        Side::BOTH
            .into_iter()
            .for_each(|side| guides::check_places(&inputs.setup, inputs.timeline.frame, side, &stills[side]));
        Ok(inputs)
    }

    /// A field that a host or release 0.1 saved for a plate with overscan covers only the frame.
    fn fit_saved_field(&mut self, matches: &ArgMatches) {
        let frame = self
            .timeline
            .picked(matches)
            .map_or(self.timeline.frame, |own| self.timeline.frame_of(*own.frames.start()));
        let Some(path) = self.field_path(frame).filter(|_| self.framing.has_overscan()) else { return };
        let loads =
            |inputs: &Self| inputs.with_morph(frame, |morph| inputs.engine.load_fields(&morph, None, &path)).is_ok();
        if !loads(self) {
            let whole = self.framing;
            self.framing = whole.without_overscan();
            if loads(self) {
                report::warn(format_args!("{}: it was solved without the overscan, which is left out", path.display()));
            } else {
                self.framing = whole;
            }
        }
    }

    /// By the files' own numbers, if `--range` goes by those and there is such a field.
    fn field_path(&self, frame: f64) -> Option<PathBuf> {
        let [own, counted] =
            [self.field_offset, 0].map(|offset| Some(numbered(self.field.as_ref()?, frame + offset as f64)));
        own.filter(|path| path.exists()).or(counted)
    }

    pub fn needs_solve(&self) -> bool {
        self.field.is_none() && self.setup.settings.needs_match()
    }

    /// A picture of the first frame as it is stored, and its path.
    pub fn first_still(&self, side: Side) -> Result<(PathBuf, Arc<Still>)> {
        self.clips.still(self.engine, side, &self.setup, self.timeline.frame)
    }

    /// Warns of a setup that was keyed on other frame numbers, which would render as one frozen pose.
    pub fn check_keys(&self) {
        let (Some(frames), Some([first, last])) = (&self.timeline.frames, self.setup.keyed_span()) else { return };
        if first < last && (last < *frames.start() as f64 || first > *frames.end() as f64) {
            report::warn(format_args!(
                "no keyframe is among these frames. Try --frames {}-{}",
                first.floor(),
                last.ceil()
            ));
        }
    }

    pub fn settings_at(&self, frame: f64) -> Settings {
        let mut settings = self.setup.settings_at(frame);
        settings.alpha =
            self.timeline.alpha(frame).filter(|_| self.setup.keys_of("alpha").is_none()).unwrap_or(settings.alpha);
        settings
    }

    /// The pictures that are not held on one frame.
    pub fn playing(&self) -> impl Iterator<Item = (&Clip, Side)> {
        let settings = self.setup.settings_at(self.timeline.frame);
        Side::BOTH
            .map(|side| self.clips.picture(side))
            .into_iter()
            .filter(move |(_, side)| settings.held_at(*side == Side::To).is_none())
    }

    /// The first movie that plays sets the pace. If both have sound, it cross-fades with the morph.
    pub fn edit(&self) -> Edit<'_> {
        let (mut edit, frames) = (Edit::default(), self.timeline.frames.clone().unwrap_or(1..=1));
        let sides = if self.clips.is_one_picture() { &[Side::From][..] } else { &Side::BOTH };
        let mut playing = Vec::new();
        for &side in sides {
            let clip = self.clips.picture(side).0;
            let (Some(movie), Some(numbering)) = (clip.movie(), &clip.numbering) else { continue };
            match self.setup.settings_at(self.timeline.frame).held_at(side == Side::To) {
                Some(_) => edit.muted.push((movie, "it is held on one frame")),
                None => playing.push((side, movie, numbering.offset)),
            }
        }
        // The same sound twice would swell in mid-morph.
        playing.dedup_by(|own, other| own.1.path == other.1.path);
        let fades = playing.iter().filter(|(_, movie, _)| !movie.stream.tracks.is_empty()).count() > 1;
        for (side, movie, offset) in playing {
            let shown = move |frame: i64| (self.timeline.frame_of(frame).round() as i64 + offset - 1).max(0) as usize;
            let first = *frames.start();
            let time = move |frame: i64| movie.clock.time(shown(first) + (frame - first) as usize);
            let alpha = move |frame: i64| self.settings_at(self.timeline.frame_of(frame)).alpha.clamp(0.0, 1.0);
            let share =
                move |frame: i64| if fades { 1.0 - (alpha(frame) - f64::from(side.alpha())).abs() } else { 1.0 };
            edit.lead.get_or_insert_with(|| (movie, Box::new(shown)));
            edit.cues.push(Cue { movie, frames: frames.clone(), time: Box::new(time), share: Box::new(share) });
        }
        edit
    }

    /// Runs `work` on the frame's pictures, and on their morph as it would be solved on its own.
    pub fn with_scene<T>(&self, frame: f64, work: impl FnOnce(&Scene, Morph) -> Result<T>) -> Result<T> {
        let shown = |clip| self.clips.shown(clip, &self.setup, frame);
        let pictures = GuidePair::from_fn(|side| shown(self.clips.picture(side)));
        let mut scene = Scene::new(self.engine, pictures, self.framing, &self.tags.profile, self.setup.settings.fit)?;
        for (matte, clip) in &self.clips.mattes {
            scene.add_matte(
                self.engine,
                *matte,
                shown((clip, matte.side())),
                (&self.tags.profile, self.setup.settings.fit),
            )?;
        }
        let mut morph = scene.morph(&self.setup.shapes_at(frame));
        morph.draws_guides = true;
        morph.set_controls(|later| self.settings_at(frame + later));
        work(&scene, morph)
    }

    pub fn with_morph<T>(&self, frame: f64, work: impl FnOnce(Morph) -> Result<T>) -> Result<T> {
        self.with_scene(frame, |_, morph| work(morph))
    }

    pub fn playback(&self) -> Playback<'_> {
        Playback::new(self.engine, self, &self.setup.followed_keys(), None)
    }

    /// The same, with the saved field or the one that is carried through the footage. A frame that is one of the
    /// inputs needs neither, unless it `matches_ends`.
    pub fn with_matched_scene<T>(
        &self,
        playback: &Playback,
        frame: f64,
        matches_ends: bool,
        progress: Progress,
        work: impl FnOnce(&Scene, Morph) -> Result<T>,
    ) -> Result<T> {
        self.with_scene(frame, |scene, mut morph| {
            if matches_ends || morph.unwarped_input().is_none() {
                playback.direct(&mut morph, frame, Need::Picture, progress)?;
            }
            work(scene, morph)
        })
    }
}

impl Footage for Inputs<'_> {
    fn frames(&self) -> RangeInclusive<f64> {
        let (first, last) = self.timeline.footage.clone().unwrap_or(1..=1).into_inner();
        first as f64..=last as f64
    }

    fn visit(&self, frame: f64, visit: Visit) -> Result<bool> {
        let is_there =
            self.clips.all().map(|own| self.clips.shown(own, &self.setup, frame)).all(|(clip, frame)| clip.has(frame));
        if is_there { self.with_morph(frame, |morph| visit(morph, None)).map(|()| true) } else { Ok(false) }
    }

    fn saved_field(&self, frame: f64) -> Option<PathBuf> {
        self.field_path(frame)
    }
}
