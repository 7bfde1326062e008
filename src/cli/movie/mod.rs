//! Movies, which ffmpeg reads and writes.

mod clock;
mod color;
mod ffmpeg;
mod index;
mod matroska;
mod mixing;
mod part;
mod probe;
mod reader;
mod reel;
mod sound;
#[cfg(test)]
mod tests;
mod timecode;
mod writer;

pub use clock::USUAL_RATE;
pub use part::MoviePart;
pub use reader::Movie;
pub use reel::Reel;
pub use sound::Sound;
pub use timecode::Timecode;
pub use writer::MovieEncoder;

use crate::error::Result;
use crate::picture::Picture;

/// Calls its argument with each frame in turn, as packed pixels.
pub type FrameFeed<'a> = &'a mut dyn FnMut(&mut dyn FnMut(&Picture) -> Result<()>) -> Result<()>;

#[derive(Clone, Copy, PartialEq)]
pub enum Container {
    Mp4,
    Mov,
}
