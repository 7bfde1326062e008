//! `halfway cut`: mending the jump cuts inside one clip.

mod finding;
mod join;
mod kept;
mod motion;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use self::join::{Join, Take};
use self::kept::Kept;
use super::arguments::{self, MAX_FRAMES, flag};
use super::clip::{Clip, Numbering};
use super::framing::Framing;
use super::output::{Natural, Output};
use super::protected::Protected;
use super::report;
use crate::error::{Error, Result};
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

pub fn command() -> Command {
    let clip = Arg::new("CLIP")
        .required(true)
        .value_parser(value_parser!(PathBuf))
        .help("A movie, or numbered frames like name.####.png");
    let at = "The first frame after a cut: a file's number, or counted from 1. Give it once for each [default: every jump cut]";
    let controls = CONTROLS.iter().filter(|control| CONTROL_IDS.contains(&control.id));
    Command::new("cut")
        .about("Hide the jump cuts in one clip, and keep its other frames")
        .args([
            clip,
            flag("at", "FRAME", at).value_parser(arguments::frame).allow_hyphen_values(true).action(ArgAction::Append),
            flag(
                "remove",
                "FIRST-LAST",
                "Take these frames and their sound out, and mend the join. Give it once for each",
            )
            .value_parser(arguments::range)
            .allow_hyphen_values(true)
            .action(ArgAction::Append),
            arguments::no_sound(),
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

/// A number that no file has counts from 1.
fn stated_cuts(matches: &ArgMatches, frames: &RangeInclusive<i64>) -> Result<Option<Vec<i64>>> {
    let (first, last) = frames.clone().into_inner();
    let cut = |at: &i64| {
        let frame = if frames.contains(at) { *at } else { first + at - 1 };
        let fault =
            || Error::Invalid(format!("--at {at} must be the first frame after a cut: from {} to {last}", first + 1));
        Some(frame).filter(|frame| (first + 1..=last).contains(frame)).ok_or_else(fault)
    };
    matches.get_many("at").map(|stated| stated.map(cut).collect()).transpose()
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

/// The result's first frame after each, rising. None is looked for if any is named or made.
fn cuts(matches: &ArgMatches, clip: &Clip, frames: &RangeInclusive<i64>, kept: &Kept) -> Result<Vec<i64>> {
    let stated = stated_cuts(matches, frames)?.or_else(|| matches.contains_id("remove").then(Vec::new));
    let own = stated.map_or_else(|| found_cuts(clip, frames.clone()), Ok)?.into_iter().map(|at| kept.result(at));
    let is_inside = |at: &i64| kept.frames().contains(at) && kept.frames().contains(&(at - 1));
    Ok(own.filter(is_inside).chain(kept.joins()).collect::<BTreeSet<i64>>().into_iter().collect())
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (clip, frames) = open(arguments::required::<PathBuf>(matches, "CLIP"))?;
    let mut setup =
        Setup { settings: Settings { preset: Preset::Cut, ..Settings::newest().for_editors() }, ..Setup::default() };
    arguments::apply_controls(matches, &mut setup);
    let (settings, start, mut files) = (&setup.settings.eased_for_cut(), *frames.start(), Protected::default());
    clip.protect(&mut files);
    let first = clip.still(None, start as f64)?;
    let framing = Framing::of(&first, matches)?.with_overscan(&clip, &first, settings.view);
    let kept = &Kept::new(matches, &frames)?;
    let counted = Numbering { numbers: 1..=kept.frames().end() - start + 1, offset: 1 - start };
    let mut output = Output::new(matches, framing, Some(kept.frames()), &[counted])?;
    // Results keep the clip's numbers, however the range is counted.
    output.picked.offset = 0;
    output.check(&files)?;
    let cuts = cuts(matches, &clip, &frames, kept)?;
    let spans: Vec<_> = (0..cuts.len())
        .map(|index| span(&cuts, index, *arguments::required(matches, "frames"), &kept.frames()))
        .collect();
    let cut_of = |frame: i64| spans.iter().position(|span| span.contains(&frame));
    let unchanged =
        |frame: i64| clip.path(kept.source(frame) as f64).ok().filter(|_| !clip.is_movie() && cut_of(frame).is_none());
    // Bound anew, so that it may borrow what was made after it.
    let mut output = output;
    (output.edit, output.unchanged) = (clip.movie().map(|movie| kept.edit(movie)).unwrap_or_default(), &unchanged);
    let (profile, sources) = (&first.tags.profile, vec![(clip.path(start as f64)?, first.tags.profile.clone())]);
    let mut natural = Natural { format: first.picture.format(), tags: first.tags.clone(), sources };
    natural.widen(&clip, true);
    super::with_engine(matches, |engine| {
        let take = &Take { engine, clip: &clip, kept, framing, profile, settings };
        output.write(&natural, &files, &mut |frame, target, progress| {
            let source = kept.source(frame) as f64;
            if clip.still(Some(engine), source)?.picture.size() != framing.frame.size {
                return Err(Error::file(&clip.path(source)?, "its size is not that of the first frame"));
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
