//! Writing a file so that it appears whole or not at all.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// A hidden file beside its destination. It takes the destination's name on `finish`, and vanishes if dropped.
pub struct PendingFile {
    temporary: NamedTempFile,
    destination: PathBuf,
}

impl PendingFile {
    pub fn new(destination: &Path) -> Result<Self> {
        let folder = destination.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(Error::file(destination, format!("the folder {} does not exist", folder.display())));
        }
        if destination.is_dir() {
            return Err(Error::file(destination, "this is a folder, not a file"));
        }
        // Opened by hand, since a temporary file's own permissions would hide the result from other users.
        let temporary = tempfile::Builder::new()
            .prefix(".halfway-")
            .suffix(".part")
            .make_in(folder, |path| File::create_new(path))
            .map_err(|error| Error::file(destination, error.kind()))?;
        Ok(Self { temporary, destination: destination.to_owned() })
    }

    pub fn file(&self) -> &File {
        self.temporary.as_file()
    }

    /// The hidden file, for another program to write.
    pub fn path(&self) -> &Path {
        self.temporary.path()
    }

    pub fn finish(self) -> Result<()> {
        // A full disk may show only here.
        self.file().sync_all().map_err(|error| Error::file(&self.destination, error))?;
        self.temporary.persist(&self.destination).map_err(|failure| Error::file(&self.destination, failure.error))?;
        Ok(())
    }

    pub fn write_with<E: ToString>(
        destination: &Path,
        write: impl FnOnce(&mut BufWriter<&File>) -> std::result::Result<(), E>,
    ) -> Result<()> {
        let pending = Self::new(destination)?;
        let mut writer = BufWriter::new(pending.file());
        write(&mut writer).map_err(|error| Error::file(destination, error))?;
        writer.flush().map_err(|error| Error::file(destination, error))?;
        drop(writer);
        pending.finish()
    }
}
