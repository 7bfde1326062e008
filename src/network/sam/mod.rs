//! SAM 2.1 tiny (Ravi et al. 2024) on still pictures: clicks or a box in, and masks out.

mod decoder;
mod encoder;

pub use decoder::{Prompt, SamMask};
pub use encoder::Encoded;

use self::decoder::MaskDecoder;
use self::encoder::ImageEncoder;
use super::weights::Tensors;

pub struct Sam {
    /// The slow part, which runs once for a picture.
    pub encoder: ImageEncoder,
    pub decoder: MaskDecoder,
}

impl Sam {
    pub(super) fn new(tensors: Tensors) -> Result<Self, String> {
        Ok(Self { encoder: ImageEncoder::new(&tensors)?, decoder: MaskDecoder::new(&tensors)? })
    }
}
