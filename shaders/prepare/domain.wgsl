// The halfway domain, as an inverse search sees it.
// use common/complex

struct Domain {
    // The turn and scale that carry the motion image on past its edge, packed as that image is.
    outside: vec4f,
    extent: vec2f,
    // The search ends when it is this close.
    tolerance: f32,
    max_steps: i32,
}

// What the motion gains from the edge to a point `past` it.
fn outside_motion(domain: Domain, past: vec2f) -> vec4f {
    return vec4f(rotate(domain.outside.xy, past), rotate(domain.outside.zw, past));
}
