//! Movies, which ffmpeg reads and writes.

mod clock;
mod color;
mod ffmpeg;
mod index;
mod matroska;
mod mixing;
mod probe;
mod reader;
mod reel;
mod sound;
#[cfg(test)]
mod tests;
mod timecode;
mod writer;

pub use clock::USUAL_RATE;
pub use reader::Movie;
pub use reel::Reel;
pub use sound::{Part, Sound};
pub use timecode::Timecode;
pub use writer::{Container, Encoder};

use crate::error::Result;
use crate::picture::Picture;

/// Calls its argument with each frame in turn, as packed pixels.
pub type Frames<'a> = &'a mut dyn FnMut(&mut dyn FnMut(&Picture) -> Result<()>) -> Result<()>;
