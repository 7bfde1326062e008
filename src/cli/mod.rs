//! The `halfway` command. It is not part of the library's interface.

mod arguments;
mod bench;
mod blend;
mod chain;
mod check;
mod clip;
mod clips;
mod commands;
mod cut;
mod download;
mod framing;
mod gif;
mod guides;
mod help;
mod import;
mod inputs;
mod interrupt;
mod list;
mod model;
mod movie;
mod output;
mod pipeline_cache;
mod protected;
mod render;
mod report;
mod reshape;
mod scene;
mod solve;
mod suggest;
mod timeline;
mod track;
mod warp;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ArgMatches;
use clap::error::ErrorKind;

use self::inputs::Inputs;
use self::pipeline_cache::PipelineCache;
use crate::error::Result;
use crate::morph::Engine;
use crate::settings::Meaning;
use crate::setup::Setup;

/// Runs the command with the process's arguments.
pub fn main() -> ExitCode {
    interrupt::survive_size_limit();
    let matches = match commands::command().try_get_matches() {
        Ok(matches) => matches,
        Err(error) if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
            error.exit()
        }
        Err(error) => {
            report::complain(commands::one_line(&error));
            return ExitCode::from(2);
        }
    };
    match run(&matches) {
        Ok(()) => {
            report::success();
            ExitCode::SUCCESS
        }
        Err(error) => {
            report::complain(error);
            ExitCode::FAILURE
        }
    }
}

fn run(matches: &ArgMatches) -> Result<()> {
    if let Some((name, matches)) = matches.subcommand()
        && let Some(verb) = commands::command().find_subcommand(name)
    {
        output::check_places(verb, matches)?;
    }
    let (verb, matches) = match matches.subcommand() {
        Some(("import", matches)) => return import::run(matches),
        Some(("setup", matches)) => return write_setup(matches),
        Some(("model", matches)) => return model::run(matches),
        Some(("blend", matches)) => return blend::run(matches),
        Some(("chain", matches)) => return chain::run(matches),
        Some(("cut", matches)) => return cut::run(matches),
        Some(("check", matches)) => return with_engine(matches, |engine| check::run(&engine.gpu)),
        Some(("reshape", matches)) => return reshape::run(matches),
        Some(("devices", _)) | None => return report::devices(),
        Some(morphing) => morphing,
    };
    with_engine(matches, |engine| {
        if verb == "bench" {
            engine.models.disk().switch_off();
        }
        let inputs = Inputs::read(engine, matches)?;
        let is_matched = verb == "suggest" || verb != "track" && inputs.needs_solve();
        // Flat artwork needs no model, so none is fetched before the pictures have been looked at.
        let settings = &inputs.setup.settings;
        let may_need_none =
            settings.meaning == Meaning::Auto && (settings.may_choose_subject() || settings.insists_on_subject());
        model::provide(&engine.models, matches, (is_matched && !may_need_none).then_some(settings))?;
        match verb {
            "render" | "warp" => render::run(&inputs, matches),
            "solve" => interrupt::deferred(|| solve::run(inputs, matches)),
            "suggest" => interrupt::deferred(|| suggest::run(&inputs, matches)),
            "track" => interrupt::deferred(|| track::run(&inputs, matches)),
            _ => bench::run(&inputs, matches),
        }
    })
}

fn with_engine(matches: &ArgMatches, work: impl FnOnce(&Engine) -> Result<()>) -> Result<()> {
    let engine = Engine::open(matches.get_one::<String>("device").map(String::as_str))?;
    let cache = PipelineCache::restore(&engine);
    work(&engine)?;
    engine.models.take_warning().into_iter().for_each(report::warn);
    interrupt::deferred(|| cache.save());
    Ok(())
}

fn write_setup(matches: &ArgMatches) -> Result<()> {
    let path: &PathBuf = arguments::required(matches, "output");
    Setup::check_name(path)?;
    let mut setup = guides::read_setup(matches)?;
    guides::add_points(&mut setup, matches, None)?;
    interrupt::deferred(|| setup.write(path))
}
