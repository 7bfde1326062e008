//! A map of where the pictures still disagree, which is where a guide is needed.

use crate::error::Result;
use crate::gpu::{Gpu, Image, Passes, shaders};
use crate::picture::{Canvas, Plate, Reduction};
use crate::solve::HalfwayField;

/// Pixels along the longer side. A window then spans about an eye in a portrait.
const SIDE: u32 = 160;

/// Covers the halfway domain, with 0 for matched and 1 for unmatched.
pub fn mismatch_map(gpu: &Gpu, plates: [&Plate; 2], canvas: Canvas, field: &HalfwayField) -> Result<Image> {
    let size = canvas.size_with_side(SIDE);
    let mut recording = gpu.record();
    let [from, to] = plates.map(|plate| {
        Reduction { footprint: 1.0, features_of: Some(plate.encoding) }.record(&mut recording, &plate.image, size)
    });
    let scale = size.as_vec2() / canvas.extent();
    let map =
        recording.paint(&shaders::PREPARE_MISMATCH, bytemuck::bytes_of(&scale), &[&field.image, &from?, &to?], size)?;
    recording.run()?;
    Ok(map)
}
