// A picture's perceptual colour, and in alpha its square, from whose means a variance follows.
// use prepare/seen

struct Params {
    linear: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var picture: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let color = seen(textureLoad(picture, vec2i(position.xy), 0), params.linear).rgb;
    return vec4f(color, dot(color, color));
}
