//! Two words in round capitals. They are made of strokes, so that no font is needed.

use glam::{Vec2, Vec3, Vec4, vec2, vec3};

/// A letter's distance from its strokes. It is 1 high, with its middle at 0 and y down.
type Letter = fn(Vec2) -> f32;

pub struct Title {
    letters: [Letter; 3],
    top: Vec3,
    bottom: Vec3,
}

pub const CAT: Title = Title { letters: [c, a, t], top: vec3(1.0, 0.80, 0.35), bottom: vec3(0.96, 0.62, 0.22) };
pub const FOX: Title = Title { letters: [f, o, x], top: vec3(0.96, 0.45, 0.15), bottom: vec3(0.80, 0.22, 0.16) };

fn strokes(p: Vec2, ends: &[[f32; 4]]) -> f32 {
    let distance = |&[x0, y0, x1, y1]: &[f32; 4]| {
        let (start, way) = (vec2(x0, y0), vec2(x1 - x0, y1 - y0));
        p.distance(start + way * ((p - start).dot(way) / way.length_squared()).clamp(0.0, 1.0))
    };
    ends.iter().map(distance).fold(f32::MAX, f32::min)
}

fn a(p: Vec2) -> f32 {
    strokes(p, &[[-0.45, 0.5, 0.0, -0.5], [0.45, 0.5, 0.0, -0.5], [-0.3, 0.24, 0.3, 0.24]])
}

fn c(p: Vec2) -> f32 {
    if p.x > p.y.abs() { p.abs().distance(Vec2::ONE.normalize() * 0.5) } else { o(p) }
}

fn f(p: Vec2) -> f32 {
    strokes(p, &[[-0.3, -0.5, -0.3, 0.5], [-0.3, -0.5, 0.4, -0.5], [-0.3, 0.0, 0.25, 0.0]])
}

fn o(p: Vec2) -> f32 {
    (p.length() - 0.5).abs()
}

fn t(p: Vec2) -> f32 {
    strokes(p, &[[-0.42, -0.5, 0.42, -0.5], [0.0, -0.5, 0.0, 0.5]])
}

fn x(p: Vec2) -> f32 {
    strokes(p.abs(), &[[0.0, 0.0, 0.38, 0.5]])
}

impl Title {
    /// With straight alpha. The picture runs from −1 to 1 across, and `pixel` is the width of one pixel.
    pub fn color(&self, place: Vec2, pixel: f32) -> Vec4 {
        const HEIGHT: f32 = 0.42;
        let p = place / HEIGHT;
        let distances = self.letters.iter().zip([-1.35, 0.0, 1.35]).map(|(letter, x)| letter(p - vec2(x, 0.0)));
        let outside = (distances.fold(f32::MAX, f32::min) - 0.12) * HEIGHT;
        self.top.lerp(self.bottom, (p.y + 0.5).clamp(0.0, 1.0)).extend((0.5 - outside / pixel).clamp(0.0, 1.0))
    }
}
