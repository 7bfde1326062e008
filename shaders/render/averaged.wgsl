// The subject of a blend: one outline, where the mean of all the signed distances is zero.
// use render/target

struct Params {
    drawn: Target,
    // How far the colours go on past `toward`, away from `away`.
    beyond: f32,
    // The width of the soft edge, in domain units.
    width: f32,
}

@group(0) @binding(0) var<uniform> params: Params;
// Means of what `subject/averaging` gives.
@group(0) @binding(1) var outline: texture_2d<f32>;
@group(0) @binding(2) var toward: texture_2d<f32>;
@group(0) @binding(3) var away: texture_2d<f32>;

fn straight(color: vec4f) -> vec3f {
    return color.rgb / max(color.a, 1e-3);
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let texel = vec2i(canvas_pixel(params.drawn, position.xy));
    let means = textureLoad(outline, texel, 0);
    // Where the outlines run together, their own edges are kept, with every hair.
    let spread = sqrt(max(means.y - means.x * means.x, 0.0));
    let agreement = saturate(1.5 - 2.0 * spread / (params.width + 0.3 * abs(means.x)));
    let drawn = smoothstep(-0.65 * params.width, 0.65 * params.width, means.x);
    let opacity = mix(drawn, saturate(means.z), agreement) * saturate(means.w);
    let own = straight(textureLoad(toward, texel, 0));
    let color = own + params.beyond * (own - straight(textureLoad(away, texel, 0)));
    return vec4f(max(color, min(own, vec3f(0.0))), 1.0) * opacity;
}
