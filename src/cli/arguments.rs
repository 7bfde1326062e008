//! Flags that several commands share, and reading their values.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, value_parser};

use crate::picture::Depth;
use crate::settings::{self, CONTROLS, Control, Kind, Value};
use crate::setup::Setup;

pub const MAX_FRAMES: u32 = 1_000_000;
pub const LANDMARKS: [&str; 2] = ["landmarksFrom", "landmarksTo"];

pub fn flag(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help)
}

pub fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

pub fn output(help: &'static str) -> Arg {
    flag("output", "OUT", help).short('o').required(true).value_parser(value_parser!(PathBuf))
}

pub fn control_flag(control: &'static Control) -> Arg {
    let help = format!("{} [{}; default {}]", control.hint, control.accepts(), control.text(&control.default()));
    let arg = Arg::new(control.id)
        .long(settings::flag(control.id))
        .help(help)
        .help_heading(control.group.id_and_label().1)
        .value_parser(|text: &str| control.parse(text));
    match control.kind {
        Kind::Number { .. } => arg.value_name("NUMBER").allow_hyphen_values(true),
        Kind::Curve => arg.value_name("CURVE").allow_hyphen_values(true),
        Kind::Choice(_) if control.id == "keepGrain" => {
            arg.value_name("NAME").num_args(0..=1).require_equals(true).default_missing_value("on")
        }
        Kind::Choice(_) => arg.value_name("NAME"),
        Kind::Switch => arg.value_name("on|off").num_args(0..=1).require_equals(true).default_missing_value("on"),
    }
}

fn number_pair(text: &str, separator: char) -> Option<[u32; 2]> {
    let (first, second) = text.split_once(separator)?;
    Some([first.trim().parse().ok()?, second.trim().parse().ok()?])
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    number_pair(&text.to_lowercase(), 'x').ok_or("write it as WIDTHxHEIGHT, like 1920x1080")
}

fn range(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let ends = number_pair(text, '-').or_else(|| text.parse().ok().map(|only| [only, only]));
    ends.map(|[first, last]| first..=last).ok_or("write it as FIRST-LAST, like 1-10")
}

pub fn frames(text: &str) -> Result<RangeInclusive<u32>, String> {
    let ends = number_pair(text, '-').or_else(|| text.parse().ok().map(|count| [1, count]));
    let frames = ends.filter(|[first, last]| first <= last && *last <= MAX_FRAMES).map(|[first, last]| first..=last);
    frames.ok_or_else(|| format!("it is a count from 1 to {MAX_FRAMES}, or a rising range like 1001-1048"))
}

fn depth(text: &str) -> Result<Depth, &'static str> {
    match text {
        "8" => Ok(Depth::U8),
        "16" => Ok(Depth::U16),
        "half" => Ok(Depth::F16),
        "float" => Ok(Depth::F32),
        _ => Err("it is one of 8, 16, half, float"),
    }
}

pub fn number_in(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| format!("it is a number from {} to {}", range.start(), range.end()))
    }
}

pub fn file(id: &'static str, help: &'static str) -> Arg {
    Arg::new(id).long(settings::flag(id)).value_name("FILE").help(help).value_parser(value_parser!(PathBuf))
}

pub fn size_and_device() -> [Arg; 2] {
    [
        flag("size", "WxH", "The size of the result [default: the first picture's]").value_parser(size),
        flag("device", "DEVICE", "A number or part of a name from `halfway devices`"),
    ]
}

pub fn range_flag() -> Arg {
    flag("range", "FIRST-LAST", "Make only these of the frames").value_parser(range)
}

/// The flags of a command that writes pictures.
pub fn output_flags() -> [Arg; 5] {
    [
        output("A .png, .jpg, .tif or .exr, with #### for numbered frames; or a .gif or .mp4"),
        range_flag(),
        switch("resume", "Skip the frames whose files are already there"),
        flag("fps", "RATE", "Frames a second in a GIF or MP4").value_parser(number_in(0.1..=240.0)).default_value("25"),
        flag("depth", "DEPTH", "8, 16, half or float [default: FROM's, as far as the format allows]")
            .value_parser(depth),
    ]
}

/// An argument that is required, or has a default.
pub fn required<'a, T: Clone + Send + Sync + 'static>(matches: &'a ArgMatches, name: &str) -> &'a T {
    matches.get_one(name).expect("clap has checked that it is there")
}

pub fn apply_controls(matches: &ArgMatches, setup: &mut Setup) {
    for control in CONTROLS {
        if let Ok(Some(value)) = matches.try_get_one::<Value>(control.id) {
            setup.set(control, value.clone());
        }
    }
    if let Ok(Some(true)) = matches.try_get_one("require-model") {
        setup.settings = setup.settings.clone().requiring_model();
    }
}
