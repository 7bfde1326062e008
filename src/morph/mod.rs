//! The stages in order, and their cache.

mod bench;
mod cache;
mod engine;
mod job;
mod stages;

pub use bench::Timings;
pub use engine::{Engine, devices};
pub use job::Morph;
