// Both silhouettes on the canvas. Where the pictures have one set, what differs between them mends the outlines.
// use render/bicubic
// use prepare/seen

struct Params {
    // The corner and the size of each silhouette, in shares of the canvas.
    from_crop: vec4f,
    to_crop: vec4f,
    // Bring the second picture to the first one's light.
    gain: vec4f,
    offset: vec4f,
    is_one_set: u32,
    linear: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var from_logits: texture_2d<f32>;
@group(0) @binding(2) var to_logits: texture_2d<f32>;
// At the size of the result.
@group(0) @binding(3) var from_picture: texture_2d<f32>;
@group(0) @binding(4) var to_picture: texture_2d<f32>;

const OUTSIDE: f32 = -12.0;
// The most that the difference adds to a logit or takes from it. The network outvotes it where it is sure.
const SAY: f32 = 5.0;

fn logit(logits: texture_2d<f32>, crop: vec4f, share: vec2f) -> f32 {
    let within = (share - crop.xy) / crop.zw;
    return select(OUTSIDE, filtered(logits, within * vec2f(textureDimensions(logits)), false).x, all(within == saturate(within)));
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let share = position.xy / vec2f(textureDimensions(from_picture));
    let own = vec2f(logit(from_logits, params.from_crop, share), logit(to_logits, params.to_crop, share));
    let first = seen(textureLoad(from_picture, vec2i(position.xy), 0), params.linear);
    let second = seen(textureLoad(to_picture, vec2i(position.xy), 0) * params.gain + params.offset, params.linear);
    let differs = 2.0 * smoothstep(0.02, 0.16, distance(first, second)) - 1.0;
    // It tells of one subject only where the other picture shows its set.
    let tells = f32(params.is_one_set) * saturate(-own.yx / 2.0) * saturate((own - own.yx) / 2.0);
    return vec4f(own + SAY * tells * differs, 0.0, 0.0);
}
