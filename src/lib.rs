//! Automatic, correctable image morphing on Vulkan.
//!
//! ```
//! use halfway::{Channels, Depth, Engine, Morph, Picture, PixelFormat, Progress};
//!
//! let format = PixelFormat::new(Depth::U8, Channels::Rgb);
//! let from = Picture::from_rows(vec![40; 64 * 48 * 3], 64, 48, 64 * 3, format)?;
//! let to = Picture::from_rows(vec![200; 64 * 48 * 3], 64, 48, 64 * 3, format)?;
//!
//! let mut morph = Morph::new(from.view(), to.view());
//! morph.add_pair([20.0, 20.0], [30.0, 24.0]);
//! morph.settings.set("alpha", "0.25")?;
//!
//! let mut frame = Picture::blank(64, 48, format)?;
//! Engine::shared()?.render(&morph, &mut frame.view_mut(), Progress::none())?;
//! assert_eq!(frame.row(24)[96], 80);
//! # Ok::<(), halfway::Error>(())
//! ```

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "only the command writes files and movies")
)]

#[macro_use]
mod reference;

mod capi;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
#[cfg(test)]
mod generated;
mod gpu;
mod guide;
mod ink;
mod meaning;
mod morph;
mod network;
mod ofx;
mod panics;
mod parallel;
mod picture;
mod prepare;
mod progress;
mod render;
mod reshape;
mod settings;
mod setup;
mod solve;
mod subject;

pub use error::{Error, Result};
pub use gpu::{DeviceInfo, DeviceKind, GpuError};
pub use morph::{Engine, Matte, Morph, devices};
pub use picture::{Channels, Depth, Encoding, Picture, PixelFormat};
pub use progress::Progress;
pub use settings::Settings;
pub use setup::Setup;
