//! The effect mask and the mix: where, and how far, a result replaces the picture that it was made from.

use bytemuck::bytes_of;
use glam::Vec4;

use super::frame::Frame;
use crate::error::Result;
use crate::gpu::{Image, Passes, shaders};

pub struct Masking {
    /// With the weights that make one value of its channels.
    pub mask: Option<(Image, Vec4)>,
    pub is_inverted: bool,
    pub mix: f32,
    /// The share of pictures with a void alpha, in the original and in the result. That much alpha is taken off again.
    pub void_shares: [f32; 2],
}

impl Masking {
    pub fn frame<P: Passes>(
        &self,
        passes: &mut P,
        [original, result]: [P::Image; 2],
        straight: bool,
    ) -> Result<Frame<P::Image>> {
        let (mask, weights, gain_and_offset) = match &self.mask {
            Some((mask, weights)) if self.is_inverted => (passes.adopt(mask)?, *weights, [-self.mix, self.mix]),
            Some((mask, weights)) => (passes.adopt(mask)?, *weights, [self.mix, 0.0]),
            None => (original.clone(), Vec4::ZERO, [0.0, self.mix]),
        };
        let numbers = [gain_and_offset, self.void_shares];
        let params = [bytes_of(&weights), bytes_of(&numbers), bytes_of(&u32::from(straight))].concat();
        Ok(Frame { shader: &shaders::RENDER_MASKED, images: vec![original, result, mask], params })
    }
}

/// The second image where the third's alpha is over a half, and the first elsewhere.
pub(super) fn where_covered<I>(images: [I; 3]) -> Frame<I> {
    const STEEP: f32 = 1e6;
    let params = [bytes_of(&Vec4::W), bytes_of(&[STEEP, -0.5 * STEEP])].concat();
    Frame { shader: &shaders::RENDER_MASKED, images: images.into(), params }
}
