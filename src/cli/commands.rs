//! The commands, and the flags that each takes.

use std::path::PathBuf;

use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, Command, value_parser};

use super::arguments::{
    LANDMARKS, control_flag, file, flag, frames, no_sound, number_in, output, output_flags, range_flag,
    size_and_device, switch,
};
use super::{blend, chain, check, cut, help, import, model, reshape, warp};
use crate::morph::Matte;
use crate::picture::sequence::LARGEST_NUMBER;
use crate::settings::CONTROLS;

/// A command that takes guides and controls.
fn directed(name: &'static str, about: &'static str) -> Command {
    Command::new(name).about(about).args_override_self(true).args([
        file("setup", "Controls, guides and regions. Flags override its controls, and --points adds to its guides"),
        file("points", "Point pairs, one a line: from_x from_y to_x to_y"),
        file(
            "loosePoints",
            "The same, placed roughly: each says which parts go together, and the match finds the place",
        ),
        file(LANDMARKS[0], "FROM's landmarks: a .pts or .tem file, or x and y on each line").requires(LANDMARKS[1]),
        file(LANDMARKS[1], "TO's landmarks, in the same order").requires(LANDMARKS[0]),
    ])
}

fn picture(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).required(true).value_parser(value_parser!(PathBuf)).help(help)
}

/// A command that also takes a picture.
fn pictured(name: &'static str, about: &'static str) -> Command {
    directed(name, about)
        .arg(picture("FROM", "The picture at alpha 0, a movie, or numbered frames like name.####.png or name.%04d.png"))
        .arg(
            flag("frame", "N", "The frame of the sequences and keyframes, for a still [default: the first]")
                .value_parser(number_in(-LARGEST_NUMBER as f64..=LARGEST_NUMBER as f64))
                .allow_hyphen_values(true),
        )
        .args(size_and_device())
}

/// A command that takes two.
fn morphing(name: &'static str, about: &'static str) -> Command {
    pictured(name, about)
        .arg(picture("TO", "The picture, the movie or the frames at alpha 1"))
        .args(Matte::ALL.map(Matte::id_and_hint).map(|(id, hint)| file(id, hint)))
        .args(model::flags())
}

pub fn command() -> Command {
    let frames =
        |help: &'static str| flag("frames", "N|FIRST-LAST", help).value_parser(frames).allow_hyphen_values(true);
    let animation = [
        frames("Render frames 1 to N or FIRST to LAST, with alpha from 0 to 1").conflicts_with("frame"),
        flag("overshoot", "AMOUNT", "Start this far before FROM and end this far past TO")
            .value_parser(number_in(0.0..=9.0))
            .requires("frames"),
        switch("loop", "Go there and back, so that the frames loop").requires("frames"),
    ];
    let render = morphing("render", "Render a still, numbered frames, a GIF or a movie")
        .args(output_flags())
        .arg(no_sound())
        .args(animation.clone())
        .mut_arg("frames", |arg| arg.conflicts_with("alpha"))
        .arg(switch("with-maps", "Put both ST maps, the motion vectors and the subject's matte into the EXR too"))
        .arg(file("field", "A .hwf field from `halfway solve`, in place of a solve; with #### for each frame's"));
    let bend = pictured("warp", "Bend one picture by its points and curves")
        .args(model::flags())
        .args(output_flags())
        .arg(no_sound())
        .args(animation);
    let solve = morphing("solve", "Write the halfway field").args([
        output("A Middlebury .flo file, or a .hwf for --field; with #### for numbered frames"),
        frames("Solve frames 1 to N, or FIRST to LAST").conflicts_with("frame"),
        range_flag(),
    ]);
    let suggest = morphing("suggest", "Write the automatic match as a dozen pairs of points")
        .arg(output("A points file, for --points"));
    let track = morphing("track", "Make points and shapes follow the footage, both ways from --frame").args([
        output("A .json setup, which may be the one that was read"),
        frames("The shot's frames [default: from 1, as many as there are]"),
        range_flag(),
    ]);
    let bench = morphing("bench", "Time each stage").arg(switch("json", "Print one JSON object"));
    let setup =
        directed("setup", "Write a setup file from flags, points and another setup").arg(output("A .json file"));
    let controlled =
        [render, solve, suggest, track, bench, setup].map(|own| own.args(CONTROLS.iter().map(control_flag)));
    let others = [
        warp::command(bend),
        cut::command(),
        blend::command(),
        chain::command(),
        model::command(),
        check::command(),
        reshape::command(),
        import::command(),
        Command::new("devices").about("List the Vulkan devices, the preferred one first"),
    ];
    Command::new("halfway")
        .about("Morphs one picture into another")
        .version(env!("CARGO_PKG_VERSION"))
        .help_template("{about}\n{usage-heading} {usage}\n\n{all-args}")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(help::arranged(controlled.into_iter().chain(others)))
}

/// For a flag that only other verbs take, which those are.
fn stray_flag(error: &clap::Error) -> Option<String> {
    let stated = error.get(ContextKind::InvalidArg).filter(|_| error.kind() == ErrorKind::UnknownArgument)?.to_string();
    let (long, command) = (stated.strip_prefix("--")?.split('=').next()?, command());
    let takes = |verb: &&Command| verb.get_arguments().any(|flag| flag.get_long() == Some(long) && !flag.is_hide_set());
    let verbs: Vec<&str> = command.get_subcommands().filter(takes).map(Command::get_name).collect();
    let (last, others) = verbs.split_last()?;
    let verbs =
        if others.is_empty() { format!("{last} takes") } else { format!("{} and {last} take", others.join(", ")) };
    Some(format!("unexpected argument '--{long}': only {verbs} it"))
}

/// The error without its usage text.
pub fn one_line(error: &clap::Error) -> String {
    if let Some(text) = stray_flag(error) {
        return text;
    }
    let text = error.render().to_string();
    let lines = text.lines().take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
    lines.flat_map(str::split_whitespace).skip_while(|word| *word == "error:").collect::<Vec<_>>().join(" ")
}
