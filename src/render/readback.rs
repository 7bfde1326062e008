//! Delivering a frame to main memory.

use glam::{IVec2, UVec2, Vec4};

use super::frame::Frame;
use super::native::NativeFrame;
use crate::error::Result;
use crate::gpu::{Format, Gpu, Image, Running};
use crate::picture::{Encoding, Picture, PixelFormat, band_rows, device_format};
use crate::progress::Progress;

/// Fills `output` with the part of the frame from `origin`. The frame's colours have this `encoding`.
pub fn draw_to_memory(
    gpu: &Gpu,
    frame: &Frame<Image>,
    encoding: Encoding,
    origin: UVec2,
    output: &mut Picture<&mut [u8]>,
    progress: Progress,
) -> Result<()> {
    let drawn = PixelFormat { encoding, ..output.format() };
    if let Some(native) = NativeFrame::new(frame) {
        return native.draw(drawn, origin, output, progress);
    }
    // The search takes slopes across blocks of 2×2 pixels. Those must be the same blocks in every part of a frame.
    let skipped = origin % 2;
    let size = output.size() + skipped;
    let band = band_rows(size).next_multiple_of(2);
    // A device may round halves toward zero, so those come as floats.
    let is_final = |format: &Format| drawn == output.format() && *format != Format::Half && gpu.converts_to(*format);
    let rounded = Some(device_format(drawn.depth)).filter(is_final);
    let (format, images): (_, Vec<&Image>) = (rounded.unwrap_or(Format::Float), frame.images.iter().collect());
    let mut store = |(first, running): (u32, Running)| -> Result<()> {
        let downloads = running.wait()?;
        let rows = downloads[0].as_slice::<u8>().chunks_exact(size.x as usize * format.texel_bytes());
        for (y, row) in (first..).zip(rows).filter_map(|(y, row)| Some((y.checked_sub(skipped.y)?, row))) {
            let row = &row[skipped.x as usize * format.texel_bytes()..];
            match rounded {
                Some(_) => output.narrow_row(y, row),
                None => output.store_row_from(y, bytemuck::cast_slice(row), drawn),
            }
        }
        Ok(())
    };
    let (mut recording, mut drawing) = (gpu.record(), None);
    let target = recording.image(UVec2::new(size.x, band), Format::Float)?;
    for first in (0..size.y).step_by(band as usize) {
        progress.report(first as f32 / size.y as f32)?;
        let extent = UVec2::new(size.x, band.min(size.y - first));
        let params = frame.params((origin - skipped + UVec2::Y * first).as_vec2(), false);
        recording.draw(frame.shader, &params, &images, &target, extent);
        recording.read_as(&target, extent, format)?;
        // One band is stored while the next is drawn.
        drawing
            .replace((first, std::mem::replace(&mut recording, gpu.record()).start()?))
            .map_or(Ok(()), &mut store)?;
    }
    drawing.map_or(Ok(()), store)
}

/// Copies `picture` with its corner at `offset` in `output`, bit for bit if their formats agree. The rest is cleared.
pub fn copy_placed(picture: &Picture<&[u8]>, offset: IVec2, output: &mut Picture<&mut [u8]>) {
    let first = offset.max(IVec2::ZERO);
    let end = (offset + picture.size().as_ivec2()).min(output.size().as_ivec2());
    let (length, skipped) = ((end.x - first.x).max(0) as usize, (first.x - offset.x) as usize);
    for y in 0..output.height() {
        output.row_mut(y).fill(0);
        if length == 0 || !(first.y..end.y).contains(&(y as i32)) {
            continue;
        }
        let source_y = (y as i32 - offset.y) as u32;
        if picture.format() == output.format() {
            let bytes = picture.format().bytes();
            let source = &picture.row(source_y)[skipped * bytes..][..length * bytes];
            output.row_mut(y)[first.x as usize * bytes..][..source.len()].copy_from_slice(source);
        } else {
            let mut colors = vec![Vec4::ZERO; output.width() as usize];
            colors[first.x as usize..][..length].copy_from_slice(&picture.load_row(source_y)[skipped..][..length]);
            output.store_row_from(y, &colors, picture.format());
        }
    }
}
