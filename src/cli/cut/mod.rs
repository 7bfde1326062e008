//! `halfway cut`: mending the jump cuts inside one clip.

mod finding;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::arguments::{self, MAX_FRAMES, flag};
use super::clip::{Clip, Numbering};
use super::framing::Framing;
use super::output::{Extras, Natural, Output, Target};
use super::protected::Protected;
use super::report;
use super::scene::Scene;
use crate::error::{Error, Result};
use crate::guide::GuidePair;
use crate::morph::{Engine, Footage, Morph, Shot, Visit};
use crate::picture::Profile;
use crate::progress::Progress;
use crate::settings::{CONTROLS, Preset, Settings};
use crate::setup::Setup;

const LONGEST: i64 = 40;
const CONTROL_IDS: [&str; 10] = [
    "view",
    "quality",
    "stiffness",
    "occlusion",
    "keepBars",
    "keepMoving",
    "keepGrain",
    "timing",
    "filter",
    "inputEncoding",
];

/// The clip that is mended, numbered as its files are, or from 1.
struct Take<'a> {
    engine: &'a Engine,
    clip: &'a Clip,
    frames: RangeInclusive<i64>,
    framing: Framing,
    profile: &'a Profile,
    settings: &'a Settings,
}

impl Take<'_> {
    fn scene(&self, frames: GuidePair<i64>) -> Result<Scene> {
        Scene::new(
            self.engine,
            frames.map(|frame| (self.clip, frame as f64)),
            self.framing,
            self.profile,
            self.settings.fit,
        )
    }

    /// A frame as it is, in the result's format.
    fn copy(&self, frame: i64, target: Target, progress: Progress) -> Result<Extras> {
        let scene = self.scene(GuidePair::from_fn(|_| frame))?;
        let settings = Settings { alpha: 0.0, keep_bars: false, ..Settings::default() };
        let extras = scene.draw(self.engine, &Morph { settings, ..scene.morph(&[]) }, target, progress);
        self.engine.purge();
        extras
    }
}

/// The two sides of one cut, each standing on its frame beside the cut once it has run out.
struct Join<'a> {
    take: &'a Take<'a>,
    /// The first frame after the cut.
    at: i64,
    /// The frames that are replaced.
    frames: RangeInclusive<i64>,
}

impl Join<'_> {
    fn with_scene<T>(&self, frame: i64, work: impl FnOnce(&Scene, Morph) -> Result<T>) -> Result<T> {
        let scene = self.take.scene(GuidePair { from: frame.min(self.at - 1), to: frame.max(self.at) })?;
        // The frames just outside are the ends.
        let alpha = (frame - self.frames.start() + 1) as f64 / (self.frames.clone().count() + 1) as f64;
        work(&scene, Morph { settings: Settings { alpha, ..self.take.settings.clone() }, ..scene.morph(&[]) })
    }

    fn render(&self, frame: i64, target: Target, progress: Progress) -> Result<Extras> {
        let Take { engine, clip, settings, .. } = *self.take;
        let drifts = Shot::new(engine, self, None).drifts_at(frame as f64, settings, progress.part(0.0..0.2))?;
        let mut extras = self.with_scene(frame, |scene, morph| {
            scene.draw(engine, &Morph { drifts, ..morph }, target, progress.part(0.2..1.0))
        })?;
        // Past the cut FROM stands still, but the clip's timecode goes on.
        extras.take_header(&*clip.still(Some(engine), frame as f64)?);
        Ok(extras)
    }
}

impl Footage for Join<'_> {
    fn frames(&self) -> RangeInclusive<f64> {
        *self.take.frames.start() as f64..=*self.take.frames.end() as f64
    }

    fn visit(&self, frame: f64, visit: Visit) -> Result<bool> {
        self.frames()
            .contains(&frame)
            .then(|| self.with_scene(frame as i64, |_, morph| visit(morph, None)))
            .transpose()
            .map(|visited| visited.is_some())
    }
}

pub fn command() -> Command {
    let clip = Arg::new("CLIP")
        .required(true)
        .value_parser(value_parser!(PathBuf))
        .help("A movie, or numbered frames like name.####.png");
    let at = "The first frame after a cut: a file's number, or counted from 1. Give it once for each [default: every jump cut]";
    let controls = CONTROLS.iter().filter(|control| CONTROL_IDS.contains(&control.id));
    Command::new("cut")
        .about("Hide the jump cuts in one clip, and leave its other frames as they are")
        .args([
            clip,
            flag("at", "FRAME", at).value_parser(arguments::frame).allow_hyphen_values(true).action(ArgAction::Append),
            flag("frames", "N", "How many frames around each cut are replaced")
                .value_parser(value_parser!(i64).range(1..=LONGEST))
                .default_value("6"),
        ])
        .args(arguments::output_flags())
        .args(arguments::size_and_device().into_iter().filter(|flag| flag.get_id() == "device"))
        .args(controls.map(arguments::control_flag))
}

