//! `halfway model`, and seeing to the model before any command that needs it.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Command, value_parser};

use super::arguments::{flag, switch};
use super::{download, interrupt, report};
use crate::error::{Error, Result};
use crate::meaning::weights::{FILE_BYTES, FILE_NAME, Weights};
use crate::meaning::{Model, location};
use crate::picture::PendingFile;
use crate::settings::Settings;

fn folder_flag(help: &'static str) -> Arg {
    flag("model", "DIR", help).value_parser(value_parser!(PathBuf))
}

/// The flags of a command that matches pictures.
pub fn flags() -> [Arg; 2] {
    [
        folder_flag("The folder with the model for matching by meaning [default: see `halfway model`]"),
        switch("require-model", "Take --meaning auto as on, so that every machine of a farm matches alike"),
    ]
}

pub fn command() -> Command {
    Command::new("model")
        .about("Fetch the model for matching by meaning, and say where it is")
        .arg(folder_flag("Put it in this folder [default: where it is found, or else the user's cache]"))
}

fn store(path: &Path, weights: impl FnOnce() -> Result<Weights>) -> Result<()> {
    let folder = path.parent().unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder).map_err(|error| Error::file(folder, error))?;
    // A folder that takes no file should fail before the download, not after it.
    interrupt::deferred(|| PendingFile::new(path).map(drop))?;
    let weights = weights()?;
    interrupt::deferred(|| PendingFile::write_with(path, |file| file.write_all(weights.bytes())))
}

fn download_to(path: Option<PathBuf>) -> Result<PathBuf> {
    let fetch = || {
        let (address, path) =
            (download::address()?, path.ok_or(Error::Invalid("there is no cache folder".to_owned()))?);
        store(&path, || {
            report::complain(format_args!(
                "fetching the model, {} MB, into {}",
                FILE_BYTES / 1_000_000,
                path.display()
            ));
            report::with_bar("Fetching", |progress| download::weights(&address, progress))
        })?;
        Ok(path)
    };
    fetch().map_err(|cause: Error| {
        Error::Invalid(format!(
            "the model for matching by meaning could not be fetched ({cause}). Run `halfway model --model DIR` on a \
             machine that is online, and name that folder with --model or {}",
            location::VARIABLE
        ))
    })
}

/// The file that is found, if `check` passes it, or else a new one in the user's cache. Only there is a damaged file
/// replaced: anywhere else it is somebody's to look into.
fn found_or_fetched(named: Option<&Path>, check: impl Fn(&Path) -> Result<()>) -> Result<PathBuf> {
    for folder in [named.map(Path::to_owned), location::from_variable()].into_iter().flatten() {
        if location::within(&folder).is_some() {
            break;
        }
        report::warn(format_args!("{}: there is no {FILE_NAME} in it", folder.display()));
    }
    if let Some(path) = location::find(named) {
        match check(&path) {
            Ok(()) => return Ok(path),
            Err(error) if location::in_cache() != Some(path.clone()) || download::address().is_err() => {
                return Err(error);
            }
            Err(_) => report::warn(format_args!("{}: the model is damaged, and is fetched again", path.display())),
        }
    }
    let path = download_to(location::in_cache())?;
    check(&path).map(|()| path)
}

fn read(path: &Path) -> Result<Weights> {
    Weights::read(path).map_err(|cause| Error::file(path, cause))
}

/// Leaves a whole model in `folder`, from this machine if it has one.
fn fill(folder: &Path) -> Result<PathBuf> {
    if let Some(path) = location::within(folder) {
        return read(&path).map(|_| path);
    }
    let path = folder.join(FILE_NAME);
    match location::find(None).map(|own| read(&own)) {
        Some(Ok(weights)) => store(&path, || Ok(weights)).map(|()| path),
        unusable => {
            unusable.and_then(Result::err).into_iter().for_each(report::warn);
            download_to(Some(path))
        }
    }
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let path = match matches.get_one::<PathBuf>("model") {
        Some(folder) => fill(folder)?,
        None => found_or_fetched(None, |path| read(path).map(drop))?,
    };
    report::print(&format!("{}\n", path.display()))
}

/// Loads the model if these settings use it, after fetching it if need be. Without it, `auto` warns and `on` fails.
pub fn provide(model: &Model, matches: &ArgMatches, settings: &Settings) -> Result<()> {
    if !settings.wants_meaning() {
        return Ok(());
    }
    let named = matches.get_one::<PathBuf>("model").map(PathBuf::as_path);
    named.into_iter().for_each(|folder| model.look_in(folder));
    if let Err(cause) = found_or_fetched(named, |_| model.network().map(drop)) {
        model.do_without(settings, cause)?;
    }
    model.take_warning().into_iter().for_each(report::warn);
    Ok(())
}
