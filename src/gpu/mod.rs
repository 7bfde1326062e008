//! A small safe layer on Vulkan: a device, images, and recordings of shader passes.
//!
//! Stages fill a [`Recording`] and run it. Every image stays in the `GENERAL` layout and a memory barrier separates
//! all commands, so no stage sees a barrier, a descriptor or a layout.
#![allow(unsafe_code)]

mod command;
mod context;
mod device;
mod encoder;
mod error;
mod foreign;
mod format;
pub mod gl;
mod image;
mod instance;
mod library;
mod memory;
mod passes;
mod pipeline;
mod pool;
mod probe;
mod profile;
mod recording;
pub mod shaders;
mod staging;
mod submission;
#[cfg(test)]
mod tests;
mod workspace;

pub use context::Gpu;
pub use error::GpuError;
pub use foreign::{ForeignDevice, ForeignImage};
pub use format::Format;
pub use image::{Image, Texels};
pub use instance::{DeviceInfo, DeviceKind, devices};
pub use passes::Passes;
pub use profile::{PassTime, Traffic};
pub use recording::{Recording, Running};
pub use staging::Staging;
