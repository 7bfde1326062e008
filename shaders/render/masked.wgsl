// A frame over the picture that it was made from, through a mask.
// use render/deliver
// use render/target

struct Params {
    drawn: Target,
    // The frame's share is the offset plus the gain times the mask's weighted channels.
    weights: vec4f,
    gain: f32,
    offset: f32,
    // How much of the alpha of the picture, and of the frame, only stands in for a void one.
    void_below: f32,
    void_above: f32,
    straight: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var original: texture_2d<f32>;
@group(0) @binding(2) var result: texture_2d<f32>;
@group(0) @binding(3) var mask: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let texel = min(vec2i(canvas_pixel(params.drawn, position.xy)), vec2i(textureDimensions(original)) - 1);
    let share = params.offset + params.gain * saturate(dot(params.weights, textureLoad(mask, texel, 0)));
    let below = textureLoad(original, texel, 0);
    let above = textureLoad(result, texel, 0);
    // Either end is exact, whatever the other holds.
    let mixed = select(select(mix(below, above, share), above, share >= 1.0), below, share <= 0.0);
    let color = deliver(mixed, params.straight);
    let borrowed = mix(params.void_below, params.void_above, saturate(share));
    let left = select(color.a - borrowed, 0.0, color.a - borrowed < 1e-4);
    return vec4f(color.rgb, select(left, color.a, borrowed == 0.0));
}
