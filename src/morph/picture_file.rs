//! Picture files as cached stages.

use std::hash::{Hash, Hasher};
use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use super::engine::Engine;
use super::stage::{Keyed, Run, Stage};
use crate::error::{Error, Result};
use crate::guide::matte_file::{self, Reading};
use crate::picture::file::{self, Still};
use crate::picture::{Profile, Window};
use crate::progress::Progress;

#[derive(Hash)]
struct StoredFile<'a> {
    path: &'a Path,
    length: u64,
    modified: Option<SystemTime>,
}

impl Stage for StoredFile<'_> {
    type Output = Still;

    fn make(&self, _: Run) -> Result<Still> {
        file::read(self.path)
    }

    fn bytes(still: &Still) -> usize {
        still.picture.packed_bytes().len()
    }
}

impl<'a> StoredFile<'a> {
    fn new(path: &'a Path) -> Result<Self> {
        let metadata = path.metadata().map_err(|error| Error::file(path, error))?;
        Ok(Self { path, length: metadata.len(), modified: metadata.modified().ok() })
    }
}

#[derive(Hash)]
struct StoredVectors<'a>(StoredFile<'a>);

impl Stage for StoredVectors<'_> {
    type Output = Still;

    fn make(&self, _: Run) -> Result<Still> {
        file::read_vectors(self.0.path)
    }

    fn bytes(still: &Still) -> usize {
        StoredFile::bytes(still)
    }
}

struct Adapted<'a> {
    /// The file, the frame in it and how a matte was read, which stand for the still.
    source: (StoredFile<'a>, i64, Option<Reading>),
    still: &'a Still,
    window: Option<Window>,
    profile: Option<&'a Profile>,
}

impl Hash for Adapted<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.source, self.window, self.profile).hash(state);
    }
}

impl Stage for Adapted<'_> {
    /// None if nothing would change.
    type Output = Option<Arc<Still>>;

    fn make(&self, _: Run) -> Result<Self::Output> {
        let windowed = self.window.map(|window| self.still.windowed(self.source.0.path, window)).transpose()?;
        let converted = self.profile.map(|profile| windowed.as_ref().unwrap_or(self.still).converted(profile));
        Ok(converted.transpose()?.flatten().or(windowed).map(Arc::new))
    }

    fn bytes(adapted: &Self::Output) -> usize {
        adapted.as_deref().map_or(0, StoredFile::bytes)
    }
}

struct AsMatte<'a> {
    /// As for [`Adapted`].
    source: (StoredFile<'a>, i64, Reading),
    still: &'a Still,
}

impl Hash for AsMatte<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.source.hash(state);
    }
}

impl Stage for AsMatte<'_> {
    type Output = (Option<Arc<Still>>, Vec<&'static str>);

    fn make(&self, _: Run) -> Result<Self::Output> {
        matte_file::interpret(self.still, self.source.2).map(|own| (own.still.map(Arc::new), own.warnings))
    }

    fn bytes((still, _): &Self::Output) -> usize {
        still.as_deref().map_or(0, StoredFile::bytes)
    }
}

impl Engine {
    /// A `still` that is this frame of a file, as the matte that it means. With what was in doubt.
    pub(crate) fn matte_file(
        &self,
        (path, frame, reading): (&Path, i64, Reading),
        still: Arc<Still>,
    ) -> Result<(Arc<Still>, Vec<&'static str>)> {
        let stage = AsMatte { source: (StoredFile::new(path)?, frame, reading), still: &still };
        let (read, warnings) = (*Keyed::new(stage).get(Run::new(self, Progress::none()))?).clone();
        Ok((read.unwrap_or(still), warnings))
    }

    /// A picture file, read again only when it has changed. With a `profile`, its colours are converted to that.
    pub(crate) fn picture_file(&self, path: &Path, profile: Option<&Profile>) -> Result<Arc<Still>> {
        let stored = Keyed::new(StoredFile::new(path)?).get(Run::new(self, Progress::none()))?;
        self.adapted_picture((path, 1, None), stored, None, profile)
    }

    /// The same for a file of motion vectors, or an ST map.
    pub(crate) fn vector_file(&self, path: &Path) -> Result<Arc<Still>> {
        Keyed::new(StoredVectors(StoredFile::new(path)?)).get(Run::new(self, Progress::none()))
    }

    /// A `still` that is this frame of a file, over another window and in another profile.
    pub(crate) fn adapted_picture(
        &self,
        (path, frame, reading): (&Path, i64, Option<Reading>),
        still: Arc<Still>,
        window: Option<Window>,
        profile: Option<&Profile>,
    ) -> Result<Arc<Still>> {
        let window = window.filter(|window| *window != Window::whole(still.picture.size()));
        let profile = profile.filter(|profile| **profile != still.tags.profile);
        if window.is_none() && profile.is_none() {
            return Ok(still);
        }
        let adapted = Adapted { source: (StoredFile::new(path)?, frame, reading), still: &still, window, profile };
        let adapted = Keyed::new(adapted).get(Run::new(self, Progress::none()))?;
        Ok(Option::clone(&adapted).unwrap_or(still))
    }
}
