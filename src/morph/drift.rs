//! A small warp of one input, before anything else sees it.

use std::hash::{Hash, Hasher};

use bytemuck::bytes_of;
use glam::{Vec2, Vec4};

use super::cache::Key;
use crate::error::Result;
use crate::gpu::{Gpu, Image, Passes, shaders};
use crate::picture::DomainPoint;
use crate::solve::VectorGrid;

pub struct Drift {
    /// From each place to the one whose colour it takes.
    pub(super) back: VectorGrid,
    fingerprint: Key,
}

impl Drift {
    pub(super) fn new(back: VectorGrid) -> Self {
        Self { fingerprint: Key::new((back.nodes, bytemuck::cast_slice::<Vec2, u8>(&back.values))), back }
    }

    /// The place whose colour this one takes.
    pub(super) fn source_of(&self, DomainPoint(place): DomainPoint) -> DomainPoint {
        DomainPoint(place + self.back.at(place))
    }

    pub(super) fn apply(&self, gpu: &Gpu, plate: &Image) -> Result<Image> {
        const LANCZOS: i32 = 3;
        let (scale, mut recording) = (plate.size().as_vec2() / self.back.extent, gpu.record());
        let texels: Vec<Vec4> = self.back.values.iter().map(|back| (*back * scale, Vec2::ZERO).into()).collect();
        let back = recording.upload(self.back.nodes, &texels)?;
        let drifted = recording.paint(&shaders::PICTURE_DRIFT, bytes_of(&LANCZOS), &[plate, &back], plate.size())?;
        recording.run()?;
        Ok(drifted)
    }
}

impl Hash for Drift {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.fingerprint.hash(state);
    }
}
