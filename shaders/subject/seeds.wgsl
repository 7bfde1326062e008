// Where two outlines pass each texel that lies beside one: the start of a jump flood (Rong and Tan 2006).

struct Params {
    // An outline is where its channel has this value.
    level: f32,
}

@group(0) @binding(0) var<uniform> params: Params;
// Red of the first, and green of the second.
@group(0) @binding(1) var first: texture_2d<f32>;
@group(0) @binding(2) var second: texture_2d<f32>;

const NOWHERE: vec2f = vec2f(1e5);

// The edge of the image is no outline.
fn heights(texel: vec2i) -> vec2f {
    let inside = clamp(texel, vec2i(0), vec2i(textureDimensions(first)) - 1);
    return vec2f(textureLoad(first, inside, 0).x, textureLoad(second, inside, 0).y) - params.level;
}

// `around` is the heights to the left, to the right, above and below.
fn crossing(place: vec2f, own: f32, around: vec4f) -> vec2f {
    let crosses = (around > vec4f(0.0)) != vec4<bool>(own > 0.0);
    let slopes = (around - own) * vec4f(-1.0, 1.0, -1.0, 1.0);
    let steepest = select(slopes.xz, slopes.yw, abs(slopes.yw) > abs(slopes.xz));
    return select(NOWHERE, place - own * steepest / max(dot(steepest, steepest), 1e-20), any(crosses));
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let texel = vec2i(position.xy);
    let own = heights(texel);
    let around = transpose(mat4x2f(
        heights(texel - vec2i(1, 0)),
        heights(texel + vec2i(1, 0)),
        heights(texel - vec2i(0, 1)),
        heights(texel + vec2i(0, 1)),
    ));
    return vec4f(crossing(position.xy, own.x, around[0]), crossing(position.xy, own.y, around[1]));
}
