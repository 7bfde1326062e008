// Finds where a pixel of the frame comes from in both pictures.
// use common/nodes
// use prepare/search

struct Frame {
    domain: Domain,
    // The canvas pixel at the target's origin, and the way that the target's rows run on the canvas.
    origin: vec2f,
    direction: vec2f,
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
    let pixel = frame.origin + position * frame.direction;
    let place = pixel / frame.pixels_per_unit;
    let found = search(motion, frame.domain, place, place - between_nodes(seeds, pixel / frame.canvas).xy);
    // Offsets from the pixel itself vanish exactly at the ends, so nothing pops there.
    return Located(pixel - (found.xy + found.zw) * frame.pixels_per_unit, pixel - (found.xy - found.zw) * frame.pixels_per_unit);
}
