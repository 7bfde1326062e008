// Where each halfway point is in one frame (equation 15): its displacement in red and green, and v in blue and alpha.
// use common/nodes
// use prepare/domain

struct Params {
    // With the turn and scale of the paths image as its `outside`.
    domain: Domain,
    // 2α - 1 and 4α(1 - α).
    along: f32,
    bulge: f32,
    // The rectangle that `beyond` covers.
    beyond_corner: vec2f,
    beyond_extent: vec2f,
    // Nodes that the margin adds on each side.
    padding: vec2i,
}

@group(0) @binding(0) var<uniform> params: Params;
// v in red and green, w in blue and alpha.
@group(0) @binding(1) var paths: texture_2d<f32>;
// The further displacement past an end of the morph.
@group(0) @binding(2) var beyond: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let last = vec2i(textureDimensions(paths)) - 1;
    let spacing = params.domain.extent / vec2f(last);
    let node = vec2i(position.xy) - params.padding;
    let nearest = clamp(node, vec2i(0), last);
    let path = textureLoad(paths, nearest, 0) + outside_motion(params.domain, vec2f(node - nearest) * spacing);
    let p = vec2f(node) * spacing;
    let within = params.along * path.xy + params.bulge * path.zw;
    let further = between_nodes(beyond, (p + within - params.beyond_corner) / params.beyond_extent).xy;
    return vec4f(within + further, path.xy);
}
