//! `halfway model`, and seeing to the models for any command that needs them.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Command, value_parser};

use super::arguments::{flag, switch};
use super::{download, interrupt, report};
use crate::error::{Error, Result};
use crate::network::weights::{DINO, FILE_NAME, ModelFile, Release, SAM};
use crate::network::{Models, location};
use crate::picture::PendingFile;
use crate::settings::Settings;

fn folder_flag(help: &'static str) -> Arg {
    flag("model", "DIR", help).value_parser(value_parser!(PathBuf))
}

/// The flags of a command that matches pictures.
pub fn flags() -> [Arg; 2] {
    [
        folder_flag("The folder with the models [default: see `halfway model`]"),
        switch("require-model", "Take --meaning auto as on, so that every machine of a farm matches alike"),
    ]
}

pub fn command() -> Command {
    Command::new("model")
        .about("Fetch both models, and say where the first is")
        .arg(folder_flag("Put them in this folder [default: where they are found, or else the user's cache]"))
        .arg(switch(
            "subject",
            "Only the model for cutting out subjects: say where it is, and fail if it cannot be had",
        ))
}

fn store(path: &Path, weights: impl FnOnce() -> Result<ModelFile>) -> Result<()> {
    let folder = path.parent().unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder).map_err(|error| Error::file(folder, error))?;
    // A folder that takes no file should fail before the download, not after it.
    interrupt::deferred(|| PendingFile::new(path).map(drop))?;
    let weights = weights()?;
    interrupt::deferred(|| PendingFile::write_with(path, |file| file.write_all(weights.bytes())))
}

fn download_to(release: &Release, path: Option<PathBuf>) -> Result<PathBuf> {
    let fetch = || {
        let address = download::address(release)?;
        let path = path.ok_or(Error::Invalid("there is no cache folder".to_owned()))?;
        store(&path, || {
            let megabytes = release.bytes / 1_000_000;
            report::complain(format_args!("fetching the model, {megabytes} MB, into {}", path.display()));
            report::with_bar("Fetching", |progress| download::weights(release, &address, progress))
        })?;
        Ok(path)
    };
    fetch().map_err(|cause: Error| {
        Error::Invalid(format!(
            "the model for {} could not be fetched ({cause}). Run `halfway model --model DIR` on a machine that is \
             online, and name that folder with --model or {}",
            release.purpose,
            location::VARIABLE
        ))
    })
}

/// The file that is found, if `check` passes it, or else a new one in the user's cache. Only one that is damaged in a
/// cache is fetched again: anywhere else it is somebody's to look into.
fn found_or_fetched(release: &Release, named: Option<&Path>, check: impl Fn(&Path) -> Result<()>) -> Result<PathBuf> {
    // A folder that was filled for an earlier release has only the first model, and nothing is amiss with that.
    for folder in [named.map(Path::to_owned), location::from_variable()].into_iter().flatten() {
        if DINO.within(&folder).is_some() || *release != DINO {
            break;
        }
        report::warn(format_args!("{}: there is no {FILE_NAME} in it", folder.display()));
    }
    if let Some(path) = release.find(named) {
        match check(&path) {
            Ok(()) => return Ok(path),
            Err(error)
                if ![release.in_cache(), release.in_hubs_cache()].contains(&Some(path.clone()))
                    || download::address(release).is_err() =>
            {
                return Err(error);
            }
            Err(_) => report::warn(format_args!("{}: the model is damaged, and is fetched again", path.display())),
        }
    }
    let path = download_to(release, release.in_cache())?;
    check(&path).map(|()| path)
}

fn read(release: &Release, path: &Path) -> Result<ModelFile> {
    ModelFile::read(release, path).map_err(|cause| Error::file(path, cause))
}

/// Leaves a whole model in `folder`, from this machine if it has one.
fn fill(release: &Release, folder: &Path) -> Result<PathBuf> {
    if let Some(path) = release.within(folder) {
        return read(release, &path).map(|_| path);
    }
    let path = release.place_in(folder);
    match release.find(None).map(|own| read(release, &own)) {
        Some(Ok(weights)) => store(&path, || Ok(weights)).map(|()| path),
        unusable => {
            unusable.and_then(Result::err).into_iter().for_each(report::warn);
            download_to(release, Some(path))
        }
    }
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let see_to = |release: &Release| match matches.get_one::<PathBuf>("model") {
        Some(folder) => fill(release, folder),
        None => found_or_fetched(release, None, |path| read(release, path).map(drop)),
    };
    let is_for_subject = matches.get_flag("subject");
    let path = see_to(if is_for_subject { &SAM } else { &DINO })?;
    // Scripts take the one path that is printed, and work without the second model.
    if !is_for_subject && let Err(cause) = see_to(&SAM) {
        report::warn(cause);
    }
    report::print(&format!("{}\n", path.display()))
}

/// Has each model fetched, if need be, when it is first used. The match is sure to use the first, so that is now.
pub fn provide(models: &Models, matches: &ArgMatches, settings: Option<&Settings>) -> Result<()> {
    let named = matches.try_get_one::<PathBuf>("model").ok().flatten();
    named.into_iter().for_each(|folder| models.look_in(folder));
    let provider = |release: &'static Release| {
        let named = named.cloned();
        Box::new(move |check: &dyn Fn() -> Result<()>| {
            found_or_fetched(release, named.as_deref(), |_| check()).map(drop)
        })
    };
    models.dino.provide_by(provider(&DINO));
    models.sam.provide_by(provider(&SAM));
    settings.map(|settings| models.dino_for(settings)).transpose()?;
    models.take_warning().into_iter().for_each(report::warn);
    Ok(())
}
