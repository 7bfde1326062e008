// How much structure is still unmatched around each halfway point, from 0 to 1.
// use common/nodes

struct Params {
    // Level pixels to a unit of the domain.
    scale: vec2f,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var field: texture_2d<f32>;
@group(0) @binding(2) var from_level: texture_2d<f32>;
@group(0) @binding(3) var to_level: texture_2d<f32>;

const RADIUS: i32 = 3;
// Higher than the match's own, so that grain and skin do not light up.
const FLAT: vec4f = vec4f(0.003, 0.001, 0.001, 0.003);

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let size = vec2f(textureDimensions(from_level));
    let width = 2 * RADIUS + 1;
    var sums = mat4x4f();
    var total = 0.0;
    for (var tap = 0; tap < width * width; tap++) {
        let offset = vec2f(vec2i(tap % width, tap / width) - RADIUS);
        let weight = exp(-dot(offset, offset) / f32(RADIUS * RADIUS));
        let p = position.xy + offset;
        let v = between_nodes(field, p / size).xy * params.scale;
        let a = bilinear(from_level, p - v);
        let b = bilinear(to_level, p + v);
        sums += mat4x4f(a, b, a * a + b * b, a * b) * weight;
        total += weight;
    }
    let mean = sums * (1.0 / total);
    let variances = mean[2] - mean[0] * mean[0] - mean[1] * mean[1];
    let unmatched = (variances - 2.0 * abs(mean[3] - mean[0] * mean[1])) / (variances + FLAT);
    return vec4f(smoothstep(0.15, 0.7, max(unmatched.x, max(unmatched.y, unmatched.z))));
}
