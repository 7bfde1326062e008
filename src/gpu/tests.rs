//! What keeps a real GPU responsive.

use glam::{UVec2, Vec4};

use super::{Format, Gpu, Passes, shaders};

#[test]
fn a_large_pass_is_many_short_submissions_with_one_wait_and_reuses_its_memory() {
    let (gpu, size) = (Gpu::open(None).unwrap(), UVec2::new(2048, 1100));
    let rows: Vec<Vec4> = (0..size.y).map(|y| Vec4::new(y as f32, 0.0, 0.0, 1.0)).collect();
    let paint = || {
        let (before, mut recording) = (gpu.traffic(), gpu.record());
        let (column, nothing) =
            (recording.upload(size.with_x(1), &rows).unwrap(), recording.upload(UVec2::ONE, &[Vec4::ZERO]).unwrap());
        let image = recording.paint(&shaders::RENDER_TINT, &[], &[&column, &nothing, &nothing], size).unwrap();
        let texels: Vec<Vec4> = recording.run_and_read(&image).unwrap();
        assert!(texels.chunks(size.x as usize).zip(&rows).all(|(row, color)| row.iter().all(|texel| texel == color)));
        let after = gpu.traffic();
        [
            after.submissions - before.submissions,
            after.waits - before.waits,
            after.large_allocations - before.large_allocations,
        ]
    };
    assert_eq!([paint(), paint()], [[5, 1, 2], [5, 1, 0]]);
    gpu.release_spare_memory();
    assert_eq!(paint()[2], 2);
    assert_eq!(crate::panics::lock(&gpu.0.workspaces).len(), 1);
}

#[test]
fn a_frame_is_rounded_on_the_device_to_the_nearest_step() {
    let (gpu, color) = (Gpu::open(None).unwrap(), Vec4::new(-1.0, 100.3 / 255.0, 100.7 / 255.0, 7.0));
    let mut recording = gpu.record();
    let image = recording.upload(UVec2::splat(2), &[color; 4]).unwrap();
    recording.read_as(&image, UVec2::ONE, Format::Unorm8).unwrap();
    assert_eq!(recording.run().unwrap()[0].as_slice::<u8>(), [0, 100, 101, 255]);
}
