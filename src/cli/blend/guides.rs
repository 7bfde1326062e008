//! Each picture's landmarks and mask.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches};

use crate::cli::clip::Clip;
use crate::cli::list::{self, ListedPicture};
use crate::cli::protected::Protected;
use crate::cli::{arguments, report};
use crate::error::{Error, Result};
use crate::picture::sequence::Pattern;

pub fn flags() -> [Arg; 2] {
    let files = |id, help| arguments::file(id, help).num_args(1..).action(ArgAction::Append);
    [
        files("landmarks", "A file of the same features for each picture, with - for one that has none"),
        files("masks", "For each picture or for all, white where it stays out of the match, with - for none"),
    ]
}

/// One file, or one for each of the picture's frames under that frame's own number.
pub enum LandmarkFiles {
    File(PathBuf),
    Numbered(Pattern),
}

impl LandmarkFiles {
    fn find(path: &Path) -> Result<Self> {
        let Some(mut pattern) = Pattern::find(path).filter(|_| !path.exists()) else {
            return Ok(Self::File(path.to_owned()));
        };
        pattern.find_files().map_err(|error| Error::file(path, error))?;
        Ok(Self::Numbered(pattern))
    }

    pub fn path(&self, member: &ListedPicture, frame: f64) -> Result<PathBuf> {
        let (clip, frame) = member.at(frame);
        match self {
            Self::File(path) => Ok(path.clone()),
            Self::Numbered(pattern) => Ok(pattern.path(clip.number(frame)?)),
        }
    }
}

pub struct GuideFiles {
    pub landmarks: Option<LandmarkFiles>,
    pub mask: Option<Clip>,
}

/// The flag's file for each of `count` pictures. One that `is_for_all` may be given alone.
fn for_each<'a>(
    matches: &'a ArgMatches,
    flag: &str,
    count: usize,
    is_for_all: impl Fn(&Path) -> bool,
) -> Result<Vec<Option<&'a PathBuf>>> {
    let paths = match &list::paths(matches, flag)[..] {
        [] => return Ok(vec![None; count]),
        [only] if is_for_all(only) => vec![*only; count],
        paths if paths.len() == count => paths.to_vec(),
        paths => {
            let given = paths.len();
            return Err(Error::Invalid(format!(
                "--{flag} needs a file or - for each of {count} pictures, not {given}"
            )));
        }
    };
    Ok(paths.into_iter().map(|path| Some(path).filter(|path| *path != Path::new(list::NO_FILE))).collect())
}

impl GuideFiles {
    pub fn of_all(matches: &ArgMatches, members: &[ListedPicture]) -> Result<Vec<Self>> {
        // The frames of one sequence have their landmarks in another.
        let is_numbered = |path: &Path| list::paths(matches, "PICTURE").len() == 1 && Pattern::find(path).is_some();
        let landmarks = for_each(matches, "landmarks", members.len(), is_numbered)?;
        if landmarks.iter().flatten().count() == 1 && members.len() > 1 {
            report::warn(format_args!("only one picture has landmarks, so they guide nothing"));
        }
        let guides = |(landmarks, mask): (Option<&PathBuf>, Option<&PathBuf>)| {
            let landmarks = landmarks.map(|path| LandmarkFiles::find(path)).transpose()?;
            Ok(Self { landmarks, mask: mask.map(|path| Clip::open(path, 1)).transpose()? })
        };
        landmarks.into_iter().zip(for_each(matches, "masks", members.len(), |_| true)?).map(guides).collect()
    }

    pub fn protect(&self, files: &mut Protected) {
        self.mask.iter().for_each(|mask| mask.protect(files));
        match &self.landmarks {
            Some(LandmarkFiles::File(path)) => files.add(path),
            Some(LandmarkFiles::Numbered(pattern)) => files.add_sequence(pattern.clone()),
            None => {}
        }
    }
}
