//! Movies, which ffmpeg reads and writes.

mod color;
mod ffmpeg;
mod index;
mod probe;
mod reader;
mod reel;
#[cfg(test)]
mod tests;
mod writer;

pub use reel::Reel;
pub use writer::{Container, Encoder};

use crate::error::Result;
use crate::picture::Picture;

/// Calls its argument with each frame in turn, as packed pixels.
pub type Frames<'a> = &'a mut dyn FnMut(&mut dyn FnMut(&Picture) -> Result<()>) -> Result<()>;
