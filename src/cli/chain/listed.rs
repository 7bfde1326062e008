//! A chain from the rows of its list. Whatever is wrong with one is named before anything renders.

use std::path::Path;

use clap::ArgMatches;

use super::sheet::{SheetColumn, SheetRow};
use super::time::Time;
use super::timing::{Link, Schedule, Turn};
use super::{UNUSED_CONTROLS, add_points};
use crate::cli::arguments::{self, MAX_FRAMES};
use crate::cli::clip::Clip;
use crate::cli::list::ListedPicture;
use crate::cli::report;
use crate::error::{Error, Result};
use crate::guide::{GuidePair, Side};
use crate::morph::Matte;
use crate::picture::Ratio;
use crate::settings::{self, CONTROLS, Set, Settings};
use crate::setup::Setup;

fn invalid<T>(cause: String) -> Result<T> {
    Err(Error::Invalid(cause))
}

pub fn members(list: &Path, rows: &[SheetRow]) -> Result<Vec<ListedPicture>> {
    if rows.len() < 2 {
        return Err(Error::file(list, "a chain needs a row for each of at least two clips"));
    }
    let member = |row: &SheetRow| {
        let path = row.path(SheetColumn::Clip).map_or_else(|| invalid("it names no clip".to_owned()), Ok)?;
        let member = ListedPicture::playing(Clip::open(&path, 1)?);
        member.first().map(|_| member)
    };
    rows.iter().map(|row| row.about(|| member(row))).collect()
}

/// In the chain's frames, which need not be whole.
fn length(row: &SheetRow, column: SheetColumn, rate: Ratio) -> Result<Option<f64>> {
    let fault = || Error::Invalid(format!("its {} has more frames than a second has at this rate", column.name()));
    row.time(column)?.map(|own| own.frames(rate).ok_or_else(fault)).transpose()
}

/// The clip's frame, counted from 1.
fn in_point(row: &SheetRow, clip: &Clip, rate: Ratio) -> Result<i64> {
    let (Some(time), Some(count)) = (row.time(SheetColumn::In)?, clip.length(1)) else { return Ok(1) };
    let (movie, rate) = (clip.movie(), clip.movie().map_or(rate, |own| own.clock.rate));
    let frame = if let Time::Frames(number) = time {
        // Nobody who writes 0 means anything but the start.
        clip.frame_named(number as f64).map_or(number.max(1), |own| own as i64)
    } else {
        let elapsed = length(row, SheetColumn::In, rate)?.unwrap_or(0.0);
        let origin = movie.and_then(|own| own.stream.timecode).filter(|_| matches!(time, Time::Code(_)));
        let elapsed = elapsed - origin.map(|own| own.count(rate) as f64).filter(|own| *own <= elapsed).unwrap_or(0.0);
        1 + movie.map_or(elapsed.round() as i64, |own| own.clock.frame_at(own.clock.time(0) + elapsed / rate.value()))
    };
    if frame > count { invalid(format!("its in-point is frame {frame}, and the clip has {count}")) } else { Ok(frame) }
}

fn setup(row: &SheetRow, matches: &ArgMatches, members: GuidePair<&ListedPicture>) -> Result<Setup> {
    let path = row.path(SheetColumn::Setup);
    let stored = path.as_deref().map(Setup::read).transpose()?;
    let mut setup = stored.unwrap_or(Setup { settings: Settings::newest(), ..Setup::default() });
    for control in CONTROLS.iter().filter(|own| UNUSED_CONTROLS.contains(&own.id) && own.id != "solveEvery") {
        let is_set = setup.keys_of(control.id).is_some() || control.get(&setup.settings) != control.default();
        if is_set && control.id != "alpha" {
            return invalid(format!("its setup has {}, with which a clip would jump", settings::flag(control.id)));
        }
    }
    if let Some(path) = path.filter(|_| setup.keys_of("alpha").is_some()) {
        report::warn(format_args!(
            "{}: its keyframes of alpha are left out, since the list times the morph",
            path.display()
        ));
    }
    if row.path(SheetColumn::Matte(Matte::CleanPlate)).is_some() {
        setup.settings.set = Set::Plate;
    }
    arguments::apply_controls(matches, &mut setup);
    if setup.settings.set == Set::Plate && row.path(SheetColumn::Matte(Matte::CleanPlate)).is_none() {
        return invalid("its set is to be a clean plate, and it has no clean-plate".to_owned());
    }
    row.path(SheetColumn::Points).iter().try_for_each(|path| add_points(&mut setup, path, members))?;
    Ok(setup)
}

