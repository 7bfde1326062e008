//! Finding out by trial what Vulkan has no way to ask.

use glam::{UVec2, Vec4};

use super::context::Gpu;
use super::error::{GpuError, Result};
use super::shaders;

impl Gpu {
    /// Vulkan promises that a pass can read and write one float image. On top of Metal, that takes its second tier.
    pub fn probe_read_write(&self) -> Result<()> {
        let mut recording = self.record();
        let (addend, sum) =
            (recording.image_of(UVec2::ONE, &[Vec4::ONE])?, recording.image_of(UVec2::ONE, &[Vec4::X])?);
        recording.dispatch(&shaders::PREPARE_POISSON_PROLONG, &2_f32, &[&addend, &sum], UVec2::ONE);
        match recording.run_and_read::<Vec4>(&sum) {
            Ok(texels) if texels == [Vec4::X + 2.0] => Ok(()),
            Err(error @ (GpuError::OutOfMemory | GpuError::DeviceLost)) => Err(error),
            _ => Err(GpuError::Unsupported(
                "read and write a float image in one pass; a Mac needs Metal's read-write texture tier 2".to_owned(),
            )),
        }
    }
}
