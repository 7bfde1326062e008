//! Pixels with their bounds, aspect, depth, premultiplication and encoding.

mod canvas;
pub mod checks;
mod convert;
pub mod file;
mod format;
mod lanes;
mod output;
mod pixels;
mod plate;
mod profile;
mod raster;
mod ratio;
mod reduce;
pub mod sequence;
mod transfer;
mod window;

pub use canvas::{Canvas, CanvasPoint, DomainPoint, PixelPoint, Placement};
pub use convert::srgb_from_linear;
pub use format::{Channels, Depth, Encoding, PixelFormat};
pub use lanes::whole_and_fraction;
pub use output::PendingFile;
pub use pixels::{HASHED_BYTES, MAX_SIDE, Picture, check_size};
pub use plate::{Conform, Plate, band_rows, device_format, fingerprint, shows_void_alpha, upload, upload_texels};
pub use profile::{ColorCodes, Conversion, Profile};
pub use raster::{Raster, is_inside, smoothstep};
pub use ratio::Ratio;
pub use reduce::{Reduction, blurred};
pub use window::Window;
