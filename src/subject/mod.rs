//! Solid subjects: finding them, cutting them out, and what their frames need. docs/developers/method.md gives the method.

pub mod casting;
mod contours;
pub mod crowd;
mod cutout;
mod deciding;
pub mod distances;
mod doubt;
mod example;
pub mod lending;
mod likeness;
mod limbs;
mod matting;
mod meeting;
mod mending;
mod misfit;
pub mod moving;
mod outlining;
mod overhang;
mod partners;
mod pieces;
mod quilt;
mod rough;
pub mod set;
mod silhouette;
mod spread;
mod swung;
#[cfg(test)]
mod tests;
mod textures;
mod walks;

pub use contours::pairs as outline_pairs;
pub use cutout::{Cutout, window_around};
pub use doubt::{Doubt, doubt, solidity_of_alpha};
pub use example::Example;
pub use likeness::Miniatures;
pub use matting::mattes;
pub use meeting::Meeting;
pub use mending::mend;
pub use misfit::misfit;
pub use outlining::{Outlined, encode, outline};
pub use partners::Overlay;
pub use rough::{Rough, sight};
pub use silhouette::{Click, Crop, Silhouette};
pub use spread::{Known, spread};
pub use swung::swung;
pub use textures::Textures;
