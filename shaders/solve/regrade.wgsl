// A picture's perceptual colours through one curve for each channel.
// use common/bilinear
// use common/color

struct Params {
    // The value at the curves' far end.
    top: f32,
    linear: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var plate: texture_2d<f32>;
@group(0) @binding(2) var curves: texture_2d<f32>;

fn through(value: f32) -> vec4f {
    return bilinear(curves, vec2f(value / params.top * f32(textureDimensions(curves).x - 1u) + 0.5, 0.5));
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let color = textureLoad(plate, vec2i(position.xy), 0);
    let seen = select(color.rgb, perceptual(color.rgb), params.linear != 0u);
    return vec4f(through(seen.r).r, through(seen.g).g, through(seen.b).b, color.a);
}
