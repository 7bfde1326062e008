//! `halfway cut`: mending the jump cuts inside one clip.

mod finding;
mod reel;

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use self::reel::Reel;
use super::arguments::{self, flag};
use super::output::{Natural, Output};
use super::{list, report};
use crate::error::{Error, Result};
use crate::morph::{Engine, Footage, Morph, Shot, Visit};
use crate::picture::Picture;
use crate::progress::Progress;
use crate::settings::{CONTROLS, Preset, Settings};
use crate::setup::Setup;

const LONGEST: u32 = 40;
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

/// The two sides of one cut, each standing on its frame beside the cut once it has run out.
struct Join<'a> {
    reel: &'a Reel,
    /// The first frame after the cut.
    at: u32,
    /// The frames that are replaced.
    frames: RangeInclusive<u32>,
    settings: &'a Settings,
}

impl Join<'_> {
    fn with_morph<T>(&self, frame: u32, work: impl FnOnce(Morph) -> Result<T>) -> Result<T> {
        let (from, to) = (self.reel.frame(frame.min(self.at - 1))?, self.reel.frame(frame.max(self.at))?);
        let mut morph = Morph::new(from.picture.view(), to.picture.view());
        // The frames just outside are the ends.
        let (first, steps) = (f64::from(*self.frames.start()), self.frames.clone().count() as f64 + 1.0);
        morph.settings = Settings { alpha: (f64::from(frame) - first + 1.0) / steps, ..self.settings.clone() };
        work(morph)
    }

    fn render(&self, engine: &Engine, frame: u32, picture: &mut Picture<&mut [u8]>, progress: Progress) -> Result<()> {
        let drifts = Shot::new(engine, self, None).drifts_at(frame.into(), self.settings, progress.part(0.0..0.2))?;
        self.with_morph(frame, |morph| engine.render(&Morph { drifts, ..morph }, picture, progress.part(0.2..1.0)))
    }
}

impl Footage for Join<'_> {
    fn frames(&self) -> RangeInclusive<f64> {
        f64::from(*self.reel.frames.start())..=f64::from(*self.reel.frames.end())
    }

    fn visit(&self, frame: f64, visit: Visit) -> Result<bool> {
        self.frames()
            .contains(&frame)
            .then(|| self.with_morph(frame as u32, |morph| visit(morph, None)))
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
            flag("at", "FRAME", at).value_parser(value_parser!(u32)).action(ArgAction::Append),
            flag("frames", "N", "How many frames around each cut are replaced")
                .value_parser(value_parser!(u32).range(1..=i64::from(LONGEST)))
                .default_value("6"),
        ])
        .args(arguments::output_flags())
        .args(arguments::size_and_device().into_iter().filter(|flag| flag.get_id() == "device"))
        .args(controls.map(arguments::control_flag))
}

/// Rising. A number that no file has counts from 1.
fn stated_cuts(matches: &ArgMatches, reel: &Reel) -> Result<Option<Vec<u32>>> {
    let (first, last) = reel.frames.clone().into_inner();
    let cut = |at: &u32| {
        let frame = if reel.frames.contains(at) { *at } else { first.saturating_add(*at).saturating_sub(1) };
        let fault =
            || Error::Invalid(format!("--at {at} must be the first frame after a cut: from {} to {last}", first + 1));
        Some(frame).filter(|frame| (first + 1..=last).contains(frame)).ok_or_else(fault)
    };
    let mut cuts = matches.get_many("at").map(|stated| stated.map(cut).collect::<Result<Vec<u32>>>()).transpose()?;
    cuts.iter_mut().for_each(|cuts| {
        cuts.sort_unstable();
        cuts.dedup();
    });
    Ok(cuts)
}

/// The frames to replace around a cut. They stay inside the clip, and leave the next cut its half of what is between.
fn span(cuts: &[u32], index: usize, count: u32, clip: &RangeInclusive<u32>) -> RangeInclusive<u32> {
    let at = cuts[index];
    let earliest = index.checked_sub(1).map_or(*clip.start(), |before| cuts[before].midpoint(at + 1));
    let latest = cuts.get(index + 1).map_or(*clip.end(), |next| at.midpoint(next + 1) - 1);
    at.saturating_sub(count / 2).max(earliest)..=(at + count.div_ceil(2) - 1).min(latest)
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let count: u32 = *arguments::required(matches, "frames");
    let reel = Reel::open(arguments::required::<PathBuf>(matches, "CLIP"), count + 4)?;
    let mut setup = Setup { settings: Settings { preset: Preset::Cut, ..Settings::for_editors() }, ..Setup::default() };
    arguments::apply_controls(matches, &mut setup);
    let (settings, first) = (&setup.settings.eased_for_cut(), reel.frame(*reel.frames.start())?);
    let mut output = Output::new(matches, first.picture.size(), Some(reel.frames.clone()))?;
    let cuts = stated_cuts(matches, &reel)?.map_or_else(
        || {
            let found = report::with_bar("Looking for cuts", |progress| finding::jump_cuts(&reel, progress))?;
            found.iter().try_for_each(|at| report::print(&format!("jump cut at frame {at}\n")))?;
            found.is_empty().then(|| report::warn("no jump cut was found, so nothing changes. Name one with --at"));
            Ok::<_, Error>(found)
        },
        Ok,
    )?;
    let join =
        |index: usize| Join { reel: &reel, at: cuts[index], frames: span(&cuts, index, count, &reel.frames), settings };
    let joins: Vec<Join> = (0..cuts.len()).map(join).collect();
    let join_of = |frame: u32| joins.iter().find(|join| join.frames.contains(&frame));
    let unchanged = |frame: u32| reel.file(frame).filter(|_| join_of(frame).is_none());
    (output.source, output.unchanged) = (reel.movie(), &unchanged);
    let sources = vec![(reel.path(*reel.frames.start()), first.tags.profile.clone())];
    let natural = Natural { format: first.picture.format(), tags: first.tags.clone(), sources };
    let mut files = list::protected(&reel.frames.clone().map(|frame| reel.path(frame)).collect::<Vec<PathBuf>>());
    files.add(arguments::required::<PathBuf>(matches, "CLIP"));
    super::with_engine(matches, |engine| {
        output.write(&natural, &files, &mut |frame, picture, progress| {
            let own = reel.frame(frame)?;
            if own.picture.size() != picture.size() {
                return Err(Error::file(&reel.path(frame), "its size is not that of the first frame"));
            }
            join_of(frame).map(|join| join.render(engine, frame, picture, progress)).unwrap_or_else(|| {
                engine.purge();
                crate::morph::copy_placed(&own.picture.view(), glam::IVec2::ZERO, picture);
                Ok(())
            })
        })
    })
}
