// One picture, deformed. The including shader supplies `filtered`.
// use common/nodes
// use render/deliver
// use render/grid
// use render/prefilter
// use render/target

struct Params {
    drawn: Target,
    canvas: vec2f,
    extent: vec2f,
    straight: u32,
    // For `render/kernels`.
    lobes: i32,
    prefilter: u32,
    grid: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var plate: texture_2d<f32>;
// The way to the place that each node shows, in pixels.
@group(0) @binding(2) var back: texture_2d<f32>;

fn deformed(position: vec2f) -> vec4f {
    let pixel = canvas_pixel(params.drawn, position);
    let way = between_nodes(back, pixel / params.canvas).xy;
    let moved = prefiltered(plate, pixel + way, params.prefilter != 0u);
    let own = textureLoad(plate, clamp(vec2i(pixel), vec2i(0), vec2i(textureDimensions(plate)) - 1), 0);
    // No filter is exact even at a texel's centre.
    let color = select(moved, own, all(way == vec2f(0.0)));
    let gridded = under_grid(color, (pixel + way) / params.canvas * params.extent, params.canvas);
    return deliver(select(color, gridded, params.grid != 0u), params.straight);
}
