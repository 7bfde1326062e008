//! The network of one engine: loaded at its first use, and what to say if it cannot be.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use super::location;
use super::network::Network;
use super::weights::Weights;
use crate::error::{Error, Result};
use crate::panics::lock;
use crate::settings::{Meaning, Settings};

/// Tells one state of the model's file from another, without reading it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stamp {
    path: PathBuf,
    bytes: u64,
    modified: Option<SystemTime>,
}

#[derive(Default)]
struct State {
    /// The folder to look in first.
    named: Option<PathBuf>,
    /// The file that was last read, and its network or what was wrong with it.
    read: Option<(Stamp, std::result::Result<Arc<Network>, String>)>,
    /// Why a match has done without the model, and whether a front has shown that.
    warning: Option<String>,
    is_said: bool,
}

impl State {
    fn stamp(&self) -> Option<Stamp> {
        if let Some((stamp, Ok(_))) = &self.read {
            return Some(stamp.clone());
        }
        let path = location::find(self.named.as_deref())?;
        let metadata = path.metadata().ok()?;
        Some(Stamp { path, bytes: metadata.len(), modified: metadata.modified().ok() })
    }
}

#[derive(Default)]
pub struct Model {
    state: Mutex<State>,
    /// Held while the file is read, so that it is read once and the state stays free.
    reading: Mutex<()>,
}

fn missing() -> Error {
    Error::Invalid(format!(
        "the model for matching by meaning was not found. Run `halfway model` to fetch it, or set {} to its folder",
        location::VARIABLE
    ))
}

impl Model {
    /// Makes this the first folder to look in, from now on.
    pub fn look_in(&self, folder: &Path) {
        let state = &mut *lock(&self.state);
        (state.named, state.read) = (Some(folder.to_owned()), None);
    }

    /// Of the file that a solve with these settings would use, if any.
    pub fn stamp_for(&self, settings: &Settings) -> Option<Stamp> {
        settings.wants_meaning().then(|| lock(&self.state).stamp()).flatten()
    }

    pub fn network(&self) -> Result<Arc<Network>> {
        let _only_reader = lock(&self.reading);
        let (stamp, known) = {
            let state = lock(&self.state);
            let stamp = state.stamp().ok_or_else(missing)?;
            let known = state.read.as_ref().filter(|(read, _)| *read == stamp).map(|(_, outcome)| outcome.clone());
            (stamp, known)
        };
        let outcome =
            known.unwrap_or_else(|| Weights::read(&stamp.path).and_then(|own| Network::new(&own)).map(Arc::new));
        lock(&self.state).read = Some((stamp.clone(), outcome.clone()));
        outcome.map_err(|cause| Error::file(&stamp.path, cause))
    }

    /// The network, if these settings use it. Only `on` fails without it.
    pub fn network_for(&self, settings: &Settings) -> Result<Option<Arc<Network>>> {
        if !settings.wants_meaning() {
            return Ok(None);
        }
        self.network().map(Some).or_else(|error| self.do_without(settings, error).map(|()| None))
    }

    /// Fails if the settings insist on the model, and otherwise notes the first such `cause` as a warning.
    pub fn do_without(&self, settings: &Settings, cause: Error) -> Result<()> {
        if settings.meaning == Meaning::On {
            return Err(cause);
        }
        let state = &mut *lock(&self.state);
        if state.warning.is_none() {
            let warning = format!("matching without meaning, which needs pictures that are alike: {cause}");
            log::warn!("{warning}");
            state.warning = Some(warning);
        }
        Ok(())
    }

    /// The warning that a front has yet to show.
    pub fn take_warning(&self) -> Option<String> {
        let state = &mut *lock(&self.state);
        state.warning.clone().filter(|_| !std::mem::replace(&mut state.is_said, true))
    }

    /// The same, shown or not, for as long as it holds for these settings.
    pub fn standing_warning(&self, settings: &Settings) -> Option<String> {
        let state = lock(&self.state);
        state.warning.clone().filter(|_| settings.wants_meaning() && !matches!(state.read, Some((_, Ok(_)))))
    }
}
