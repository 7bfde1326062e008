// The nearest, bilinear and Lanczos filters, as `params.lobes` picks them: 0, 1 or 3.

// sin(πt/3) over π/3, for t from 0 to 1. Near zero, a GPU's own sine may be off by more than its value.
fn sine(t: vec2f) -> vec2f {
    return t * (1.0 + t * t * (-0.18277045 + t * t * (0.0100195 - 0.0002555 * t * t)));
}

fn texel_at(image: texture_2d<f32>, x: i32, y: i32) -> vec4f {
    return textureLoad(image, clamp(vec2i(x, y), vec2i(0), vec2i(textureDimensions(image)) - 1), 0);
}

// Three texels of a row, from `x` on this `way`.
fn weighted(image: texture_2d<f32>, x: i32, way: i32, y: i32, weights: vec3f) -> vec4f {
    return mat3x4f(texel_at(image, x, y), texel_at(image, x + way, y), texel_at(image, x + 2 * way, y)) * weights;
}

// `blurred` says that this is one tap of many, for which the nearest texel would add steps.
fn filtered(image: texture_2d<f32>, at: vec2f, blurred: bool) -> vec4f {
    let corner = vec2i(floor(at - 0.5));
    let share = at - 0.5 - vec2f(corner);
    let near = mat4x4f(
        texel_at(image, corner.x, corner.y),
        texel_at(image, corner.x + 1, corner.y),
        texel_at(image, corner.x, corner.y + 1),
        texel_at(image, corner.x + 1, corner.y + 1),
    );
    // The kernel's factor sin(πd) is the same for all six taps but for its sign, so it drops out with their sum.
    // That leaves sin(πd/3) / d², whose sines all follow from two.
    let t = max(share, vec2f(1e-7));
    let s = max(1.0 - share, vec2f(1e-7));
    let a = sine(t);
    let b = sine(s);
    let before = transpose(mat3x2f(a / (t * t), -(a + b) / ((t + 1.0) * (t + 1.0)), b / ((t + 2.0) * (t + 2.0))));
    let after = transpose(mat3x2f(b / (s * s), -(a + b) / ((s + 1.0) * (s + 1.0)), a / ((s + 2.0) * (s + 2.0))));
    let scale = 1.0 / (vec3f(1.0) * (before + after));
    var sum = vec4f(0.0);
    var rows = mat2x3f(before[1], after[1]) * scale.y;
    for (var row = 0; row < select(0, 6, params.lobes == 3); row++) {
        let y = corner.y + select(-row, row - 2, row > 2);
        let line = weighted(image, corner.x, -1, y, before[0] * scale.x) + weighted(image, corner.x + 1, 1, y, after[0] * scale.x);
        sum += line * rows[0].x;
        rows = mat2x3f(vec3f(rows[0].yz, rows[1].x), rows[1].yzx);
    }
    // Fine detail peaks a little beyond the nearest texels. Further than that is the ringing of some highlight.
    let low = min(min(near[0], near[1]), min(near[2], near[3]));
    let high = max(max(near[0], near[1]), max(near[2], near[3]));
    let room = 0.5 * (high - low);
    let lanczos = clamp(sum, low - min(room, 0.5 * abs(low)), high + room);
    let to = select(share, step(vec2f(0.5), share), params.lobes == 0 && !blurred);
    let plain = near * (vec4f(1.0 - to.x, to.x, 1.0 - to.x, to.x) * vec4f(1.0 - to.y, 1.0 - to.y, to.y, to.y));
    return select(plain, lanczos, params.lobes == 3);
}
