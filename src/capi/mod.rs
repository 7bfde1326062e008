//! The C interface, from which `include/halfway.h` is generated. Its comments are the header's.
#![allow(unsafe_code)]

mod arguments;
mod engine;
mod memory;
mod picture;
mod setup;
mod status;
mod vulkan;
