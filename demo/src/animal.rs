//! A ginger cat and a fox. Their poses are too far apart for a match by looks alone.

use glam::{Vec2, Vec3, vec2, vec3};

const INK: Vec3 = vec3(0.13, 0.08, 0.10);

/// An animal's face. Lengths are in halves of the picture's width, with y down, and the right side is mirrored.
pub struct Animal {
    fur: Vec3,
    iris: Vec3,
    head: Vec2,
    /// How far the cheeks sweep out, and the chin down.
    cheek: Vec2,
    chin: f32,
    ear_tip: Vec2,
    pub eye: Vec2,
    eye_size: Vec2,
    eye_slant: f32,
    pub nose: f32,
    nose_color: Vec3,
    muzzle: Vec2,
    stripes: f32,
    /// Where the head is, how large, and how far it leans.
    pub center: Vec2,
    pub scale: f32,
    pub tilt: f32,
}

pub const CAT: Animal = Animal {
    fur: vec3(0.97, 0.72, 0.38),
    iris: vec3(0.45, 0.78, 0.36),
    head: vec2(0.54, 0.43),
    cheek: vec2(0.50, 0.16),
    chin: 0.35,
    ear_tip: vec2(0.45, -0.60),
    eye: vec2(0.225, -0.03),
    eye_size: vec2(0.112, 0.105),
    eye_slant: 0.1,
    nose: 0.165,
    nose_color: vec3(0.78, 0.30, 0.36),
    muzzle: vec2(0.21, 0.16),
    stripes: 0.5,
    center: vec2(-0.44, 0.22),
    scale: 0.74,
    tilt: 0.22,
};

pub const FOX: Animal = Animal {
    fur: vec3(0.93, 0.43, 0.15),
    iris: vec3(0.98, 0.74, 0.20),
    head: vec2(0.47, 0.39),
    cheek: vec2(0.60, 0.16),
    chin: 0.38,
    ear_tip: vec2(0.52, -0.76),
    eye: vec2(0.205, -0.04),
    eye_size: vec2(0.100, 0.074),
    eye_slant: 0.32,
    nose: 0.205,
    nose_color: INK,
    muzzle: vec2(0.20, 0.19),
    stripes: 0.0,
    center: vec2(0.32, 0.0),
    scale: 0.92,
    tilt: -0.16,
};

// Shapes are signed distances, negative inside.

fn ellipse(p: Vec2, radii: Vec2) -> f32 {
    ((p / radii).length() - 1.0) * radii.min_element()
}

/// A stroke that narrows from one radius to another.
fn taper(p: Vec2, (start, wide): (Vec2, f32), (end, narrow): (Vec2, f32)) -> f32 {
    let t = ((p - start).dot(end - start) / start.distance_squared(end)).clamp(0.0, 1.0);
    p.distance(start.lerp(end, t)) - (wide + t * (narrow - wide))
}

fn merged(first: f32, second: f32, softness: f32) -> f32 {
    first.min(second) - (softness - (first - second).abs()).max(0.0).powi(2) / (4.0 * softness)
}

pub fn cover(distance: f32, softness: f32) -> f32 {
    let t = (0.5 - distance / (2.0 * softness)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

impl Animal {
    /// The picture runs from −1 to 1 each way.
    pub fn over(&self, mut color: Vec3, place: Vec2) -> Vec3 {
        const SHARP: f32 = 0.004;
        const CREAM: Vec3 = vec3(1.0, 0.96, 0.89);
        let turned = Vec2::from_angle(self.tilt).rotate(place - self.center) / self.scale;
        let p = vec2(turned.x.abs(), turned.y);
        let mut paint = |paint: Vec3, amount: f32| color = color.lerp(paint, amount);

        let cheeks = taper(p, (vec2(0.2, 0.08), 0.24), (self.cheek, 0.04));
        let jaw = taper(p, (Vec2::ZERO, 0.34), (vec2(0.0, self.chin), 0.09));
        let head = merged(merged(ellipse(p, self.head), cheeks, 0.06), jaw, 0.08);
        let body = cover(ellipse(p - vec2(0.0, 1.4), vec2(0.58, 1.24)), SHARP);
        paint(self.fur * 0.82, body);
        paint(CREAM * 0.93, body * cover(ellipse(p - vec2(0.0, 0.85), vec2(0.22, 0.5)), 0.03));
        paint(INK, 0.3 * body * cover(head - 0.05, 0.08));

        let ear_base = vec2(0.27, -0.24);
        paint(self.fur * 0.9, cover(taper(p, (ear_base, 0.21), (self.ear_tip, 0.025)), SHARP));
        let inner_ear = taper(p, (ear_base, 0.13), (ear_base.lerp(self.ear_tip, 0.82), 0.012));
        paint(self.nose_color.lerp(self.fur, 0.25), cover(inner_ear, 0.012));

        let face = cover(head, SHARP);
        let lit = self.fur * (1.04 - 0.45 * (turned - vec2(-0.1, -0.15)).length_squared());
        paint(lit, face);
        for x in [0.0, 0.12] {
            let stripe = taper(p, (vec2(x * 1.2, -0.46), 0.04), (vec2(x * 0.8, -0.22 - 0.4 * x), 0.004));
            paint(self.fur * vec3(0.75, 0.5, 0.3), self.stripes * face * cover(stripe, 0.008));
        }
        let ruff = taper(p, (vec2(0.1, self.nose + 0.12), 0.14), (self.cheek + vec2(0.0, 0.07), 0.07));
        paint(CREAM, face * cover(merged(ellipse(p - vec2(0.0, self.nose + 0.13), self.muzzle), ruff, 0.05), 0.012));

        let eye = ellipse(Vec2::from_angle(self.eye_slant).rotate(p - self.eye), self.eye_size);
        paint(INK, cover(eye - 0.014, SHARP));
        paint(self.iris * (0.9 + 2.5 * (p.y - self.eye.y)), cover(eye, SHARP));
        paint(INK, cover(ellipse(p - self.eye, vec2(0.04, 0.8 * self.eye_size.y)), SHARP));
        let glint = self.eye * vec2(turned.x.signum(), 1.0) - 0.3 * self.eye_size;
        paint(Vec3::ONE, cover(turned.distance(glint) - 0.019, SHARP));

        let lip = vec2(0.0, self.nose + 0.085);
        let smile = (p.distance(lip + vec2(0.062, -0.015)) - 0.064).abs().max(lip.y - p.y);
        paint(INK, cover(smile.min(taper(p, (vec2(0.0, self.nose), 0.0), (lip, 0.0))) - 0.007, SHARP));
        let nose = taper(p, (vec2(0.0, self.nose + 0.012), 0.034), (vec2(0.04, self.nose - 0.012), 0.022));
        paint(self.nose_color, cover(nose, SHARP));
        color
    }
}
