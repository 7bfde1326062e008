// Catmull-Rom sampling in five bilinear taps: the middle four texels, and a difference to each side of them.
// use common/bilinear

fn bicubic(image: texture_2d<f32>, at: vec2f) -> vec4f {
    let corner = floor(at - 0.5) + 0.5;
    let t = at - corner;
    let s = 1.0 - t;
    let before = -0.5 * t * s * s;
    let after = -0.5 * t * t * s;
    let middle = corner + t * (0.5 + t * (2.0 - 1.5 * t)) / (1.0 - before - after);
    let center = bilinear(image, middle);
    let left = bilinear(image, vec2f(corner.x - 1.0, middle.y));
    let right = bilinear(image, vec2f(corner.x + 2.0, middle.y));
    let up = bilinear(image, vec2f(middle.x, corner.y - 1.0));
    let down = bilinear(image, vec2f(middle.x, corner.y + 2.0));
    let sharp = center + before.x * (left - center) + after.x * (right - center) + before.y * (up - center) + after.y * (down - center);
    // Held to the range of the taps, so that a highlight cannot ring.
    let low = min(min(min(left, right), min(up, down)), center);
    let high = max(max(max(left, right), max(up, down)), center);
    return clamp(sharp, low, high);
}
