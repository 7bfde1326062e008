//! The picture kernels against plain versions.

use glam::{DVec2, DVec4, IVec2, UVec2, Vec4Swizzles};

use super::*;
use crate::reference::{Plain, gpu};

fn conform(source: &Plain, format: PixelFormat, placement: Placement, size: UVec2) -> Plain {
    let conform =
        Conform { encoding: Encoding::Linear, ..Conform::plain(format, placement, Canvas::square_pixels(size)) };
    Plain::read(&conform.run(gpu(), &source.upload()).unwrap())
}

fn srgb(linear: f64) -> f64 {
    if linear <= 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

checks! {
fn conform_places_linearises_and_premultiplies() {
    let linear = Plain::waves(IVec2::new(20, 12), 9.0, 0.0);
    let encoded = Plain::new(linear.size, |cell| linear.at(cell).map(srgb).with_w(linear.at(cell).w));
    let corner = IVec2::new(3, -2);
    let placement = Placement { corner: corner.as_dvec2(), scale: DVec2::ONE };
    let plate = conform(&encoded, PixelFormat::new(Depth::U16, Channels::Rgba), placement, UVec2::new(30, 14));
    let premultiplied = |color: DVec4| (color.xyz() * color.w).extend(color.w);
    let expected =
        Plain::new(plate.size, |cell| premultiplied(linear.at(cell - corner)) * f64::from(linear.holds(cell - corner)));
    plate.assert_within(1e-4, &expected);
}

fn conform_enlarges_by_catmull_rom_and_shrinks_without_aliasing() {
    let format = PixelFormat::new(Depth::F32, Channels::Rgba);
    let ramp = Plain::new(IVec2::new(16, 16), |cell| DVec4::splat((cell.as_dvec2() / 15.0).length_squared()));
    let large = conform(&ramp, format, Placement { corner: DVec2::ZERO, scale: DVec2::splat(2.5) }, UVec2::splat(36));
    assert!(
        large
            .distance(&Plain::new(large.size, |cell| ramp.catmull_rom((cell.as_dvec2() + 0.5) / 2.5).max(DVec4::ZERO)))
            < 1e-3
    );
    let stripes = Plain::new(IVec2::splat(120), |cell| DVec4::splat(f64::from(cell.x % 2)));
    let small = conform(
        &stripes,
        format,
        Placement { corner: DVec2::splat(-3.0), scale: DVec2::splat(0.19) },
        UVec2::splat(16),
    );
    assert!(small.distance(&Plain::new(small.size, |_| DVec4::splat(0.5))) < 0.01);
}

fn reduce_averages_and_encodes_perceptually() {
    let waves = Plain::waves(IVec2::new(32, 24), 13.0, 1.0);
    let source = Plain::new(waves.size, |cell| (waves.at(cell) * 3.0).with_w(waves.at(cell).w));
    let mut recording = gpu().record();
    let reduction = Reduction { footprint: 1.0, features_of: Some(Encoding::Linear) };
    let reduced = reduction.record(&mut recording, &source.upload(), UVec2::new(8, 6)).unwrap();
    recording.run().unwrap();
    let expected = Plain::new(IVec2::new(8, 6), |cell| {
        let mean = Plain::cells(IVec2::splat(4)).map(|offset| source.at(4 * cell + offset)).sum::<DVec4>() / 16.0;
        let seen = mean.map(|value| if value > 1.0 { 1.0 + 0.44 * value.ln() } else { srgb(value) });
        let luma = 0.299 * seen.x + 0.587 * seen.y + 0.114 * seen.z;
        DVec4::new(luma - 0.5, 0.564 * (seen.z - luma), 0.713 * (seen.x - luma), 0.0)
            - DVec4::new(0.5, 0.1, 0.1, 0.0) * (1.0 - mean.w)
    });
    Plain::read(&reduced).assert_within(1e-3, &expected);
}

fn a_fingerprint_changes_with_any_one_value_and_with_the_order() {
    let source = Plain::waves(IVec2::new(37, 19), 9.0, 0.0);
    let hash = |change: &dyn Fn(&mut [DVec4])| {
        let mut changed = source.clone();
        change(&mut changed.texels);
        let mut recording = gpu().record();
        let hash = fingerprint(&mut recording, &changed.upload(), UVec2::new(37, 19)).unwrap();
        recording.run_and_read::<u32>(&hash).unwrap()
    };
    let mut hashes = vec![hash(&|_| ()), hash(&|texels| texels.swap(0, 1)), hash(&|texels| texels.swap(0, 16))];
    assert_eq!(hashes[0], hash(&|_| ()));
    hashes.extend([0, 36, 350, 702].map(|index| hash(&|texels| texels[index][index % 4] += 1e-6)));
    hashes.sort();
    hashes.dedup();
    assert_eq!(hashes.len(), 7);
}
}
