//! Names of numbered frames: `name.####.png`.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

/// In lower case, and empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension().map_or_else(String::new, |extension| extension.to_string_lossy().to_lowercase())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A file name with a run of `#` for the frame's number.
pub struct Pattern {
    path: PathBuf,
    before: String,
    digits: usize,
    after: String,
}

impl Pattern {
    /// The last run of `#` in the file's name counts. Folders may hold `#` as any other letter.
    pub fn find(path: &Path) -> Option<Self> {
        let (head, after) = path.file_name()?.to_str()?.rsplit_once('#')?;
        let before = head.trim_end_matches('#');
        let digits = head.len() - before.len() + 1;
        Some(Self { path: path.to_owned(), before: before.to_owned(), digits, after: after.to_owned() })
    }

    /// The numbers of the files that are there.
    pub fn numbers_on_disk(&self) -> std::io::Result<Vec<i64>> {
        Ok(folder_of(&self.path).read_dir()?.flatten().filter_map(|entry| self.number_in(&entry.file_name())).collect())
    }

    fn number_in(&self, name: &OsStr) -> Option<i64> {
        let number: i32 = name.to_str()?.strip_prefix(&self.before)?.strip_suffix(&self.after)?.parse().ok()?;
        (self.path(number.into()).file_name() == Some(name)).then_some(number.into())
    }

    /// Whether a file at `path` would be one of these frames.
    pub fn includes(&self, path: &Path) -> bool {
        let [own, other] = [&*self.path, path].map(|path| folder_of(path).canonicalize().ok());
        own.is_some() && own == other && path.file_name().and_then(|name| self.number_in(name)).is_some()
    }

    pub fn path(&self, frame: i64) -> PathBuf {
        self.path.with_file_name(format!("{}{frame:0digits$}{}", self.before, self.after, digits = self.digits))
    }
}

/// The path with the frame's number in place of any run of `#`.
pub fn numbered(path: &Path, frame: f64) -> PathBuf {
    Pattern::find(path).map_or_else(|| path.to_owned(), |pattern| pattern.path(frame.round() as i64))
}
