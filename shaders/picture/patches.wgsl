// Square patches of a picture side by side, pixel for pixel, in perceptual colours.
// use common/color

struct Params {
    side: i32,
    linear: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var plate: texture_2d<f32>;
// Each patch's top left pixel.
@group(0) @binding(2) var corners: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let texel = vec2i(position.xy);
    let color = textureLoad(plate, vec2i(textureLoad(corners, texel / params.side, 0).xy) + texel % params.side, 0);
    return vec4f(select(color.rgb, perceptual(color.rgb), params.linear != 0u), color.a);
}
