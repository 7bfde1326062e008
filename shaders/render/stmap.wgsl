// The warp of one picture as an ST map: u in red and v in green, 0 to 1 across it from its bottom left.
// use render/locate

struct Params {
    frame: Frame,
    // The picture's rectangle on the canvas.
    corner: vec2f,
    size: vec2f,
    second: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(2) var seeds: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = canvas_pixel(params.frame.drawn, position.xy);
    let located = locate(params.frame, pixel, between_nodes(seeds, pixel / params.frame.canvas).xy);
    let share = (select(located.in_from, located.in_to, params.second != 0u) - params.corner) / params.size;
    return vec4f(share.x, 1.0 - share.y, 0.0, 1.0);
}
