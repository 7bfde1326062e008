//! The networks of one engine: each loaded at its first use, and what to say if it cannot be.

use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::SystemTime;

use super::dino::Dino;
use super::disk_cache::{DiskCache, DiskKey};
use super::location;
use super::sam::Sam;
use super::weights::{DINO, ModelFile, Release, SAM, Tensors};
use crate::error::{Error, Result};
use crate::panics::lock;
use crate::settings::{Meaning, Settings, Subject};

/// Tells one state of a file from another, without reading it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stamp {
    path: PathBuf,
    bytes: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    fn of(path: PathBuf) -> Option<Self> {
        let metadata = path.metadata().ok()?;
        Some(Self { path, bytes: metadata.len(), modified: metadata.modified().ok() })
    }

    /// Of the library or the command that this code is in, as it was when first asked for.
    pub fn of_own_code() -> Option<&'static Self> {
        static STAMP: OnceLock<Option<Stamp>> = OnceLock::new();
        STAMP.get_or_init(|| Self::of(location::own_binary()?)).as_ref()
    }
}

/// Sees to it that a model's file is there and passes the given check, or says why not.
type Provider = Box<dyn FnOnce(&dyn Fn() -> Result<()>) -> Result<()> + Send>;

struct ModelState<N> {
    /// The folder to look in first.
    named: Option<PathBuf>,
    /// The file that was last read, and its network or what was wrong with it.
    read: Option<(Stamp, std::result::Result<Arc<N>, String>)>,
    /// A file that has passed its checksum in an earlier run, and that need not be read until the network must run.
    vouched: Option<Stamp>,
    /// Why work has done without the model, and whether a front has shown that.
    warning: Option<String>,
    is_said: bool,
}

pub struct Model<N> {
    release: &'static Release,
    build: fn(Tensors) -> std::result::Result<N, String>,
    /// What happens without it.
    fallback: &'static str,
    pub(super) disk: Arc<DiskCache>,
    state: Mutex<ModelState<N>>,
    /// Held while the file is read, so that it is read once and the state stays free.
    reading: Mutex<()>,
    provider: Mutex<Option<Provider>>,
}

impl<N> Model<N> {
    fn new(
        release: &'static Release,
        build: fn(Tensors) -> std::result::Result<N, String>,
        fallback: &'static str,
        disk: Arc<DiskCache>,
    ) -> Self {
        let state = Mutex::new(ModelState { named: None, read: None, vouched: None, warning: None, is_said: false });
        Self { release, build, fallback, disk, state, reading: Mutex::default(), provider: Mutex::default() }
    }

    fn look_in(&self, folder: &Path) {
        let state = &mut *lock(&self.state);
        (state.named, state.read, state.vouched) = (Some(folder.to_owned()), None, None);
    }

    /// `provider` runs when the network is first needed, which may be never.
    pub fn provide_by(&self, provider: Provider) {
        *lock(&self.provider) = Some(provider);
    }

    /// Of the file that would be used, if there is one.
    pub fn stamp(&self) -> Option<Stamp> {
        let state = lock(&self.state);
        if let Some((stamp, Ok(_))) = &state.read {
            return Some(stamp.clone());
        }
        Stamp::of(self.release.find(state.named.as_deref())?)
    }

    pub(super) fn name_of(&self, inputs: impl Hash) -> DiskKey {
        DiskKey::new((self.release.sha256, inputs))
    }

    fn load(&self) -> Result<Arc<N>> {
        let _only_reader = lock(&self.reading);
        let stamp = self.stamp().ok_or_else(|| {
            Error::Invalid(format!(
                "the model for {} was not found. Run `halfway model` to fetch it, or set {} to its folder",
                self.release.purpose,
                location::VARIABLE
            ))
        })?;
        let known = lock(&self.state).read.clone().filter(|(read, _)| *read == stamp).map(|(_, outcome)| outcome);
        let outcome = known.unwrap_or_else(|| {
            let network = ModelFile::read(self.release, &stamp.path)?.build(self.build)?;
            self.disk.put(self.name_of(&stamp), &Vec::new());
            Ok(Arc::new(network))
        });
        lock(&self.state).read = Some((stamp.clone(), outcome.clone()));
        outcome.map_err(|cause| Error::file(&stamp.path, cause))
    }

