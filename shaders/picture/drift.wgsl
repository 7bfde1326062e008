// A plate whose every pixel is taken from a little way off.
// use common/nodes
// use render/kernels

struct Params {
    lobes: i32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var plate: texture_2d<f32>;
// The way to there, in pixels.
@group(0) @binding(2) var back: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return filtered(plate, position.xy + between_nodes(back, position.xy / vec2f(textureDimensions(plate))).xy, false);
}
