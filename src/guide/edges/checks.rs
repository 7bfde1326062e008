//! The edge map's kernels against a plain version.

use glam::{DVec3, DVec4, IVec2, vec2};

use super::EdgeMap;
use crate::picture::{Canvas, Encoding, Plate};
use crate::reference::{Plain, gpu};

checks! {
fn contrast_is_the_slope_of_the_blurred_luma_and_chromas() {
    let size = IVec2::new(1024, 24);
    let picture = Plain::waves(size, 17.0, 0.3);
    let picture = Plain::new(size, |cell| picture.at(cell).with_w(1.0));
    let plate = Plate { image: picture.upload(), encoding: Encoding::Display };
    let edges = EdgeMap::new(gpu(), &plate, Canvas::square_pixels(size.as_uvec2())).unwrap();
    let blurred = |cell: IVec2| {
        let taps = Plain::cells(IVec2::splat(11)).map(|tap| tap - 5);
        let sum: DVec4 = taps.map(|tap| picture.at(cell + tap) * (-f64::from(tap.dot(tap)) / 4.5).exp()).sum();
        let color = sum.truncate() / sum.w;
        let luma = color.dot(DVec3::new(0.299, 0.587, 0.114));
        DVec3::new(luma, 0.564 * (color.z - luma), 0.713 * (color.x - luma))
    };
    for cell in Plain::cells(IVec2::splat(22)).map(|cell| cell + 1) {
        let slope = |step: IVec2| (blurred(cell + step) - blurred(cell - step)) / 2.0;
        let wanted = (0.6 * slope(IVec2::X) - 0.8 * slope(IVec2::Y)).length() * 1.5 * std::f64::consts::TAU.sqrt();
        assert!((f64::from(edges.contrast(cell.as_vec2() + 0.5, vec2(0.6, -0.8))) - wanted).abs() < 1e-3);
    }
    assert_eq!(edges.bytes(), 1024 * 24 * 12);
}
}
