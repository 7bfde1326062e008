//! The demo's cat and fox, which only meaning can match.

#[path = "../../../demo/src/animal.rs"]
mod animal;

use glam::{DVec2, Vec2, Vec4};

const BOTH: [animal::Animal; 2] = [animal::CAT, animal::FOX];

/// The first or the second, on a square of this side.
pub fn color(which: usize, side: f64) -> impl Fn(DVec2) -> Vec4 {
    move |place| BOTH[which].color(((place + 0.5) * 2.0 / side - 1.0).as_vec2()).saturate().extend(1.0)
}

/// Its eyes and its nose, in pixels.
pub fn features(which: usize, side: f64) -> [DVec2; 3] {
    let animal::Animal { eye, nose, center, scale, tilt, .. } = BOTH[which];
    [eye.with_x(-eye.x), eye, Vec2::Y * nose].map(|feature| {
        let place = center + Vec2::from_angle(-tilt).rotate(feature) * scale;
        (place.as_dvec2() + 1.0) * side / 2.0 - 0.5
    })
}
