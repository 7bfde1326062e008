// The signed distances to two outlines, positive inside, from the end of the jump flood.

struct Params {
    level: f32,
    // A texel's side, in domain units.
    cell: f32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var first: texture_2d<f32>;
@group(0) @binding(2) var second: texture_2d<f32>;
@group(0) @binding(3) var nearest: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let texel = vec2i(position.xy);
    let ways = textureLoad(nearest, texel, 0) - position.xyxy;
    let distances = min(vec2f(length(ways.xy), length(ways.zw)) * params.cell, vec2f(2.0));
    let heights = vec2f(textureLoad(first, texel, 0).x, textureLoad(second, texel, 0).y);
    return vec4f(select(-distances, distances, heights > vec2f(params.level)), 0.0, 0.0);
}
