// Shrinks an image by averaging, and may turn its colours into the features that are matched.
// use common/bilinear
// use common/color

struct Params {
    ratio: vec2f,
    spacing: vec2f,
    taps: vec2u,
    features: u32,
    linear: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var source: texture_2d<f32>;
@group(0) @binding(2) var reduced: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(16, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(reduced)) {
        return;
    }
    let first = (vec2f(id.xy) + 0.5) * params.ratio - 0.5 * vec2f(params.taps - 1u) * params.spacing;
    var sum = vec4f(0.0);
    var tap = vec2u(0u);
    loop {
        sum += bilinear(source, first + vec2f(tap) * params.spacing);
        tap = select(vec2u(tap.x + 1u, tap.y), vec2u(0u, tap.y + 1u), tap.x + 1u == params.taps.x);
        continuing {
            break if tap.y == params.taps.y;
        }
    }
    let mean = sum / f32(params.taps.x * params.taps.y);
    let seen = select(mean.rgb, perceptual(mean.rgb), params.linear != 0u);
    // Coverage raises every channel, so that an outline shows whatever its colour. Luma is centred on zero.
    let raised = luma_chroma(clamp(seen, vec3f(-1.0), vec3f(4.0))) + vec3f(0.5, 0.1, 0.1) * saturate(mean.a);
    let features = vec4f(clamp(raised - vec3f(1.0, 0.1, 0.1), vec3f(-2.6), vec3f(2.6)), 0.0);
    textureStore(reduced, id.xy, select(mean, features, params.features != 0u));
}
