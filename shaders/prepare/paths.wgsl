// The normal equations for the bulge w of the quadratic paths (equations 16 to 24).
// use common/nodes

struct Params {
    spacing: vec2f,
    // A point that moves less than this is at rest.
    rest: f32,
    // A faint pull to zero everywhere, which fixes the mean when nothing rests.
    anchor: f32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var field: texture_2d<f32>;
@group(0) @binding(2) var links: texture_storage_2d<rgba32float, write>;
@group(0) @binding(3) var right: texture_storage_2d<rgba32float, write>;
@group(0) @binding(4) var solution: texture_storage_2d<rgba32float, write>;

fn v_at(node: vec2i) -> vec2f {
    return between_nodes(field, vec2f(node) / vec2f(textureDimensions(links) - 1u)).xy;
}

fn link(node: vec2i, offset: vec2i) -> f32 {
    let other = node + offset;
    let exists = all(other >= vec2i(0)) && all(other < vec2i(textureDimensions(links)));
    return f32(exists) * select(params.spacing.x / params.spacing.y, params.spacing.y / params.spacing.x, offset.x != 0);
}

// How much w should grow toward a neighbour for the edge to have the halfway turn and scale.
fn wanted(node: vec2i, offset: vec2i, v: vec2f) -> vec2f {
    let edge = vec2f(offset) * params.spacing;
    let change = v_at(node + offset) - v;
    let lengths = vec2f(length(edge - change), length(edge + change));
    let direction = (edge - change) * lengths.y + (edge + change) * lengths.x;
    return link(node, offset) * (sqrt(lengths.x * lengths.y) * direction / max(length(direction), 1e-18) - edge);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(links)) {
        return;
    }
    let node = vec2i(id.xy);
    let v = v_at(node);
    let east = vec2i(1, 0);
    let south = vec2i(0, 1);
    let outflow = wanted(node, east, v) + wanted(node, -east, v) + wanted(node, south, v) + wanted(node, -south, v);
    // An edge at rest is most likely pinned, and must not give at all.
    let on_edge = any(id.xy == vec2u(0u)) || any(id.xy + 1u == textureDimensions(links));
    let resting = max(1.0 - length(v) / params.rest, 0.0) * select(1.0, 100.0, on_edge);
    textureStore(links, node, vec4f(link(node, east), link(node, south), resting + params.anchor, 0.0));
    textureStore(right, node, vec4f(-outflow, 0.0, 0.0));
    textureStore(solution, node, vec4f(0.0));
}
