//! The files of a folder of examples, found by the names that a spreadsheet gives them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result};
use crate::picture::sequence::extension;

/// Of several files with one name, that with the earliest extension is taken.
pub const LANDMARKS: [&str; 5] = ["tem", "pts", "json", "csv", "txt"];
const PICTURES: [&str; 10] = ["png", "jpg", "jpeg", "tif", "tiff", "exr", "webp", "dpx", "bmp", "tga"];

/// A name without the extension of a picture or of landmarks, or both, as in `ada.jpg.txt`.
fn stem(name: &str) -> &str {
    let is_known = |end: &str| LANDMARKS.iter().chain(&PICTURES).any(|known| known.eq_ignore_ascii_case(end));
    name.rsplit_once('.').filter(|(_, end)| is_known(end)).map_or(name, |(rest, _)| stem(rest))
}

/// What is left of a name when a spreadsheet has dropped its leading zeros, or a system has changed its case or accents.
fn loosely(name: &str) -> String {
    name.parse::<u64>().map_or_else(|_| name.nfkc().collect::<String>().to_lowercase(), |number| number.to_string())
}

/// The same, after an old encoding has lost its accented letters.
fn in_ascii(name: &str) -> String {
    loosely(name).replace(|letter: char| !letter.is_ascii(), "?")
}

pub struct Files<'a> {
    pub name: &'a str,
    pub picture: Option<PathBuf>,
    pub landmarks: Option<PathBuf>,
}

pub struct Folder(BTreeMap<String, Vec<PathBuf>>);

impl Folder {
    pub fn read(folder: &Path) -> Result<Self> {
        let mut files: BTreeMap<String, Vec<PathBuf>> = BTreeMap::new();
        for entry in folder.read_dir().map_err(|error| Error::file(folder, error))? {
            let entry = entry.map_err(|error| Error::file(folder, error))?;
            let name = entry.file_name().to_string_lossy().into_owned();
            if stem(&name) != name {
                files.entry(stem(&name).to_owned()).or_default().push(entry.path());
            }
        }
        files.values_mut().for_each(|paths| paths.sort());
        Ok(Self(files))
    }

    /// The name may have an extension, and folders before it. A loose match counts only if it is the only one.
    pub fn find(&self, name: &str) -> Option<Files<'_>> {
        let wanted = stem(name.rsplit(['/', '\\']).next().unwrap_or(name));
        let only = |key: fn(&str) -> String| {
            let wanted = key(wanted);
            let mut found = self.0.iter().filter(|(own, _)| key(own) == wanted);
            found.next().filter(|_| found.next().is_none())
        };
        let is_garbled = wanted.contains(char::REPLACEMENT_CHARACTER);
        let loose = || only(if is_garbled { in_ascii } else { loosely });
        let (name, paths) = self.0.get_key_value(wanted).or_else(loose)?;
        let first =
            |kinds: &[&str]| kinds.iter().find_map(|kind| paths.iter().find(|path| extension(path) == *kind)).cloned();
        Some(Files { name, picture: first(&PICTURES), landmarks: first(&LANDMARKS) })
    }
}
