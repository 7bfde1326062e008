// One subject's opacity. Near its outline, a pixel's colour says how much of it is the subject's, as far as the colours
// on the two sides can be told apart. Elsewhere, and for the rest, the network's logit does.
// use common/bilinear
// use prepare/seen

struct Params {
    second: u32,
    linear: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var plate: texture_2d<f32>;
@group(0) @binding(2) var logits: texture_2d<f32>;
@group(0) @binding(3) var distances: texture_2d<f32>;
// The means of `subject/moments` near each place, in the subject and in the set.
@group(0) @binding(4) var fronts: texture_2d<f32>;
@group(0) @binding(5) var backs: texture_2d<f32>;

// The logits over which an edge goes from clear to opaque, and the most that this may be in domain units.
const LOGITS: f32 = 3.0;
const WIDEST: f32 = 0.02;
// How far from the outline the colours have their full say.
const BAND: f32 = 0.007;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let share = position.xy / vec2f(textureDimensions(plate));
    let side = select(vec2f(1.0, 0.0), vec2f(0.0, 1.0), params.second != 0u);
    let depth = dot(bilinear_share(distances, share).xy, side);
    let logit = dot(bilinear_share(logits, share).xy, side) / LOGITS;
    let expected = saturate(0.5 + select(logit, depth / WIDEST, abs(depth / WIDEST) > abs(logit)));
    let front = bilinear_share(fronts, share);
    let back = bilinear_share(backs, share);
    let way = front.rgb - back.rgb;
    let apart = dot(way, way) + 1e-5;
    let variance = max(front.a - dot(front.rgb, front.rgb), 0.0) + max(back.a - dot(back.rgb, back.rgb), 0.0);
    let color = seen(textureLoad(plate, vec2i(position.xy), 0), params.linear).rgb;
    let by_color = saturate(0.5 + 1.2 * (dot(color - back.rgb, way) / apart - 0.5));
    let trust = apart / (apart + 4.0 * variance + 0.002) * saturate(1.5 - abs(depth) / BAND);
    return vec4f(mix(expected, by_color, trust));
}
