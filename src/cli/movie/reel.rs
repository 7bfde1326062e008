//! A movie's frames in any order, with only a few in memory.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;

use super::probe::Stream;
use super::reader::{Movie, MovieReader, NEAR};
use crate::error::{Error, Result};
use crate::picture::file::Still;

const HELD_BYTES: usize = 256 << 20;
const HELD_FRAMES: [usize; 2] = [6, 32];
/// One runs ahead to the next anchor, and the other stays with the frame that is rendered.
const READERS: usize = 2;

pub struct Reel {
    pub movie: Movie,
    /// In both, the one that was used last is at the back.
    held: RefCell<VecDeque<(usize, Arc<Still>)>>,
    readers: RefCell<VecDeque<MovieReader>>,
}

impl Reel {
    /// `why_no_picture` starts the message if the file is no movie either.
    pub fn open(path: &Path, why_no_picture: &str) -> Result<Self> {
        let stream = Stream::of(path).map_err(|error| match error {
            Error::File { cause, .. } => {
                Error::file(path, format!("{why_no_picture}, and cannot be read as a movie: {cause}"))
            }
            other => other,
        })?;
        Ok(Self { movie: Movie::open(path, stream)?, held: RefCell::default(), readers: RefCell::default() })
    }

    pub fn count(&self) -> usize {
        self.movie.index.count
    }

    fn capacity(&self) -> usize {
        let Stream { size, format, .. } = self.movie.stream;
        (HELD_BYTES / (size.element_product() as usize * format.bytes())).clamp(HELD_FRAMES[0], HELD_FRAMES[1])
    }

    /// The one that is nearest before a frame, unless a new one would be there sooner.
    fn take_reader(&self, frame: usize) -> Option<MovieReader> {
        let readers = &mut *self.readers.borrow_mut();
        let is_of_use =
            |own: &MovieReader| own.next <= frame && (frame - own.next <= NEAR || self.movie.seek_for(frame).is_none());
        let (place, _) =
            readers.iter().enumerate().filter(|(_, own)| is_of_use(own)).max_by_key(|(_, own)| own.next)?;
        readers.remove(place)
    }

    /// Counted from 0.
    pub fn frame(&self, frame: usize) -> Result<Arc<Still>> {
        let (held, movie, capacity) = (&mut *self.held.borrow_mut(), &self.movie, self.capacity());
        if let Some(found) = held.iter().position(|own| own.0 == frame).and_then(|place| held.remove(place)) {
            held.push_back(found.clone());
            return Ok(found.1);
        }
        // On the way back through a movie, the frames before this one are wanted next.
        let earliest = frame.saturating_sub(if held.iter().any(|own| own.0 == frame + 1) { capacity / 2 } else { 0 });
        let mut read = self.take_reader(frame).map_or_else(|| movie.read_from(earliest), |own| own.read(movie))?;
        loop {
            let (picture, reader) = read;
            let (number, still) = (reader.next - 1, Arc::new(Still { picture, tags: movie.stream.tags.clone() }));
            if number >= earliest {
                held.retain(|own| own.0 != number);
                held.push_back((number, Arc::clone(&still)));
                held.drain(..held.len().saturating_sub(capacity));
            }
            if number == frame {
                let readers = &mut *self.readers.borrow_mut();
                readers.extend(Some(reader).filter(|own| own.next < movie.index.count));
                readers.drain(..readers.len().saturating_sub(READERS));
                return Ok(still);
            }
            read = reader.read(movie)?;
        }
    }
}
