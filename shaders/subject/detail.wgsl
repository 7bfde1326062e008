// The power of both subjects' fine detail, and its product, as the eye sees them.
// use common/bilinear
// use prepare/seen

struct Params {
    linear: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var first: texture_2d<f32>;
@group(0) @binding(2) var second: texture_2d<f32>;
@group(0) @binding(3) var first_low: texture_2d<f32>;
@group(0) @binding(4) var second_low: texture_2d<f32>;

fn detail(picture: texture_2d<f32>, low: texture_2d<f32>, position: vec2f) -> vec3f {
    let color = textureLoad(picture, vec2i(position), 0);
    let broad = bilinear_share(low, position / vec2f(textureDimensions(picture)));
    return (seen(color, params.linear) - seen(broad, params.linear)).rgb * color.a;
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let own = detail(first, first_low, position.xy);
    let other = detail(second, second_low, position.xy);
    return vec4f(dot(own, own), dot(other, other), dot(own, other), 0.0) / 3.0;
}
