// A part of the halfway domain, laid out in texels.
// use common/complex
// use common/nodes

struct Area {
    corner: vec2f,
    // The whole domain's.
    extent: vec2f,
    // The turn and scale by which v goes on outside the domain.
    outside: vec2f,
    cell: f32,
    padding: f32,
}

// v in red and green.
@group(0) @binding(1) var paths: texture_2d<f32>;

// Where a texel lies in both pictures, in shares of their sides.
fn ends(area: Area, position: vec2f) -> vec4f {
    let p = area.corner + position * area.cell;
    let nearest = clamp(p, vec2f(0.0), area.extent);
    let v = between_nodes(paths, nearest / area.extent).xy + rotate(area.outside, p - nearest);
    return vec4f(p - v, p + v) / area.extent.xyxy;
}