/// That a morph's mattes, and its frames of the clips, are all there.
fn check(timing: &Schedule, rows: &[SheetRow], index: usize) -> Result<()> {
    let link = &timing.links[index];
    let first = index.checked_sub(1).map_or(1, |before| *timing.links[before].frames.end());
    let last = if index + 1 == timing.links.len() { timing.count } else { link.frames.end() - 1 };
    for (side, frame) in (first..=last).flat_map(|frame| Side::BOTH.map(|side| (side, frame))) {
        let (clip, own) = timing.shown(index, side, frame as f64);
        let is_there = |clip: &Clip| {
            if clip.has(own) { Ok(()) } else { Err(Error::file(&clip.path(own)?, "this frame is missing")) }
        };
        rows[(index + side as usize) % rows.len()].about(|| is_there(clip))?;
        let mut mattes = link.mattes.iter().filter(|(matte, _)| matte.side() == side);
        rows[index].about(|| mattes.try_for_each(|(_, clip)| is_there(clip)))?;
    }
    Ok(())
}

pub fn timing(rows: &[SheetRow], members: Vec<ListedPicture>, rate: Ratio, matches: &ArgMatches) -> Result<Schedule> {
    let [usual_morph, usual_stay] =
        ["frames", "hold"].map(|name| f64::from(*arguments::required::<u32>(matches, name)));
    let (link_count, mut turns) = (rows.len() - usize::from(!matches.get_flag("loop")), Vec::new());
    for (row, member) in rows.iter().zip(members) {
        let in_point = row.about(|| in_point(row, &member.clip, rate))?;
        turns.push(Turn { member, entry: 1, in_point, rate: Some(rate) });
    }
    // Lengths add up before they are rounded, so that morphs which are timed in seconds stay on the beat.
    let (mut elapsed, mut links) = (0.0_f64, Vec::<Link>::new());
    for (index, row) in rows.iter().enumerate() {
        let (is_last, entry) = (index == link_count, links.last().map_or(1, |own| *own.frames.start()));
        turns[index].entry = entry;
        row.about(|| {
            if let Some((column, _)) = row
                .cells
                .iter()
                .find(|own| is_last && ![SheetColumn::Clip, SheetColumn::In, SheetColumn::Stay].contains(&own.0))
            {
                return invalid(format!("its {} is for a morph, and none follows without --loop", column.name()));
            }
            let (lasts, morph) =
                (turns[index].lasts(), length(row, SheetColumn::Morph, rate)?.unwrap_or(usual_morph - 1.0));
            let morph = if is_last { 0.0 } else { morph };
            let rest = lasts.map(|own| ((entry - 1 + own) as f64 - elapsed - morph).max(0.0));
            let stay = length(row, SheetColumn::Stay, rate)?.or(rest).unwrap_or(usual_stay);
            elapsed += if is_last { stay.max(1.0) } else { stay };
            let start = elapsed.round() as i64 + 1;
            elapsed += morph;
            let end = elapsed.round() as i64 + 1;
            match lasts {
                _ if end > i64::from(MAX_FRAMES) + 1 => {
                    return invalid(format!("it takes the chain past {MAX_FRAMES} frames"));
                }
                Some(lasts) if lasts < end - entry => {
                    let needed = end - entry;
                    return invalid(format!(
                        "the clip lasts {lasts} frames from its in-point, and its stay and morphs need {needed}"
                    ));
                }
                _ if is_last => return Ok(()),
                _ => {}
            }
            let ends = GuidePair::from_fn(|side| &turns[(index + side as usize) % turns.len()].member);
            let open = |matte: Matte, path: &Path| {
                let clip = Clip::open(path, 1)?;
                (matte != Matte::Flow).then(|| clip.still(None, 1.0)).transpose().map(|_| (matte, clip))
            };
            let mattes =
                Matte::ALL.into_iter().filter_map(|matte| Some(open(matte, &row.path(SheetColumn::Matte(matte))?)));
            links.push(Link {
                frames: start..=end,
                setup: setup(row, matches, ends)?,
                mattes: mattes.collect::<Result<_>>()?,
            });
            Ok(())
        })?;
    }
    let timing = Schedule::new(turns, links, elapsed.round() as i64)?;
    (0..link_count).try_for_each(|index| check(&timing, rows, index))?;
    Ok(timing)
}
