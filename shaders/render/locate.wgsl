// Finds where a pixel of the frame comes from in both pictures.
// use common/nodes
// use prepare/search
// use render/target

struct Frame {
    drawn: Target,
    domain: Domain,
    pixels_per_unit: vec2f,
    canvas: vec2f,
}

@group(0) @binding(1) var motion: texture_2d<f32>;
@group(0) @binding(2) var seeds: texture_2d<f32>;

// In canvas pixels.
struct Located {
    in_from: vec2f,
    in_to: vec2f,
}

fn locate(frame: Frame, position: vec2f) -> Located {
    let pixel = canvas_pixel(frame.drawn, position);
    let place = pixel / frame.pixels_per_unit;
    let found = search(motion, frame.domain, place, place - between_nodes(seeds, pixel / frame.canvas).xy);
    // Offsets from the pixel itself vanish exactly at the ends, so nothing pops there.
    return Located(pixel - (found.xy + found.zw) * frame.pixels_per_unit, pixel - (found.xy - found.zw) * frame.pixels_per_unit);
}
