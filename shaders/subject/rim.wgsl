// A set with all that was cleaned away around its subjects put back.

@group(0) @binding(1) var plate: texture_2d<f32>;
@group(0) @binding(2) var clean: texture_2d<f32>;
@group(0) @binding(3) var matte: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let texel = vec2i(position.xy);
    let own = textureLoad(plate, texel, 0);
    return mix(own, textureLoad(clean, texel, 0), saturate(3.0 * textureLoad(matte, texel, 0).x));
}
