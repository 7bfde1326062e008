//! Saving the match as frames render, and loading it in place of a solve.

use std::path::PathBuf;

use super::names::{MATCH_FILE, SAVED_MATCH};
use super::parameters::Parameters;
use crate::error::{Error, Result};
use crate::picture::sequence;

/// Saving happens in a render, since some hosts give no pictures outside one.
#[derive(Clone, Default)]
pub struct SavedMatch {
    pub is_saved: bool,
    pub is_loaded: bool,
    file: Option<PathBuf>,
}

impl SavedMatch {
    pub const OPTIONS: [&str; 3] = ["Not used", "Solve and save", "Load"];

    pub(super) fn file_in_use(&self, frame: f64) -> Option<PathBuf> {
        self.file_at(frame).ok().filter(|_| self.is_saved || self.is_loaded)
    }

    pub fn file_at(&self, frame: f64) -> Result<PathBuf> {
        let path = self.file.as_ref().map(|path| sequence::numbered(path, frame));
        path.ok_or_else(|| Error::Invalid("choose a Match File, or set Saved Match to Not used".to_owned()))
    }
}

impl Parameters<'_> {
    pub fn saved_match(self, time: f64) -> SavedMatch {
        let option = self.chosen(SAVED_MATCH, time);
        SavedMatch { is_saved: option == 1, is_loaded: option == 2, file: self.path(MATCH_FILE, time) }
    }
}
