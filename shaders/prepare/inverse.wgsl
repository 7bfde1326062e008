// The inverse search on a grid of places. It seeds each frame's per-pixel search, and transports the borders.
// use prepare/search

struct Params {
    domain: Domain,
    first: vec2f,
    spacing: vec2f,
    // The overall motion's inverse: a turn with a scale, then a shift.
    guess_linear: vec2f,
    guess_shift: vec2f,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var motion: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let place = params.first + floor(position.xy) * params.spacing;
    return search(motion, params.domain, place, rotate(params.guess_linear, place) + params.guess_shift);
}
