//! SAM 2.1 tiny (Ravi et al. 2024) on still pictures: clicks or a box in, and masks out.

mod decoder;
mod encoder;

pub use decoder::{Mask, Prompt};
pub use encoder::Encoded;

use self::decoder::Decoder;
use self::encoder::Encoder;
use super::weights::Tensors;

pub struct Sam {
    /// The slow part, which runs once for a picture.
    pub encoder: Encoder,
    pub decoder: Decoder,
}

impl Sam {
    pub(super) fn new(tensors: Tensors) -> Result<Self, String> {
        Ok(Self { encoder: Encoder::new(&tensors)?, decoder: Decoder::new(&tensors)? })
    }
}
