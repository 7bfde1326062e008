//! Matching by meaning: which parts of two pictures show the same kind of thing. docs/method.md gives the method.

mod background;
mod consensus;
mod descriptors;
mod fit;
mod likeness;
mod pairing;
mod patches;
mod swung;

pub use descriptors::Descriptors;
pub use fit::prior;
pub use patches::{Patches, square_of};
pub use swung::{Strays, strays};
