//! `halfway chain`.

mod listed;
mod sheet;
mod step;
mod time;
mod timing;

use std::path::Path;

use clap::{ArgAction, ArgMatches, Command, value_parser};

use self::sheet::SheetColumn;
use self::step::ChainStep;
use self::timing::{Link, Schedule, Turn};
use super::arguments::{self, MAX_FRAMES, flag, switch};
use super::framing::Framing;
use super::list::{self, ListedPicture};
use super::movie::USUAL_RATE;
use super::output::Output;
use super::{guides, model};
use crate::error::{Error, Result};
use crate::guide::{GuidePair, check_count};
use crate::picture::Channels;
use crate::settings::{CONTROLS, Fit, Set, Settings};
use crate::setup::Setup;

/// The chain sets α itself, and when each clip plays. A flopped To would jump as it became the next From.
const UNUSED_CONTROLS: [&str; 5] = ["alpha", "flopTo", "holdFrom", "holdTo", "solveEvery"];

fn add_points(setup: &mut Setup, points: &Path, members: GuidePair<&ListedPicture>) -> Result<()> {
    let sizes = GuidePair::try_from_fn(|side| members[side].first().map(|still| still.picture.size()))?;
    guides::read_points(points, Some(sizes))?.iter().for_each(|shape| setup.add(shape));
    check_count(&setup.shapes)
}

pub fn command() -> Command {
    let frames = |least: i64| value_parser!(u32).range(least..=i64::from(MAX_FRAMES));
    list::command(
        "chain",
        "Morph through a list of pictures in turn",
        "Two or more pictures or clips, one sequence of pictures, or a .csv with a row for each clip: clip, in, stay, morph, setup",
    )
    .args([
        flag("frames", "N", "The frames of each morph, with both its ends").value_parser(frames(2)).default_value("25"),
        flag("hold", "N", "Stay on each picture for this many more frames").value_parser(frames(0)).default_value("0"),
        switch("loop", "Morph from the last picture back into the first, so that the frames loop"),
        arguments::file("points", "Point pairs. Give it once for each morph, with - for one that has none")
            .action(ArgAction::Append),
        arguments::no_sound(),
    ])
    .args(CONTROLS.iter().filter(|control| !UNUSED_CONTROLS.contains(&control.id)).map(arguments::control_flag))
}

/// All morphs have one length. A clip plays from the start of the morph into it.
fn timing_by_flags(members: Vec<ListedPicture>, settings: &Settings, matches: &ArgMatches) -> Result<Schedule> {
    if members.len() < 2 {
        return Err(Error::Invalid("a chain needs at least two pictures".to_owned()));
    }
    let (looped, points) = (matches.get_flag("loop"), list::paths(matches, "points"));
    let [frames, hold] = ["frames", "hold"].map(|name| i64::from(*arguments::required::<u32>(matches, name)));
    let steps = members.len() - usize::from(!looped);
    if ![0, steps].contains(&points.len()) {
        let counts = format!("the chain has {steps}, and it is given for {}", points.len());
        return Err(Error::Invalid(format!("--points is needed for each morph, with - for none: {counts}")));
    }
    let start = |step: usize| 1 + step as i64 * (hold + frames - 1) + hold;
    let link = |step: usize| {
        let mut setup = Setup { settings: settings.clone(), ..Setup::default() };
        let ends = GuidePair { from: &members[step], to: &members[(step + 1) % members.len()] };
        let mut file = points.get(step).into_iter().filter(|path| path.as_os_str() != list::NO_FILE);
        file.try_for_each(|path| add_points(&mut setup, path, ends))?;
        Ok(Link { frames: start(step)..=start(step) + frames - 1, setup, mattes: Vec::new() })
    };
    let links = (0..steps).map(link).collect::<Result<Vec<Link>>>()?;
    let turn = |(index, member): (usize, ListedPicture)| Turn {
        member,
        entry: index.checked_sub(1).map_or(1, start),
        in_point: 1,
        rate: None,
    };
    Schedule::new(
        members.into_iter().enumerate().map(turn).collect(),
        links,
        start(steps) - if looped { 1 + hold } else { 0 },
    )
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (names, settings) = (list::paths(matches, "PICTURE"), list::settings(matches, Settings::newest()));
    let sheet = Some(names[0]).filter(|own| names.len() == 1 && sheet::is_list(own));
    if sheet.is_some() && matches.contains_id("points") {
        return Err(Error::Invalid("with a list, each morph's points go in its column \"points\"".to_owned()));
    }
    let rows = sheet.map(|path| sheet::read(path)).transpose()?;
    let members =
        sheet.zip(rows.as_ref()).map_or_else(|| list::members(matches), |(path, rows)| listed::members(path, rows))?;
    let (mut natural, mut files) = (list::natural(&members, &settings)?, list::protected(&members));
    let rate = matches.get_one("fps").copied().or(natural.tags.rate).unwrap_or(USUAL_RATE);
    let timing = &match &rows {
        Some(rows) => listed::timing(rows, members, rate, matches)?,
        None => timing_by_flags(members, &settings, matches)?,
    };
    let named = rows
        .iter()
        .flatten()
        .flat_map(|row| [SheetColumn::Setup, SheetColumn::Points].map(|own| row.path(own)))
        .flatten();
    named.chain(list::paths(matches, "points").into_iter().cloned()).for_each(|path| files.add(&path));
    timing.links.iter().flat_map(|link| &link.mattes).for_each(|(_, clip)| clip.protect(&mut files));

    let (member, first) = (&timing.turns[0].member, timing.turns[0].member.first()?);
    let framing = Framing::of(&first, matches)?.with_overscan(&member.clip, &first, settings.view);
    let mut output = Output::new(matches, framing, Some(1..=timing.count), &[])?;
    output.edit.cues = timing.cues();
    let mut all_settings = timing.links.iter().map(|link| &link.setup.settings);
    if all_settings
        .clone()
        .any(|own| own.solo_layer().is_some() || own.set == Set::Transparent || own.fit == Fit::Inside)
    {
        natural.format.channels = Channels::Rgba;
    }
    let profile = &natural.tags.profile.clone();
    if all_settings.clone().any(|own| own.view.is_data()) {
        natural.hold_data();
    }

    super::with_engine(matches, |engine| {
        model::provide(&engine.models, matches, all_settings.find(|own| own.wants_meaning()).or(Some(&settings)))?;
        let step = |index: usize| ChainStep {
            engine,
            timing,
            index,
            framing,
            profile,
            has_told: false.into(),
            has_warned: false.into(),
        };
        let (steps, mut current): (Vec<ChainStep>, _) = ((0..timing.links.len()).map(step).collect(), None);
        output.write(&natural, &files, &mut |frame, target, progress| {
            let index = timing.link_at(frame);
            if current.take_if(|(own, _)| *own != index).is_some() {
                engine.purge();
            }
            let (_, playback) = current.get_or_insert_with(|| (index, steps[index].playback()));
            steps[index].render(playback, frame as f64, target, progress)
        })
    })
}
