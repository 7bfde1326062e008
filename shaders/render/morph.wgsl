// The colour of the morph, from both extended pictures (sections 6 and 7).
// use render/locate
// use render/prefilter
// use render/deliver

struct Params {
    frame: Frame,
    // The second picture's share of the colour.
    color: f32,
    straight: u32,
    // For `render/kernels`.
    lobes: i32,
    prefilter: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
// As `render/fill` makes it.
@group(0) @binding(2) var fill: texture_2d<f32>;
@group(0) @binding(3) var from_plate: texture_2d<f32>;
@group(0) @binding(4) var to_plate: texture_2d<f32>;

struct Morphed {
    located: Located,
    color: vec4f,
}

fn morph(position: vec2f) -> Morphed {
    let pixel = canvas_pixel(params.frame.drawn, position);
    let nodes = vec2f(textureDimensions(fill)) * vec2f(1.0, 0.5);
    let node = pixel / params.frame.canvas * (nodes - 1.0) + 0.5;
    let seed = bilinear(fill, vec2f(node.x, min(node.y, nodes.y - 0.5)));
    let located = locate(params.frame, pixel, seed.xy);
    let first = prefiltered(from_plate, located.in_from, params.prefilter != 0u);
    let second = prefiltered(to_plate, located.in_to, params.prefilter != 0u);
    let plain = first * (1.0 - params.color) + second * params.color;
    let extended = plain + first * seed.z + second * seed.w + bilinear(fill, vec2f(node.x, node.y + nodes.y));
    // Carried detail adds no negative light, and rounding leaves no hole in an opaque picture.
    let color = max(extended, min(plain, vec4f(0.0)));
    return Morphed(located, vec4f(color.rgb, select(color.a, max(plain.a, 1.0), color.a > 0.99999)));
}
