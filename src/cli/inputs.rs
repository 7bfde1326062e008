//! The files and controls that the arguments name, as a morph at each frame.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::ArgMatches;

use super::arguments::{self, LANDMARKS};
use super::clip::Clip;
use super::output::Protected;
use super::report;
use super::timeline::{self, Timeline};
use crate::error::Result;
use crate::guide::{GuidePair, Shape, Side, check_count, points_file};
use crate::morph::{Engine, Followed, Footage, Matte, Morph, Shot, Visit};
use crate::picture::PixelPoint;
use crate::picture::file::{Still, Tags};
use crate::picture::sequence::numbered;
use crate::progress::Progress;
use crate::settings::{Settings, ShapeKind};
use crate::setup::Setup;

pub struct Inputs<'a> {
    pub engine: &'a Engine,
    clips: GuidePair<Clip>,
    mattes: Vec<(Matte, Clip)>,
    field: Option<PathBuf>,
    pub setup: Setup,
    pub timeline: Timeline,
    size: Option<[u32; 2]>,
    /// FROM's. Every picture is converted to its profile.
    pub tags: Tags,
    pub files: Protected,
}

pub fn read_points(path: &Path) -> Result<Vec<GuidePair<PixelPoint>>> {
    let pairs = points_file::read(path)?;
    if pairs.is_empty() {
        report::warn(format_args!("{}: it holds no points", path.display()));
    }
    Ok(pairs)
}

/// The setup file, with the flags and the points files on top of it.
pub fn read_setup(matches: &ArgMatches) -> Result<Setup> {
    let mut setup = matches.get_one::<PathBuf>("setup").map(|path| Setup::read(path)).transpose()?.unwrap_or_default();
    arguments::apply_controls(matches, &mut setup);
    let pairs = matches.get_one::<PathBuf>("points").map(|path| read_points(path)).transpose()?;
    let landmarks = LANDMARKS.map(|id| matches.get_one::<PathBuf>(id));
    let marks = landmarks[0].zip(landmarks[1]).map(|(from, to)| points_file::read_landmarks(from, to)).transpose()?;
    pairs.into_iter().chain(marks).flatten().for_each(|pair| setup.add(&Shape::point(pair)));
    check_count(&setup.shapes).map(|()| setup)
}

impl<'a> Inputs<'a> {
    pub fn read(engine: &'a Engine, matches: &ArgMatches) -> Result<Self> {
        let path = |name: &str| matches.try_get_one::<PathBuf>(name).ok().flatten();
        let first = timeline::first_frame(matches);
        let clips = GuidePair::try_from_fn(|side| {
            Clip::open(arguments::required::<PathBuf>(matches, ["FROM", "TO"][side as usize]), first)
        })?;
        let matte = |matte: Matte| Some(Clip::open(path(matte.id_and_hint().0)?, first).map(|clip| (matte, clip)));
        let mattes: Vec<(Matte, Clip)> = Matte::ALL.into_iter().filter_map(matte).collect::<Result<_>>()?;
        let (setup, mut files) = (read_setup(matches)?, Protected::default());
        let pictures =
            [&clips.from, &clips.to].into_iter().chain(mattes.iter().map(|(_, clip)| clip)).flat_map(Clip::files);
        let texts = ["points", "setup"].into_iter().chain(LANDMARKS).filter_map(path).cloned();
        let sequences = ["FROM", "TO"].into_iter().chain(Matte::ALL.map(|matte| matte.id_and_hint().0));
        pictures.chain(texts).chain(sequences.filter_map(path).cloned()).for_each(|path| files.add(&path));
        let live = Side::BOTH.into_iter().filter(|side| setup.settings_at(1.0).held_at(*side == Side::To).is_none());
        let timeline = Timeline::new(matches, live.filter_map(|side| clips[side].length(first)).min())?;
        let (field, size) = (path("field").cloned(), matches.get_one("size").copied());
        let mut inputs = Self { engine, clips, mattes, field, setup, timeline, size, tags: Tags::default(), files };
        // Every frame of every chunk takes its size and its profile from the same one.
        let frame = inputs.timeline.frame;
        inputs.tags = inputs.first_still(Side::From)?.1.tags.clone();
        inputs.size = Some(inputs.with_morph(frame, |morph| Ok(morph.canvas.size.to_array()))?);
        inputs.check_places()?;
        Ok(inputs)
    }

    pub fn needs_solve(&self) -> bool {
        self.field.is_none() && self.setup.settings.needs_match()
    }

    /// A picture of the first frame as it is stored, and its path.
    pub fn first_still(&self, side: Side) -> Result<(PathBuf, Arc<Still>)> {
        let path = self.path(&self.clips[side], side, self.timeline.frame)?;
        self.engine.picture_file(&path, None).map(|still| (path, still))
    }

