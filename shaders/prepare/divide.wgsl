// A weighted sum of pictures over the sum of its weights, which is in red.

@group(0) @binding(1) var sum: texture_2d<f32>;
@group(0) @binding(2) var weights: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let texel = vec2i(position.xy);
    return textureLoad(sum, texel, 0) / max(textureLoad(weights, texel, 0).r, 0.01);
}