/// The clip by its own numbers, and those.
fn open(path: &Path) -> Result<(Clip, RangeInclusive<i64>)> {
    let mut clip = Clip::open(path, 1)?;
    let Some(Numbering { numbers, .. }) = clip.numbering.clone() else {
        clip.still(None, 1.0)?;
        return Err(Error::file(path, "this is one picture: give a movie, or numbered frames like name.####.png"));
    };
    if let Some(gap) = clip.first_gap() {
        return Err(Error::file(path, format!("frame {gap} is missing")));
    }
    if !(2..=MAX_FRAMES as usize).contains(&numbers.clone().count()) {
        return Err(Error::file(path, format!("a clip needs from 2 to {MAX_FRAMES} frames")));
    }
    clip.start_at(*numbers.start());
    Ok((clip, numbers))
}

/// Rising. A number that no file has counts from 1.
fn stated_cuts(matches: &ArgMatches, frames: &RangeInclusive<i64>) -> Result<Option<Vec<i64>>> {
    let (first, last) = frames.clone().into_inner();
    let cut = |at: &i64| {
        let frame = if frames.contains(at) { *at } else { first + at - 1 };
        let fault =
            || Error::Invalid(format!("--at {at} must be the first frame after a cut: from {} to {last}", first + 1));
        Some(frame).filter(|frame| (first + 1..=last).contains(frame)).ok_or_else(fault)
    };
    let mut cuts = matches.get_many("at").map(|stated| stated.map(cut).collect::<Result<Vec<i64>>>()).transpose()?;
    cuts.iter_mut().for_each(|cuts| {
        cuts.sort_unstable();
        cuts.dedup();
    });
    Ok(cuts)
}

/// The frames to replace around a cut. They stay inside the clip, and leave the next cut its half of what is between.
fn span(cuts: &[i64], index: usize, count: i64, clip: &RangeInclusive<i64>) -> RangeInclusive<i64> {
    let at = cuts[index];
    let earliest = index.checked_sub(1).map_or(*clip.start(), |before| (cuts[before] + at + 1).div_euclid(2));
    let latest = cuts.get(index + 1).map_or(*clip.end(), |next| (at + next + 1).div_euclid(2) - 1);
    (at - count / 2).max(earliest)..=(at + (count + 1) / 2 - 1).min(latest)
}

fn found_cuts(clip: &Clip, frames: RangeInclusive<i64>) -> Result<Vec<i64>> {
    let found = report::with_bar("Looking for cuts", |progress| finding::jump_cuts(clip, frames, progress))?;
    found.iter().try_for_each(|at| report::print(&format!("jump cut at frame {at}\n")))?;
    found.is_empty().then(|| report::warn("no jump cut was found, so nothing changes. Name one with --at"));
    Ok(found)
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (clip, frames) = open(arguments::required::<PathBuf>(matches, "CLIP"))?;
    let mut setup = Setup { settings: Settings { preset: Preset::Cut, ..Settings::for_editors() }, ..Setup::default() };
    arguments::apply_controls(matches, &mut setup);
    let (settings, start, mut files) = (&setup.settings.eased_for_cut(), *frames.start(), Protected::default());
    clip.protect(&mut files);
    let first = clip.still(None, start as f64)?;
    let framing = Framing::of(&first, matches)?.with_overscan(&clip, &first, settings.view);
    let counted = Numbering { numbers: 1..=frames.end() - start + 1, offset: 1 - start };
    let mut output = Output::new(matches, framing, Some(frames.clone()), &[counted])?;
    // Results keep the clip's numbers, however the range is counted.
    output.picked.offset = 0;
    let cuts = stated_cuts(matches, &frames)?.map_or_else(|| found_cuts(&clip, frames.clone()), Ok)?;
    let spans: Vec<_> =
        (0..cuts.len()).map(|index| span(&cuts, index, *arguments::required(matches, "frames"), &frames)).collect();
    let cut_of = |frame: i64| spans.iter().position(|span| span.contains(&frame));
    let unchanged = |frame: i64| clip.path(frame as f64).ok().filter(|_| !clip.is_movie() && cut_of(frame).is_none());
    (output.sound, output.unchanged) = (clip.is_movie().then_some(clip.name.as_path()), &unchanged);
    let (profile, sources) = (&first.tags.profile, vec![(clip.path(start as f64)?, first.tags.profile.clone())]);
    let natural = Natural { format: first.picture.format(), tags: first.tags.clone(), sources };
    super::with_engine(matches, |engine| {
        let take = &Take { engine, clip: &clip, frames: frames.clone(), framing, profile, settings };
        output.write(&natural, &files, &mut |frame, target, progress| {
            if clip.still(Some(engine), frame as f64)?.picture.size() != framing.frame.size {
                return Err(Error::file(&clip.path(frame as f64)?, "its size is not that of the first frame"));
            }
            match cut_of(frame) {
                Some(index) => {
                    Join { take, at: cuts[index], frames: spans[index].clone() }.render(frame, target, progress)
                }
                None => take.copy(frame, target, progress),
            }
        })
    })
}