    /// Warns of points that seem to have been placed on a larger copy of a picture.
    fn check_places(&self) -> Result<()> {
        let mut shapes = self.setup.shapes_at(self.timeline.frame);
        shapes.retain(|shape| shape.style.kind == ShapeKind::Point);
        for side in Side::BOTH {
            let ((path, still), places) =
                (self.first_still(side)?, shapes.iter().flat_map(|shape| &shape.places[side]));
            let size = still.picture.size();
            let (outside, count) =
                (places.clone().filter(|place| place.0.cmpgt(size.into()).any()).count(), places.count());
            if outside > 1 && 3 * outside > count {
                let (path, (width, height)) = (path.display(), size.into());
                report::warn(format_args!(
                    "{outside} of {count} points lie beyond the {width}×{height} pixels of {path}"
                ));
            }
        }
        Ok(())
    }

    /// Warns of a setup that was keyed on other frame numbers, which would render as one frozen pose.
    pub fn check_keys(&self) {
        let (Some(frames), Some([first, last])) = (&self.timeline.frames, self.setup.keyed_span()) else { return };
        if first < last && (last < f64::from(*frames.start()) || first > f64::from(*frames.end())) {
            report::warn(format_args!(
                "no keyframe is among these frames. Try --frames {}-{}",
                first.floor(),
                last.ceil()
            ));
        }
    }

    fn settings_at(&self, frame: f64) -> Settings {
        let mut settings = self.setup.settings_at(frame);
        settings.alpha =
            self.timeline.alpha(frame).filter(|_| self.setup.keys_of("alpha").is_none()).unwrap_or(settings.alpha);
        settings
    }

    fn path(&self, clip: &Clip, side: Side, frame: f64) -> Result<PathBuf> {
        clip.path(self.setup.settings_at(frame).held_at(side == Side::To).unwrap_or(frame))
    }

    /// Runs `work` on the frame's morph, as it would be solved on its own.
    pub fn with_morph<T>(&self, frame: f64, work: impl FnOnce(Morph) -> Result<T>) -> Result<T> {
        let read = |clip: &Clip, side: Side, profile| self.engine.picture_file(&self.path(clip, side, frame)?, profile);
        let pictures = GuidePair::try_from_fn(|side| read(&self.clips[side], side, Some(&self.tags.profile)))?;
        // A matte's values are not colours.
        let mattes =
            self.mattes.iter().map(|(matte, clip)| read(clip, matte.side(), None)).collect::<Result<Vec<_>>>()?;
        let mut morph = Morph::new(pictures.from.picture.view(), pictures.to.picture.view());
        morph.shapes = self.setup.shapes_at(frame);
        morph.set_controls(|later| self.settings_at(frame + later));
        self.mattes.iter().zip(&mattes).for_each(|((matte, _), still)| morph.set_matte(*matte, still.picture.view()));
        if let Some([width, height]) = self.size {
            morph.set_size(width, height)?;
        }
        work(morph)
    }

    pub fn followed(&self) -> Followed<'_> {
        Followed::new(self.engine, self, &self.setup.followed_keys())
    }

    /// The same, with its shapes `followed`, and the saved field or the one that is carried through their `shot`.
    pub fn with_matched_morph<T>(
        &self,
        (followed, shot): (&Followed, &Shot),
        frame: f64,
        progress: Progress,
        work: impl FnOnce(Morph) -> Result<T>,
    ) -> Result<T> {
        self.with_morph(frame, |mut morph| {
            if morph.unwarped_input().is_some() {
                return work(morph);
            }
            followed.places_at(frame, progress.part(0.0..0.2))?.apply(&mut morph);
            morph.drifts = shot.drifts_at(frame, &morph.settings, progress.part(0.2..0.2))?;
            let load =
                |path: &Path| self.engine.with_stages(&morph, |stages| stages.load_fields(&numbered(path, frame)));
            morph.given = match &self.field {
                Some(path) => Some(load(path)?),
                None => shot.fields_at(frame, &morph.settings, progress.part(0.2..1.0))?.ok(),
            };
            work(morph)
        })
    }
}

impl Footage for Inputs<'_> {
    fn frames(&self) -> RangeInclusive<f64> {
        let (first, last) = self.timeline.footage.clone().unwrap_or(1..=1).into_inner();
        first.into()..=last.into()
    }

    fn visit(&self, frame: f64, visit: Visit) -> Result<bool> {
        let mattes = self.mattes.iter().map(|(matte, clip)| (clip, matte.side()));
        let mut clips = Side::BOTH.map(|side| (&self.clips[side], side)).into_iter().chain(mattes);
        let is_there = clips.all(|(clip, side)| self.path(clip, side, frame).is_ok_and(|path| path.exists()));
        if is_there { self.with_morph(frame, |morph| visit(morph, None)).map(|()| true) } else { Ok(false) }
    }
}
