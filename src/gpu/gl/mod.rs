//! The host's OpenGL context: lines for an overlay, and the frame's fragment passes on the host's own textures.
//!
//! Nothing here is linked. The functions are found in whatever OpenGL library the host has already loaded.

mod copies;
mod library;
mod lines;
mod passes;
mod state;

pub use copies::{Copies, is_too_old_for_passes};
pub use library::current_context;
pub use lines::{draw_lines, viewer_corner};
pub use passes::{GlPasses, Objects, Texture};
