//! One sequence or movie, read mostly forward, with only a few frames in memory.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::cli::arguments::MAX_FRAMES;
use crate::cli::movie_reader::{Movie, MovieFrames};
use crate::error::{Error, Result};
use crate::picture::file::{self, FileKind, Still, Tags};
use crate::picture::sequence::{Pattern, extension};

enum Source {
    Files(Pattern),
    /// With the frames still to come, and the number of the next.
    Movie(Movie, RefCell<Option<(MovieFrames, u32)>>),
}

pub struct Reel {
    name: PathBuf,
    source: Source,
    /// A sequence's own numbers, or a movie's frames from 1.
    pub frames: RangeInclusive<u32>,
    held: RefCell<BTreeMap<u32, Rc<Still>>>,
    /// Frames this far behind the newest are let go.
    memory: u32,
}

impl Reel {
    pub fn open(path: &Path, memory: u32) -> Result<Self> {
        let (source, frames) = match Pattern::find(path).filter(|_| !path.exists()) {
            Some(pattern) => {
                let mut numbers = pattern.numbers_on_disk().map_err(|error| Error::file(path, error))?;
                numbers.sort_unstable();
                if let Some([before, _]) = numbers.array_windows().find(|[before, after]| before + 1 < *after) {
                    return Err(Error::file(path, format!("frame {} is missing", before + 1)));
                }
                let ends = [numbers.first(), numbers.last()].map(|end| u32::try_from(*end?).ok());
                let [Some(first), Some(last)] = ends else {
                    return Err(Error::file(path, "it needs files with numbers from 0 up in place of the #"));
                };
                (Source::Files(pattern), first..=last)
            }
            None if FileKind::from_extension(&extension(path)).is_some() => {
                return Err(Error::file(
                    path,
                    "this is one picture: give a movie, or numbered frames like name.####.png",
                ));
            }
            None => {
                // A container's own count may be missing or wrong.
                let (movie, mut count) = (Movie::open(path)?, 0);
                let mut frames = movie.frames()?;
                while count <= MAX_FRAMES && frames.read()?.is_some() {
                    count += 1;
                }
                (Source::Movie(movie, RefCell::default()), 1..=count)
            }
        };
        if !(2..=MAX_FRAMES as usize).contains(&frames.clone().count()) {
            return Err(Error::file(path, format!("a clip needs from 2 to {MAX_FRAMES} frames")));
        }
        Ok(Self { name: path.to_owned(), source, frames, held: RefCell::default(), memory })
    }

    pub fn movie(&self) -> Option<&Movie> {
        if let Source::Movie(movie, _) = &self.source { Some(movie) } else { None }
    }

    pub fn file(&self, frame: u32) -> Option<PathBuf> {
        if let Source::Files(pattern) = &self.source { Some(pattern.path(frame.into())) } else { None }
    }

    /// The file that holds a frame.
    pub fn path(&self, frame: u32) -> PathBuf {
        self.file(frame).unwrap_or_else(|| self.name.clone())
    }

    fn hold(&self, frame: u32, still: Still) {
        let held = &mut *self.held.borrow_mut();
        held.retain(|own, _| own.abs_diff(frame) <= self.memory);
        held.insert(frame, Rc::new(still));
    }

    pub fn frame(&self, frame: u32) -> Result<Rc<Still>> {
        while !self.held.borrow().contains_key(&frame) {
            let Source::Movie(movie, reading) = &self.source else {
                self.hold(frame, file::read(&self.path(frame))?);
                continue;
            };
            let (mut frames, next) = reading
                .take()
                .filter(|(_, next)| *next <= frame)
                .map_or_else(|| movie.frames().map(|frames| (frames, 1)), Ok)?;
            let picture =
                frames.read()?.ok_or_else(|| Error::file(&self.name, format!("it ends before frame {next}")))?;
            self.hold(next, Still { picture, tags: Tags::default() });
            reading.replace(Some((frames, next + 1)));
        }
        Ok(Rc::clone(&self.held.borrow()[&frame]))
    }
}
