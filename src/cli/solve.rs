//! `halfway solve`.

use std::path::PathBuf;

use clap::ArgMatches;

use super::inputs::Inputs;
use super::{arguments, report};
use crate::error::{Error, Result};
use crate::morph::{FieldFile, Need};
use crate::picture::sequence::{self, Pattern};
use crate::progress::Progress;

pub fn run(mut inputs: Inputs, matches: &ArgMatches) -> Result<()> {
    let path: &PathBuf = arguments::required(matches, "output");
    let extension = sequence::extension(path);
    if !["flo", "hwf"].contains(&extension.as_str()) {
        return Err(Error::file(path, "a field is written as .flo, or as .hwf for --field to load"));
    }
    if extension == "flo" {
        // It has a vector for each pixel of the frame, and no way to say that there are more.
        inputs.framing = inputs.framing.without_overscan();
    }
    let (timeline, picked) = (&inputs.timeline, inputs.timeline.picked(matches)?);
    let numbers: Vec<i64> = picked.frames.collect();
    if numbers.len() > 1 && Pattern::find(path).is_none() {
        return Err(Error::file(path, "several fields need #### in the name for their numbers"));
    }
    let name = |frame: f64| sequence::numbered(path, frame + picked.offset as f64);
    for path in numbers.iter().map(|number| name(timeline.frame_of(*number))) {
        inputs.files.check(&path)?;
        (extension == "hwf").then(|| FieldFile::check_replaceable(&path)).transpose()?;
    }
    let playback = inputs.playback();
    let solve = |frame: f64, progress: Progress| {
        progress.report(0.0)?;
        let path = name(frame);
        inputs.with_morph(frame, |mut morph| {
            playback.direct(&mut morph, frame, Need::Match, progress.part(0.0..0.3))?;
            inputs.engine.with_match(&morph, progress.part(0.3..1.0), |stages, progress| match extension.as_str() {
                "flo" => stages.field(progress)?.write_flo(morph.canvas, &path),
                _ => stages.save_fields(&path, progress),
            })?;
            if frame == timeline.frame_of(numbers[0]) {
                report::tell_of_subject(inputs.engine, &morph)?;
            }
            playback.move_on(&morph.settings);
            Ok(())
        })
    };
    report::with_bar("Matching", |progress| {
        numbers
            .iter()
            .enumerate()
            .try_for_each(|(index, number)| solve(timeline.frame_of(*number), progress.nth(index, numbers.len())))
    })
}
