// Two numbers a pixel, in red and green, from their values at the nodes of a grid over the canvas.
// use common/nodes
// use render/target

struct Params {
    drawn: Target,
    canvas: vec2f,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var nodes: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return vec4f(between_nodes(nodes, canvas_pixel(params.drawn, position.xy) / params.canvas).xy, 0.0, 1.0);
}
