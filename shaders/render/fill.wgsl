// What the borders add to a frame, on the grid of its seeds (section 7).
//
// Outside a picture, its colour is its smooth extension plus the other picture's fine detail. Everything in that but
// the two pictures' own samples varies slowly, so each pixel needs only
//     colour += extra.x · from + extra.y · to + rest.
// The upper half of the image holds the seed's displacement and `extra`; the lower half holds `rest`.
// use render/border

struct Params {
    extent: vec2f,
    // The cells around the picture in the borders' images.
    margin: f32,
    // The second picture's share of the colour.
    color: f32,
    // As in `render/border`.
    rim: f32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var seeds: texture_2d<f32>;
@group(0) @binding(2) var from_border: texture_2d<f32>;
@group(0) @binding(3) var to_border: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let nodes = vec2i(textureDimensions(seeds));
    let node = vec2i(position.xy) % nodes;
    let share = min(vec2f(node) / vec2f(nodes - 1), vec2f(1.0));
    let seed = textureLoad(seeds, node, 0);
    let first = tap(from_border, params.margin, params.rim, share - (seed.xy + seed.zw) / params.extent, share);
    let second = tap(to_border, params.margin, params.rim, share - (seed.xy - seed.zw) / params.extent, share);
    let lost = vec2f(1.0 - params.color, params.color) * vec2f(first.absence, second.absence);
    let lent = lost.yx * (1.0 - vec2f(first.absence, second.absence));
    let extra = lent - lost;
    return select(vec4f(seed.xy, extra), -extra.x * first.soft - extra.y * second.soft, position.y > f32(nodes.y));
}
