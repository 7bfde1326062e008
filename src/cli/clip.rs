//! An input of the command: one picture, numbered frames or a movie.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::movie::{Movie, Reel};
use super::protected::Protected;
use crate::error::{Error, Result};
use crate::morph::Engine;
use crate::picture::file::{self, Still};
use crate::picture::sequence::Pattern;
use crate::picture::{PixelFormat, Window};

/// The numbers that a clip's frames have of their own, and how they go with the shot's.
#[derive(Clone)]
pub struct Numbering {
    pub numbers: RangeInclusive<i64>,
    /// From a frame of the shot to its own number.
    pub offset: i64,
}

impl Numbering {
    /// The shot's frame that has this number of its own.
    pub fn frame_of(&self, number: i64) -> Option<i64> {
        self.numbers.contains(&number).then(|| number - self.offset)
    }

    pub fn frames(&self) -> RangeInclusive<i64> {
        self.numbers.start() - self.offset..=self.numbers.end() - self.offset
    }
}

enum ClipStore {
    Picture,
    /// With the numbers that are there, rising.
    Files(Pattern, Vec<i64>),
    Movie(Box<Reel>),
}

pub struct Clip {
    pub name: PathBuf,
    store: ClipStore,
    /// None for a still. A movie's frames count from 1.
    pub numbering: Option<Numbering>,
}

impl Clip {
    /// A name with a mark for a number is a sequence, unless a file has that very name. A file that is no picture is
    /// a movie. The shot starts at the frame `first`.
    pub fn open(path: &Path, first: i64) -> Result<Self> {
        let (store, numbers) = if let Some(mut pattern) = Pattern::find(path).filter(|_| !path.exists()) {
            let found = pattern.find_files().map_err(|error| Error::file(path, error))?;
            let (Some(&lowest), Some(&highest)) = (found.first(), found.last()) else {
                return Err(Error::file(path, "no file has this name, or this name with a frame's number in it"));
            };
            (ClipStore::Files(pattern, found), Some(lowest..=highest))
        } else if let Some(cause) = file::why_no_picture(path) {
            let reel = Reel::open(path, &cause)?;
            let numbers = (reel.count() > 1).then(|| 1..=reel.count() as i64);
            (ClipStore::Movie(reel.into()), numbers)
        } else {
            (ClipStore::Picture, None)
        };
        let mut clip =
            Self { name: path.to_owned(), store, numbering: numbers.map(|numbers| Numbering { numbers, offset: 0 }) };
        clip.start_at(first);
        Ok(clip)
    }

    /// Makes its first frame the shot's `first`, unless the shot is numbered as the clip is.
    pub fn start_at(&mut self, first: i64) {
        if let Some(Numbering { numbers, offset }) = &mut self.numbering {
            let has_first = if let ClipStore::Files(_, found) = &self.store {
                found.contains(&first)
            } else {
                numbers.contains(&first)
            };
            *offset = if first != 1 && has_first { 0 } else { numbers.start() - first };
        }
    }

    /// How many frames it has from the shot's `first` on. None for a still.
    pub fn length(&self, first: i64) -> Option<i64> {
        self.numbering.as_ref().map(|own| own.frames().end() - first + 1)
    }

    /// The shot's frame that a flag means. A number that only a file has means that file.
    pub fn frame_named(&self, number: f64) -> Option<f64> {
        let (own, whole) = (self.numbering.as_ref()?, number.round() as i64);
        if own.frames().contains(&whole) {
            Some(number)
        } else {
            own.frame_of(whole).map(|_| number - own.offset as f64)
        }
    }

    pub fn is_movie(&self) -> bool {
        matches!(self.store, ClipStore::Movie(_))
    }

    /// None unless it is a movie of several frames.
    pub fn movie(&self) -> Option<&Movie> {
        if let (ClipStore::Movie(reel), Some(_)) = (&self.store, &self.numbering) { Some(&reel.movie) } else { None }
    }

    /// The first number between its ends that no file has.
    pub fn first_gap(&self) -> Option<i64> {
        let ClipStore::Files(_, found) = &self.store else { return None };
        found.array_windows().find(|[before, after]| before + 1 < *after).map(|[before, _]| before + 1)
    }

    /// A frame's own number. A still's is 1.
    pub fn number(&self, frame: f64) -> Result<i64> {
        let Some(own) = &self.numbering else { return Ok(1) };
        let (first, last) = own.frames().into_inner();
        let missing =
            || Error::file(&self.name, format!("it has the frames {first} to {last}, and frame {frame} is needed"));
        (first..=last).contains(&(frame.round() as i64)).then(|| frame.round() as i64 + own.offset).ok_or_else(missing)
    }

    /// The file that holds a frame.
    pub fn path(&self, frame: f64) -> Result<PathBuf> {
        let number = self.number(frame)?;
        Ok(if let ClipStore::Files(pattern, _) = &self.store { pattern.path(number) } else { self.name.clone() })
    }

    pub fn has(&self, frame: f64) -> bool {
        self.path(frame).is_ok_and(|path| path.exists())
    }

    /// A frame as it is stored. With an `engine`, a file is read only once.
    pub fn still(&self, engine: Option<&Engine>, frame: f64) -> Result<Arc<Still>> {
        match (&self.store, engine) {
            (ClipStore::Movie(reel), _) => reel.frame(self.number(frame)? as usize - 1),
            (_, Some(engine)) => engine.picture_file(&self.path(frame)?, None),
            (_, None) => file::read(&self.path(frame)?).map(Arc::new),
        }
    }

    /// The shot's frames that it has. A still has the first.
    pub fn frames(&self) -> Vec<i64> {
        match (&self.store, &self.numbering) {
            (ClipStore::Files(_, found), Some(own)) => found.iter().map(|number| number - own.offset).collect(),
            (_, own) => own.as_ref().map_or(1..=1, Numbering::frames).collect(),
        }
    }

    /// Every picture file of it that is there.
    pub fn files(&self) -> Vec<PathBuf> {
        match &self.store {
            ClipStore::Picture => vec![self.name.clone()],
            ClipStore::Files(pattern, found) => found.iter().map(|number| pattern.path(*number)).collect(),
            ClipStore::Movie(_) => Vec::new(),
        }
    }

    /// The format and the bits of each kind of file in a sequence. A file that cannot be read fails in its turn.
    pub fn formats(&self) -> Vec<(PixelFormat, Option<u8>)> {
        let mut layouts = HashSet::new();
        let files = self.files().into_iter().filter(|path| file::layout(path).is_some_and(|own| layouts.insert(own)));
        let files: Vec<PathBuf> = files.collect();
        let unlike = files.iter().filter(|_| files.len() > 1).filter_map(|path| file::read(path).ok());
        unlike.map(|own| (own.picture.format(), own.tags.bits)).collect()
    }

    /// For EXRs, all that the data windows of its files cover.
    pub fn data_window(&self) -> Option<Window> {
        self.files().iter().filter_map(|path| file::stored_window(path)).reduce(Window::union)
    }

    pub fn protect(&self, files: &mut Protected) {
        self.files().iter().chain([&self.name]).for_each(|path| files.add(path));
        if let ClipStore::Files(pattern, _) = &self.store {
            files.add_sequence(pattern.clone());
        }
    }
}
