//! Signed distances to two outlines at once, by jump flooding.

use bytemuck::bytes_of;
use glam::{UVec2, Vec4};

use crate::error::Result;
use crate::gpu::{Gpu, Image, Passes, Recording, shaders};
use crate::picture::{Canvas, Raster, Reduction};

/// Distances are smooth, so they are kept on at most this many cells along the frame's longer side.
const SIDE: u32 = 640;

pub fn size_on(canvas: Canvas) -> UVec2 {
    canvas.size_with_side(canvas.side().min(SIDE))
}

/// In red and green, positive inside. The outlines are where red of the first image and green of the second have
/// this `level`. `cell` is a texel's side. Beyond `reach`, a distance is only known to be larger than that.
pub(super) fn record(
    recording: &mut Recording,
    [first, second]: [&Image; 2],
    level: f32,
    cell: f32,
    reach: f32,
) -> Result<Image> {
    let size = first.size();
    let mut nearest = recording.paint(&shaders::SUBJECT_SEEDS, bytes_of(&level), &[first, second], size)?;
    let furthest = size.max_element().min((reach / cell) as u32).max(2);
    let halving = std::iter::successors(Some(furthest.next_power_of_two() / 2), |step| Some(step / 2));
    let mut spare = recording.image(size, nearest.format())?;
    // One more short step mends nearly all that the long ones have missed.
    for step in halving.take_while(|step| *step > 0).chain([1]) {
        recording.draw(&shaders::SUBJECT_FLOOD, bytes_of(&step), &[&nearest], &spare, size);
        std::mem::swap(&mut nearest, &mut spare);
    }
    Ok(recording.paint(&shaders::SUBJECT_DISTANCES, bytes_of(&[level, cell]), &[first, second, &nearest], size)?)
}

/// The same for two grey mattes on the canvas, in domain units.
pub fn of_mattes(gpu: &Gpu, mattes: [&Image; 2], level: f32, canvas: Canvas) -> Result<Image> {
    let (mut recording, size) = (gpu.record(), size_on(canvas));
    let [from, to] = mattes.map(|matte| Reduction::AVERAGE.record(&mut recording, matte, size));
    let distances = record(&mut recording, [&from?, &to?], level, (size.max_element() as f32).recip(), f32::MAX)?;
    recording.run()?;
    Ok(distances)
}

/// Runs the work so far, and reads the red and the green of an image, averaged onto so many cells.
pub fn read(mut recording: Recording, image: &Image, cells: UVec2) -> Result<[Raster; 2]> {
    let reduced = Reduction::AVERAGE.record(&mut recording, image, cells)?;
    let texels: Vec<Vec4> = recording.run_and_read(&reduced)?;
    Ok([0, 1].map(|channel| Raster { size: cells, values: texels.iter().map(|texel| texel[channel]).collect() }))
}
