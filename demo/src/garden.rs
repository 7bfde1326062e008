//! The set that both animals sit before. Its straight lines show at once if a morph moves it.

use glam::{Vec2, Vec3, vec2, vec3};

use super::animal::cover;

/// The picture runs from −1 to 1 each way.
pub fn color(place: Vec2) -> Vec3 {
    const SHARP: f32 = 0.004;
    const PICKETS: f32 = 0.2;
    let mut color = vec3(0.42, 0.72, 0.86).lerp(vec3(0.80, 0.90, 0.88), 0.6 + 0.5 * place.y);
    let mut paint = |paint: Vec3, amount: f32| color = color.lerp(paint, amount);

    let hill = |height: f32, waves: f32| cover(height + 0.07 * (waves * place.x + 9.0 * height).sin() - place.y, SHARP);
    paint(vec3(0.45, 0.68, 0.52), hill(-0.1, 2.6));
    paint(vec3(0.26, 0.53, 0.35), hill(0.15, 3.7));
    for rail in [0.48, 0.82] {
        paint(vec3(0.30, 0.40, 0.52), cover((place.y - rail).abs() - 0.03, SHARP));
    }
    let across = (place.x - (place.x / PICKETS).round() * PICKETS).abs();
    let picket = (across - 0.055).max(vec2(across, 0.3 - place.y).dot(Vec2::splat(0.7)));
    paint(vec3(0.42, 0.54, 0.68) - 0.08 * place.y, cover(picket, SHARP));
    color
}
