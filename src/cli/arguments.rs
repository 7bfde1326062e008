//! The commands and their flags.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use crate::morph::Matte;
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

fn output(help: &'static str) -> Arg {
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

fn frames(text: &str) -> Result<RangeInclusive<u32>, String> {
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

fn number_in(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| format!("it is a number from {} to {}", range.start(), range.end()))
    }
}

pub fn file(id: &'static str, help: &'static str) -> Arg {
    Arg::new(id).long(settings::flag(id)).value_name("FILE").help(help).value_parser(value_parser!(PathBuf))
}

/// A command that takes guides and controls.
fn directed(name: &'static str, about: &'static str) -> Command {
    Command::new(name).about(about).args_override_self(true).args([
        file("setup", "Controls, guides and regions. Flags override its controls, and --points adds to its guides"),
        file("points", "Point pairs, one a line: from_x from_y to_x to_y"),
        file(LANDMARKS[0], "FROM's landmarks: a .pts or .tem file, or x and y on each line").requires(LANDMARKS[1]),
        file(LANDMARKS[1], "TO's landmarks, in the same order").requires(LANDMARKS[0]),
    ])
}

/// A command that also takes two pictures.
fn morphing(name: &'static str, about: &'static str) -> Command {
    let picture = |name: &'static str, help: &'static str| {
        Arg::new(name).required(true).value_parser(value_parser!(PathBuf)).help(help)
    };
    directed(name, about)
        .arg(picture("FROM", "The picture at alpha 0, or numbered frames like name.####.png"))
        .arg(picture("TO", "The picture or the frames at alpha 1"))
        .args(Matte::ALL.map(Matte::id_and_hint).map(|(id, hint)| file(id, hint)))
        .arg(
            flag("frame", "N", "The frame of the sequences and keyframes, for a still [default: the first]")
                .value_parser(number_in(-1e7..=1e7))
                .allow_hyphen_values(true),
        )
        .args(size_and_device())
        .args(super::model::flags())
}

pub fn size_and_device() -> [Arg; 2] {
    [
        flag("size", "WxH", "The size of the result [default: the first picture's]").value_parser(size),
        flag("device", "DEVICE", "A number or part of a name from `halfway devices`"),
    ]
}

fn range_flag() -> Arg {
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

pub fn command() -> Command {
    let frames = |help: &'static str| flag("frames", "N|FIRST-LAST", help).value_parser(frames);
    let render = morphing("render", "Render a still, numbered frames, a GIF or an MP4").args(output_flags()).args([
        frames("Render frames 1 to N or FIRST to LAST, with alpha from 0 to 1").conflicts_with_all(["alpha", "frame"]),
        flag("overshoot", "AMOUNT", "Start this far before FROM and end this far past TO")
            .value_parser(number_in(0.0..=9.0))
            .requires("frames"),
        file("field", "A .hwf field from `halfway solve`, in place of a solve; with #### for each frame's"),
        switch("loop", "Go there and back, so that the frames loop").requires("frames"),
    ]);
    let solve = morphing("solve", "Write the halfway field").args([
        output("A Middlebury .flo file, or a .hwf for --field; with #### for numbered frames"),
        frames("Solve frames 1 to N, or FIRST to LAST").conflicts_with("frame"),
        range_flag(),
    ]);
    let suggest = morphing("suggest", "Write the automatic match as a dozen pairs of points, to keep, move or delete")
        .arg(output("A points file, for --points"));
    let track = morphing("track", "Make the guides and regions follow the footage, both ways from --frame").args([
        output("A .json setup, which may be the one that was read"),
        frames("The shot's frames [default: from 1, as many as there are]"),
        range_flag(),
    ]);
    let bench = morphing("bench", "Time each stage").arg(switch("json", "Print one JSON object"));
    let setup =
        directed("setup", "Write a setup file from flags, points and another setup").arg(output("A .json file"));
    Command::new("halfway")
        .about("Morphs one picture into another")
        .version(env!("CARGO_PKG_VERSION"))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(
            [render, solve, suggest, track, bench, setup]
                .map(|command| command.args(CONTROLS.iter().map(control_flag))),
        )
        .subcommands([super::blend::command(), super::chain::command(), super::model::command()])
        .subcommand(Command::new("devices").about("List the Vulkan devices, the preferred one first"))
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

/// The error without its usage text.
pub fn one_line(error: &clap::Error) -> String {
    let text = error.render().to_string();
    let lines = text.lines().take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
    lines.flat_map(str::split_whitespace).skip_while(|word| *word == "error:").collect::<Vec<_>>().join(" ")
}
