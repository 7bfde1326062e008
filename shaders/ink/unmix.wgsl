// The ink's own colour, without that of what it partly covers.
// use common/bilinear

@group(0) @binding(1) var picture: texture_2d<f32>;
@group(0) @binding(2) var parts: texture_2d<f32>;
@group(0) @binding(3) var halo: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let own = textureLoad(picture, vec2i(position.xy), 0);
    let behind = bilinear_share(halo, position.xy / vec2f(textureDimensions(picture)));
    let color = behind + (own - behind) / max(textureLoad(parts, vec2i(position.xy), 0).y, 0.1);
    return max(color / max(color.a, 1.0), min(own, vec4f(0.0)));
}
