//! Pixels with their bounds, aspect, depth, premultiplication and encoding.

mod canvas;
mod convert;
pub mod file;
mod format;
mod output;
mod pixels;
mod plate;
mod profile;
mod reduce;
pub mod sequence;
#[cfg(test)]
mod tests;

pub use canvas::{Canvas, CanvasPoint, DomainPoint, PixelPoint, Placement};
pub use convert::srgb_from_linear;
pub use format::{Channels, Depth, Encoding, PixelFormat};
pub use output::PendingFile;
pub use pixels::{Picture, check_size};
pub use plate::{Conform, Plate, band_rows, fingerprint, upload, upload_texels};
pub use profile::{Conversion, Profile};
pub use reduce::Reduction;
