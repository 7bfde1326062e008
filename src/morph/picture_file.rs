//! Picture files as cached stages.

use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use super::engine::Engine;
use super::stage::{Keyed, Run, Stage};
use crate::error::{Error, Result};
use crate::picture::Profile;
use crate::picture::file::{self, Still};
use crate::progress::Progress;

#[derive(Hash)]
struct Stored<'a> {
    path: &'a Path,
    length: u64,
    modified: Option<SystemTime>,
}

impl Stage for Stored<'_> {
    type Output = Still;

    fn make(&self, _: Run) -> Result<Still> {
        file::read(self.path)
    }

    fn bytes(still: &Still) -> usize {
        still.picture.packed_bytes().len()
    }
}

#[derive(Hash)]
struct Converted<'a> {
    file: Keyed<Stored<'a>>,
    profile: &'a Profile,
}

impl Stage for Converted<'_> {
    /// None if the conversion would change nothing.
    type Output = Option<Arc<Still>>;

    fn make(&self, run: Run) -> Result<Self::Output> {
        Ok(self.file.get(run)?.converted(self.profile)?.map(Arc::new))
    }

    fn bytes(converted: &Self::Output) -> usize {
        converted.as_deref().map_or(0, Stored::bytes)
    }
}

impl Engine {
    /// A picture file, read again only when it has changed. With a `profile`, its colours are converted to that.
    pub(crate) fn picture_file(&self, path: &Path, profile: Option<&Profile>) -> Result<Arc<Still>> {
        let (metadata, run) =
            (path.metadata().map_err(|error| Error::file(path, error))?, Run::new(self, Progress::none()));
        let file = Keyed::new(Stored { path, length: metadata.len(), modified: metadata.modified().ok() });
        let stored = file.get(run)?;
        let Some(profile) = profile.filter(|profile| **profile != stored.tags.profile) else { return Ok(stored) };
        Ok(Option::clone(&*Keyed::new(Converted { file, profile }).get(run)?).unwrap_or(stored))
    }
}
