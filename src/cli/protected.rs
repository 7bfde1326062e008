//! Keeping results away from inputs.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::picture::sequence::Pattern;

/// The files that were read, which no output may replace, and their sequences, which none may join.
#[derive(Default)]
pub struct Protected {
    files: HashSet<PathBuf>,
    sequences: Vec<Pattern>,
}

impl Protected {
    pub fn add(&mut self, path: &Path) {
        match path.canonicalize() {
            Ok(file) => _ = self.files.insert(file),
            Err(_) => self.sequences.extend(Pattern::find(path)),
        }
    }

    pub fn add_sequence(&mut self, pattern: Pattern) {
        self.sequences.push(pattern);
    }

    pub fn check(&self, output: &Path) -> Result<()> {
        if output.canonicalize().is_ok_and(|output| self.files.contains(&output)) {
            return Err(Error::file(output, "this is one of the inputs; choose another name for the output"));
        }
        if self.sequences.iter().any(|sequence| sequence.includes(output)) {
            return Err(Error::file(output, "this would join an input's frames; choose another name for the output"));
        }
        Ok(())
    }
}
