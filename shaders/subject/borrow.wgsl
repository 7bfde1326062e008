// The colour that one subject would have under a part that only the other has: what it has under like colours of the
// other, wherever both lie. So lone hair takes after its hair, and not after the ear beside it.
// use prepare/seen

struct Params {
    linear: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
// Cut-outs in the halfway domain, on a few cells. The other is that of the picture that was matched.
@group(0) @binding(1) var own: texture_2d<f32>;
@group(0) @binding(2) var other: texture_2d<f32>;

// Colours that are nearer than this count as the same.
const SAME: f32 = 0.06;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let here = textureLoad(other, vec2i(position.xy), 0);
    let count = (vec2i(textureDimensions(own)) + 1) / 2;
    var sum = vec4f(0.0);
    for (var tap = 0; tap < count.x * count.y; tap++) {
        let texel = 2 * vec2i(tap % count.x, tap / count.x);
        let color = textureLoad(own, texel, 0);
        let there = textureLoad(other, texel, 0);
        let way = (seen(there, params.linear) - seen(here, params.linear)).rgb / SAME;
        let likeness = 1.0 / (1.0 + dot(way, way));
        sum += saturate(5.0 * min(color.a, there.a) - 4.0) * likeness * likeness * vec4f(color.rgb, 1.0);
    }
    return vec4f(sum.rgb / max(sum.a, 1e-12), select(0.0, here.a, sum.a > 1e-9));
}
