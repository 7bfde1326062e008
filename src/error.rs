//! The one error type of the library.

use std::path::{Path, PathBuf};

use crate::gpu::GpuError;

/// Why a morph could not be made. Its text is one line, meant for the artist.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A picture, guide or setting is not usable.
    #[error("{0}")]
    Invalid(String),
    /// A file could not be read or written.
    #[error("{}: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What was wrong with it.
        cause: String,
    },
    /// The Vulkan device failed.
    #[error(transparent)]
    Gpu(#[from] GpuError),
    /// The caller's [`Progress`](crate::Progress) asked to stop.
    #[error("stopped before the end")]
    Aborted,
}

/// A result with the library's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn file(path: &Path, cause: impl ToString) -> Self {
        // Decoders' messages can span lines.
        let cause = cause.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
        Self::File { path: path.to_owned(), cause }
    }
}
