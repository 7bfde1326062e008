//! The demo's cat and fox, which only meaning can match.

#[path = "../../../demo/src/animal.rs"]
mod animal;
#[path = "../../../demo/src/garden.rs"]
mod garden;

use glam::{DVec2, Vec2, Vec3, Vec4, vec3};

const BOTH: [animal::Animal; 2] = [animal::CAT, animal::FOX];

fn in_halves(place: DVec2, side: f64) -> Vec2 {
    ((place + 0.5) * 2.0 / side - 1.0).as_vec2()
}

/// The first or the second, on a square of this side. A sun stands where the other picture has its animal, and lures a
/// match by looks.
pub fn color(which: usize, side: f64) -> impl Fn(DVec2) -> Vec4 {
    let sky =
        [[vec3(0.36, 0.70, 0.74), vec3(0.12, 0.36, 0.48)], [vec3(0.40, 0.42, 0.72), vec3(0.14, 0.14, 0.38)]][which];
    move |place| {
        let place = in_halves(place, side);
        let sun = if which == 0 { animal::cover(place.distance(Vec2::new(0.4, -0.3)) - 0.24, 0.02) } else { 0.0 };
        let behind = sky[0].lerp(sky[1], 0.4 - 0.3 * place.y).lerp(vec3(1.0, 0.85, 0.5), sun);
        BOTH[which].over(behind, place).saturate().extend(1.0)
    }
}

/// As the demo draws it.
pub fn in_garden(which: usize, side: f64) -> impl Fn(DVec2) -> Vec4 {
    move |place| BOTH[which].over(garden::color(in_halves(place, side)), in_halves(place, side)).saturate().extend(1.0)
}

pub fn garden(place: DVec2, side: f64) -> Vec4 {
    garden::color(in_halves(place, side)).saturate().extend(1.0)
}

/// 1 where it covers the set.
pub fn matte(which: usize, side: f64) -> impl Fn(DVec2) -> Vec4 {
    let over = move |behind: Vec3, place: DVec2| BOTH[which].over(behind, in_halves(place, side)).x;
    move |place| Vec3::splat(1.0 - over(Vec3::ONE, place) + over(Vec3::ZERO, place)).extend(1.0)
}

/// Its eyes and its nose, in pixels.
pub fn features(which: usize, side: f64) -> [DVec2; 3] {
    let animal::Animal { eye, nose, center, scale, tilt, .. } = BOTH[which];
    [eye.with_x(-eye.x), eye, Vec2::Y * nose].map(|feature| {
        let place = center + Vec2::from_angle(-tilt).rotate(feature) * scale;
        (place.as_dvec2() + 1.0) * side / 2.0 - 0.5
    })
}
