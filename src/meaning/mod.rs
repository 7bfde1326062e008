//! Matching by meaning: which parts of two pictures show the same kind of thing. docs/method.md gives the method.

mod algebra;
mod background;
mod consensus;
mod descriptors;
mod fit;
mod likeness;
pub mod location;
mod model;
mod network;
mod pairing;
mod patches;
#[cfg(test)]
mod tests;
pub mod weights;

pub use descriptors::Descriptors;
pub use fit::prior;
pub use model::{Model, Stamp};
pub use network::Network;
pub use patches::Patches;
