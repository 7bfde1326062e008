// One step of the jump flood: each texel takes the nearest places that those a step away know of.

struct Params {
    step: i32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var nearest: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let last = vec2i(textureDimensions(nearest)) - 1;
    var best = vec4f(1e5);
    var least = vec2f(1e30);
    for (var tap = 0; tap < 9; tap++) {
        let texel = vec2i(position.xy) + params.step * (vec2i(tap % 3, tap / 3) - 1);
        let places = textureLoad(nearest, clamp(texel, vec2i(0), last), 0);
        let ways = places - position.xyxy;
        let squares = vec2f(dot(ways.xy, ways.xy), dot(ways.zw, ways.zw));
        best = select(best, places, (squares < least).xxyy);
        least = min(least, squares);
    }
    return best;
}
