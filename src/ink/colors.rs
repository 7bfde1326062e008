//! A picture as two that each fill the frame: its ink, and all the rest.

use glam::Vec4;

use super::artwork::{Artwork, Inside};
use crate::error::Result;
use crate::gpu::{Gpu, Image, Passes, shaders};
use crate::picture::Canvas;
use crate::subject::{Known, spread};

/// What has no edges is kept on at most this many cells along the frame's longer side.
const SMOOTH_SIDE: u32 = 512;

pub struct Colors {
    pub ink: Image,
    /// The card, and any glow, shadow or smoke.
    pub halo: Image,
}

impl Colors {
    /// `picture` is the artwork's own, or another pass of it.
    pub fn new(gpu: &Gpu, picture: &Image, artwork: &Artwork, canvas: Canvas) -> Result<Self> {
        let (guide, mut recording) = (&artwork.parts, gpu.record());
        // The fill takes only so many pixels into each cell, and would miss a thin stroke.
        let smooth = canvas.size_with_side(SMOOTH_SIDE.max(canvas.side() / 4)).min(canvas.size);
        let size = |has_edges: bool| if has_edges { canvas.size } else { smooth };
        let known = Known { guide, channels: Vec4::Z, range: [0.0, 1.0] };
        let halo = spread(&mut recording, picture, known, size(artwork.has_halo))?;
        let unmixed = recording.paint(&shaders::INK_UNMIX, &[], &[picture, guide, &halo], canvas.size)?;
        let known = Known { guide, channels: Vec4::Y, range: [0.0, 0.5] };
        let ink = spread(&mut recording, &unmixed, known, size(artwork.inside > Inside::Smooth))?;
        recording.run()?;
        Ok(Self { ink, halo })
    }

    pub fn bytes(&self) -> usize {
        self.ink.bytes() + self.halo.bytes()
    }
}