    fn check_file(&self) -> Result<()> {
        let stamp = self.stamp();
        let (is_read, is_vouched) = {
            let state = lock(&self.state);
            (state.read.as_ref().map(|read| &read.0) == stamp.as_ref(), state.vouched == stamp)
        };
        match stamp {
            Some(stamp) if !is_read && (is_vouched || self.disk.get(self.name_of(&stamp)).is_some()) => {
                lock(&self.state).vouched = Some(stamp);
                Ok(())
            }
            _ => self.load().map(drop),
        }
    }

    fn check(&self) -> Result<()> {
        let provider = lock(&self.provider).take();
        provider.map_or(Ok(()), |provide| provide(&|| self.check_file()))?;
        self.check_file()
    }

    pub fn network(&self) -> Result<Arc<N>> {
        self.check().and_then(|()| self.load())
    }

    /// Unless it `is_required`, a model that cannot be had is no error. The first cause is noted as a warning.
    pub fn if_there(&self, is_required: bool) -> Result<Option<&Self>> {
        match self.check() {
            Err(cause) if !is_required && !matches!(cause, Error::Aborted) => {
                let warning = &mut lock(&self.state).warning;
                if warning.is_none() {
                    let text = warning.insert(format!("{}: {cause}", self.fallback));
                    log::warn!("{text}");
                }
                Ok(None)
            }
            outcome => outcome.map(|()| Some(self)),
        }
    }

    fn take_warning(&self) -> Option<String> {
        let state = &mut *lock(&self.state);
        state.warning.clone().filter(|_| !std::mem::replace(&mut state.is_said, true))
    }

    /// Why work has done without it, for as long as that holds.
    pub fn standing_warning(&self) -> Option<String> {
        let state = lock(&self.state);
        let is_good = match &state.read {
            Some((_, Ok(_))) => true,
            Some((damaged, Err(_))) => state.vouched.as_ref().is_some_and(|vouched| vouched != damaged),
            None => state.vouched.is_some(),
        };
        state.warning.clone().filter(|_| !is_good)
    }
}

pub struct Models {
    pub dino: Model<Dino>,
    pub sam: Model<Sam>,
}

impl Models {
    pub fn new(disk: DiskCache) -> Self {
        // Before an update can put another file in its place.
        Stamp::of_own_code();
        let disk = Arc::new(disk);
        Self {
            dino: Model::new(
                &DINO,
                Dino::new,
                "matching without meaning, which needs pictures that are alike",
                Arc::clone(&disk),
            ),
            sam: Model::new(&SAM, Sam::new, "morphing the whole picture, with no subject cut out", disk),
        }
    }

    pub fn disk(&self) -> &DiskCache {
        &self.dino.disk
    }

    /// Makes this the first folder to look in, from now on.
    pub fn look_in(&self, folder: &Path) {
        self.dino.look_in(folder);
        self.sam.look_in(folder);
    }

    /// Of the file that a solve with these settings would use, if any.
    pub fn stamp_for(&self, settings: &Settings) -> Option<Stamp> {
        settings.wants_meaning().then(|| self.dino.stamp()).flatten()
    }

    /// The network that a solve with these settings uses, if any. Only `meaning` at `on` fails without it.
    pub fn dino_for(&self, settings: &Settings) -> Result<Option<&Model<Dino>>> {
        if settings.wants_meaning() { self.dino.if_there(settings.meaning == Meaning::On) } else { Ok(None) }
    }

    /// A warning that a front has yet to show.
    pub fn take_warning(&self) -> Option<String> {
        self.dino.take_warning().or_else(|| self.sam.take_warning())
    }

    /// The same, shown or not, for as long as it holds for these settings.
    pub fn standing_warning(&self, settings: &Settings) -> Option<String> {
        let of_sam = || self.sam.standing_warning().filter(|_| settings.subject == Subject::Auto);
        self.dino.standing_warning().or_else(of_sam).filter(|_| settings.wants_meaning())
    }
}
