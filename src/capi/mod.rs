//! The C interface, from which `include/halfway.h` is generated. Its comments are the header's.
#![allow(unsafe_code)]

mod arguments;
mod blend;
mod blend_input;
mod clip;
mod engine;
mod feed;
mod footage;
mod memory;
mod picture;
mod setup;
mod status;
mod suggest;
mod vulkan;
