//! Matching by meaning: which parts of two pictures show the same kind of thing. docs/developers/method.md gives the method.

mod background;
mod consensus;
mod descriptors;
mod facing;
mod fit;
mod inner;
mod likeness;
mod pairing;
mod patches;
mod swung;

pub use descriptors::Descriptors;
pub use facing::{are_opposite, kinship};
pub use fit::prior;
pub use inner::inner_pairs;
pub use patches::{Patches, square_of};
pub use swung::{Strays, strays};
