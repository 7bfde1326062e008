// The halfway domain, as an inverse search sees it.
// use common/complex

struct Domain {
    // The turn and scale that carry the motion image on past its edge, packed as that image is.
    outside: vec4f,
    extent: vec2f,
    // The search ends when it is this close.
    tolerance: f32,
    // The motion image reaches this share of the extent further on each side.
    margin: f32,
}

const MAX_STEPS: i32 = 128;

// From 0 to 1 across the motion image.
fn share_of_motion(domain: Domain, p: vec2f) -> vec2f {
    return (p / domain.extent + domain.margin) / (1.0 + 2.0 * domain.margin);
}

fn nearest_with_motion(domain: Domain, p: vec2f) -> vec2f {
    return clamp(p, -domain.margin * domain.extent, (1.0 + domain.margin) * domain.extent);
}

// What the motion gains from the edge to a point `past` it.
fn outside_motion(domain: Domain, past: vec2f) -> vec4f {
    return vec4f(rotate(domain.outside.xy, past), rotate(domain.outside.zw, past));
}
