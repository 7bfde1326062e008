// How the edges of two pictures lie to each other around every second pixel of the halfway domain.
//
// Red is the share of them that would meet after a small shift, so that they now show twice. Green is the share that do
// not meet. Blue is how much more of them one picture has, and alpha is the angle of the best shift.
// use common/bilinear

@group(0) @binding(1) var edges: texture_2d<f32>;

// Edges that are fewer or fainter than this count less and less.
const FEW: f32 = 0.12;

// The weighted mean of both powers, and of twice their product, with From's edges shifted back and To's on.
fn compared(p: vec2f, shift: vec2f) -> vec3f {
    var sums = vec4f(0.0);
    for (var tap = 0; tap < 25; tap++) {
        let offset = 2.0 * vec2f(vec2i(tap % 5, tap / 5) - 2);
        let a = bilinear(edges, p + offset - shift / 2.0).xy;
        let b = bilinear(edges, p + offset + shift / 2.0).zw;
        sums += exp(-dot(offset, offset) / 24.0) * vec4f(dot(a, a), dot(b, b), 2.0 * dot(a, b), 1.0);
    }
    return sums.xyz / sums.w;
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let p = 2.0 * position.xy;
    let here = compared(p, vec2f(0.0));
    let power = here.x + here.y;
    var best = vec3f(0.0, 1.0, 0.0);
    for (var index = 0; index < 49; index++) {
        let steps = vec2f(vec2i(index % 7, index / 7) - 3);
        let shift = steps * (2.25 + 0.25 * abs(steps));
        let there = compared(p, shift);
        // Of two shifts along one edge, the shorter is the true one.
        let gain = (there.z * (1.0 - 0.015 * length(shift)) - max(here.z, 0.0)) / (max(power, there.x + there.y) + FEW);
        best = select(best, vec3f(gain, shift), gain > best.x && index != 24);
    }
    return vec4f(best.x, vec2f(power - max(here.z, 0.0), abs(here.x - here.y)) / (power + FEW), atan2(best.z, best.y));
}
