//! Names of numbered frames: `name.####.png`, `name.%04d.png`, `name.$F4.png` and `name.@@@@.png`.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

/// Every whole number up to this is also a float.
pub const LARGEST_NUMBER: i64 = 999_999_999_999_999;

/// In lower case, and empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension().map_or_else(String::new, |extension| extension.to_string_lossy().to_lowercase())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A count of one or two digits, which may be absent, and the text after it.
fn split_count(text: &str) -> Option<(usize, &str)> {
    let (count, rest) = text.split_at(text.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(text.len()));
    (count.trim_start_matches('0').len() <= 2).then(|| (count.parse().unwrap_or(1), rest))
}

/// The digits that a mark between these two texts asks for, and the text after it. A mark that runs on into a word
/// is part of a name: `logo@2x`, `50%done`, `my%20dog`.
fn mark_at<'a>(before: &str, rest: &'a str) -> Option<(usize, &'a str)> {
    let ends_word = |after: &str| !after.starts_with(char::is_alphanumeric);
    if let Some(rest) = rest.strip_prefix('%') {
        let (digits, after) = split_count(rest)?;
        after
            .strip_prefix('d')
            .filter(|after| rest.starts_with('0') || (digits < 10 && ends_word(after)))
            .map(|after| (digits, after))
    } else if let Some(rest) = rest.strip_prefix("${F") {
        split_count(rest).and_then(|(digits, after)| Some((digits, after.strip_prefix('}')?)))
    } else if let Some(rest) = rest.strip_prefix("$F") {
        split_count(rest).filter(|(_, after)| ends_word(after))
    } else {
        let after = rest.trim_start_matches('@');
        let digits = rest.len() - after.len();
        let stands_alone = digits > 1 || !before.ends_with(char::is_alphanumeric);
        (digits > 0 && !before.ends_with('@') && stands_alone && ends_word(after)).then_some((digits, after))
    }
}

/// A file name with a mark for the frame's number.
#[derive(Clone)]
pub struct Pattern {
    path: PathBuf,
    before: String,
    digits: usize,
    after: String,
    /// Whether a minus sign takes a digit's place, as in `printf`.
    counts_sign: bool,
}

impl Pattern {
    /// The last run of `#` in the file's name counts, or else its last other mark, unless a file has that very name.
    /// Folders may hold marks as any other letter.
    pub fn find(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        let (before, (digits, after)) = match name.rsplit_once('#') {
            Some((head, after)) => {
                let before = head.trim_end_matches('#');
                (before, (head.len() - before.len() + 1, after))
            }
            None => {
                let mut splits = name.char_indices().rev().map(|(index, _)| name.split_at(index));
                splits.find_map(|(before, rest)| Some((before, mark_at(before, rest)?))).filter(|_| !path.exists())?
            }
        };
        Some(Self { path: path.to_owned(), before: before.into(), digits, after: after.into(), counts_sign: true })
    }

    /// The numbers of the files that are there, rising. If none has as many digits as the mark, the pattern takes on
    /// the padding that most have, since one `#` or `%d` often stands for any.
    pub fn find_files(&mut self) -> std::io::Result<Vec<i64>> {
        let names: Vec<_> = folder_of(&self.path).read_dir()?.flatten().map(|entry| entry.file_name()).collect();
        let numbers = |pattern: &Self| names.iter().filter_map(|name| pattern.number_in(name)).collect::<Vec<i64>>();
        let padded = |digits: usize| [false, true].map(|counts_sign| Self { digits, counts_sign, ..self.clone() });
        let mut paddings = Vec::from(padded(self.digits));
        if paddings.iter().all(|own| numbers(own).is_empty()) {
            let widths = names.iter().filter_map(|name| self.text_in(name)).map(str::len);
            paddings = widths.collect::<BTreeSet<usize>>().into_iter().flat_map(padded).collect();
        }
        if let Some(best) = paddings.into_iter().max_by_key(|own| numbers(own).len()) {
            *self = best;
        }
        let mut found = numbers(self);
        found.sort_unstable();
        Ok(found)
    }

    fn text_in<'a>(&self, name: &'a OsStr) -> Option<&'a str> {
        name.to_str()?.strip_prefix(&self.before)?.strip_suffix(&self.after)
    }

    fn number_in(&self, name: &OsStr) -> Option<i64> {
        let text = self.text_in(name)?;
        text.parse()
            .ok()
            .filter(|number: &i64| number.unsigned_abs() <= LARGEST_NUMBER as u64 && self.text(*number) == text)
    }

    fn text(&self, number: i64) -> String {
        format!("{number:0digits$}", digits = self.digits + usize::from(number < 0 && !self.counts_sign))
    }

    /// Whether a file at `path` would be one of these frames.
    pub fn includes(&self, path: &Path) -> bool {
        let [own, other] = [&*self.path, path].map(|path| folder_of(path).canonicalize().ok());
        own.is_some() && own == other && path.file_name().and_then(|name| self.number_in(name)).is_some()
    }

    pub fn path(&self, frame: i64) -> PathBuf {
        self.path.with_file_name(format!("{}{}{}", self.before, self.text(frame), self.after))
    }
}

/// The path with the frame's number in place of any mark.
pub fn numbered(path: &Path, frame: f64) -> PathBuf {
    Pattern::find(path).map_or_else(|| path.to_owned(), |pattern| pattern.path(frame.round() as i64))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::reference::seeded;

    #[test]
    fn each_mark_becomes_the_number_and_other_names_stay() {
        for (name, expected) in [
            ("a.####.png", "a.0012.png"),
            ("a.%04d.png", "a.0012.png"),
            ("a%010dL.png", "a0000000012L.png"),
            ("a_%d.png", "a_12.png"),
            ("a%5d.png", "a00012.png"),
            ("a.$F4.png", "a.0012.png"),
            ("a.${F3}b.png", "a.012b.png"),
            ("a$F.png", "a12.png"),
            ("a@@@@.png", "a0012.png"),
            ("a@2x.@.png", "a@2x.12.png"),
            ("a%d.##.png", "a%d.12.png"),
        ] {
            assert_eq!(numbered(Path::new(name), 12.0), Path::new(expected));
        }
        for name in ["logo@2x.png", "me@.png", "a@b.c.png", "50%done.png", "my%20d.png", "$FPS.png", "%04d/a.png"] {
            assert!(Pattern::find(Path::new(name)).is_none(), "{name}");
        }
        assert_eq!(numbered(Path::new("a.%04d.png"), -3.0), Path::new("a.-003.png"));
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn any_name_is_plain_or_reads_its_own_numbers_back(name in "[#%@$Fd{}0-9a.é_-]{1,12}", number in -99_999_i64..99_999) {
            if let Some(pattern) = Pattern::find(Path::new(&name)) {
                prop_assert_eq!(pattern.number_in(pattern.path(number).as_os_str()), Some(number));
            }
        }
    }
}
