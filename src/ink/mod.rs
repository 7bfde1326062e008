//! Flat artwork, such as titles and logos: its outlines, and how they flow into another's. docs/developers/method.md gives the method.

mod artwork;
mod backing;
mod colors;
mod cutting;
mod flow;
mod likeness;
mod pairing;
mod reading;
mod ring;
mod scatter;
mod strand;
mod tracing;
mod tying;

pub use artwork::{Artwork, Suitability, suitability};
pub use backing::{BackedPicture, Backing};
pub use colors::Colors;
pub use flow::InkFlow;
pub use ring::{Bounds, Piece};
pub use scatter::Scatter;
pub use strand::Strand;
