//! Flags that several commands share, and reading their values.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, value_parser};

use crate::picture::sequence::LARGEST_NUMBER;
use crate::picture::{Depth, Ratio};
use crate::settings::{self, CONTROLS, Control, Kind, Settings, Value};
use crate::setup::Setup;

pub const MAX_FRAMES: u32 = 1_000_000;
pub const NO_SOUND: &str = "no-sound";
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
    let default = control.text(&control.get(&Settings::newest()));
    let help = format!("{} [{}; default {default}]", control.hint, control.accepts());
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

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let sides = |(width, height): (&str, &str)| Some([width.trim().parse().ok()?, height.trim().parse().ok()?]);
    text.split_once(['x', 'X']).and_then(sides).ok_or("write it as WIDTHxHEIGHT, like 1920x1080")
}

pub fn frame(text: &str) -> Result<i64, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|number| (-LARGEST_NUMBER..=LARGEST_NUMBER).contains(number))
        .ok_or("it is a frame's number")
}

/// Either may be below zero: `-5--1`.
fn frame_pair(text: &str) -> Option<[i64; 2]> {
    let (dash, _) = text.match_indices('-').find(|(place, _)| *place > 0)?;
    Some([frame(&text[..dash]).ok()?, frame(&text[dash + 1..]).ok()?])
}

pub fn range(text: &str) -> Result<RangeInclusive<i64>, &'static str> {
    let ends = frame_pair(text).or_else(|| frame(text).ok().map(|only| [only, only]));
    ends.map(|[first, last]| first..=last).ok_or("write it as FIRST-LAST, like 1-10")
}

pub fn frames(text: &str) -> Result<RangeInclusive<i64>, String> {
    let ends = frame_pair(text).or_else(|| frame(text).ok().map(|count| [1, count]));
    // Frames 0 to the limit have always been allowed.
    let frames =
        ends.filter(|[first, last]| first <= last && last - first - i64::from(*first == 0) < MAX_FRAMES.into());
    let fault = || format!("it is a count from 1 to {MAX_FRAMES}, or a rising range like 1001-1048");
    frames.map(|[first, last]| first..=last).ok_or_else(fault)
}

#[derive(Clone, Copy)]
pub struct StatedDepth {
    pub depth: Depth,
    /// If fewer than the depth has.
    pub bits: Option<u8>,
}

fn depth(text: &str) -> Result<StatedDepth, &'static str> {
    let (depth, bits) = match text {
        "8" => (Depth::U8, None),
        "10" | "12" => (Depth::U16, text.parse().ok()),
        "16" => (Depth::U16, None),
        "half" => (Depth::F16, None),
        "float" => (Depth::F32, None),
        _ => return Err("it is one of 8, 10, 12, 16, half, float"),
    };
    Ok(StatedDepth { depth, bits })
}

fn rate(text: &str) -> Result<Ratio, &'static str> {
    let rate = text.parse().ok().filter(|rate: &Ratio| (0.1..=240.0).contains(&rate.value()));
    rate.ok_or("it is a number from 0.1 to 240, or a fraction like 24000/1001")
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
    flag("range", "FIRST-LAST", "Make only these of the frames").value_parser(range).allow_hyphen_values(true)
}

/// The flags of a command that writes pictures.
pub fn output_flags() -> [Arg; 5] {
    [
        output("A .png, .jpg, .tif, .exr or .dpx, with #### or %04d for numbered frames; or a .gif, .mp4 or .mov"),
        range_flag(),
        switch("resume", "Skip the frames whose files are already there"),
        flag("fps", "RATE", "Frames a second, like 24 or 24000/1001 [default: the input's, or else 25]")
            .value_parser(rate),
        flag("depth", "DEPTH", "8, 10, 12, 16, half or float [default: FROM's, as far as the format allows]")
            .value_parser(depth),
    ]
}

pub fn no_sound() -> Arg {
    switch(NO_SOUND, "Leave out the sound of the movies")
}

/// An argument that is required, or has a default.
pub fn required<'a, T: Clone + Send + Sync + 'static>(matches: &'a ArgMatches, name: &str) -> &'a T {
    matches.get_one(name).expect("clap has checked that it is there")
}

/// A file's flag, which the command may not have.
pub fn path<'a>(matches: &'a ArgMatches, name: &str) -> Option<&'a PathBuf> {
    matches.try_get_one(name).ok().flatten()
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
