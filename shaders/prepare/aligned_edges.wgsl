// The edges of both pictures on the halfway domain: From's in red and green, and To's in blue and alpha.
//
// Each is a vector at twice its gradient's angle, and no longer than 1. So it says nothing of colours.
// use common/nodes

struct Params {
    // Level pixels to a unit of the domain.
    scale: vec2f,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var field: texture_2d<f32>;
@group(0) @binding(2) var from_level: texture_2d<f32>;
@group(0) @binding(3) var to_level: texture_2d<f32>;

// Chroma has far less contrast than luma.
const WEIGHTS: vec3f = vec3f(1.0, 2.0, 2.0);
// A step over two pixels that counts half. Grain and skin have far less.
const CLEAR: f32 = 0.1;

fn edge(level: texture_2d<f32>, p: vec2f, side: f32) -> vec2f {
    let size = vec2f(textureDimensions(level));
    var slopes: array<vec3f, 2>;
    for (var axis = 0; axis < 2; axis++) {
        let step = vec2f(f32(1 - axis), f32(axis));
        let after = p + step + side * between_nodes(field, (p + step) / size).xy * params.scale;
        let before = p - step + side * between_nodes(field, (p - step) / size).xy * params.scale;
        slopes[axis] = (bilinear(level, after) - bilinear(level, before)).xyz * WEIGHTS;
    }
    let squares = vec2f(dot(slopes[0], slopes[0]), dot(slopes[1], slopes[1]));
    return vec2f(squares.x - squares.y, 2.0 * dot(slopes[0], slopes[1])) / (squares.x + squares.y + CLEAR * CLEAR);
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let size = vec2f(textureDimensions(from_level));
    let v = abs(between_nodes(field, position.xy / size).xy * params.scale);
    let is_in_both = all(position.xy >= v) && all(position.xy + v <= size);
    return f32(is_in_both) * vec4f(edge(from_level, position.xy, -1.0), edge(to_level, position.xy, 1.0));
}
