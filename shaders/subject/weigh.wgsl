// The mean of a picture under each texel, with each pixel weighted by how well it is known. Or the mean weight.
// use common/bilinear

struct Params {
    // The weight is the offset plus the guide's channels times these, from 0 to 1.
    gains: vec4f,
    offset: f32,
    of_weights: u32,
    size: vec2f,
    taps: vec2i,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var picture: texture_2d<f32>;
@group(0) @binding(2) var guide: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    var sum = vec4f(0.0);
    for (var tap = 0; tap < params.taps.x * params.taps.y; tap++) {
        let within = (vec2f(vec2i(tap % params.taps.x, tap / params.taps.x)) + 0.5) / vec2f(params.taps);
        let share = (floor(position.xy) + within) / params.size;
        let weight = saturate(params.offset + dot(params.gains, bilinear_share(guide, share)));
        sum += weight * select(bilinear_share(picture, share), vec4f(1.0), params.of_weights != 0u);
    }
    return sum / f32(params.taps.x * params.taps.y);
}
