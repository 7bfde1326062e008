// The per-pixel inverse search (section 6): where a pixel of the frame comes from in both pictures.
// It starts from the answer on a grid, whose slope also stands in for the inverse Jacobian, so a step is one tap.
// use common/nodes
// use prepare/domain
// use render/target

struct Frame {
    drawn: Target,
    domain: Domain,
    pixels_per_unit: vec2f,
    canvas: vec2f,
}

@group(0) @binding(1) var motion: texture_2d<f32>;

// In canvas pixels.
struct Located {
    in_from: vec2f,
    in_to: vec2f,
}

// `seed` is the displacement that the grid gives at this pixel.
fn locate(frame: Frame, pixel: vec2f, seed: vec2f) -> Located {
    let place = pixel / frame.pixels_per_unit;
    let per_unit = frame.pixels_per_unit * frame.drawn.direction;
    let inverse = mat2x2f(vec2f(1.0, 0.0) - dpdx(seed) * per_unit.x, vec2f(0.0, 1.0) - dpdy(seed) * per_unit.y);
    var p = place - seed;
    var found = vec4f(0.0);
    var steps = 0;
    var arrived = false;
    loop {
        let nearest = clamp(p, vec2f(0.0), frame.domain.extent);
        found = between_nodes(motion, nearest / frame.domain.extent) + outside_motion(frame.domain, p - nearest);
        let miss = place - p - found.xy;
        arrived = dot(miss, miss) < frame.domain.tolerance * frame.domain.tolerance;
        // Later steps are shorter, in case the grid's slope is far from the true one.
        p += inverse * miss * select(0.5, 1.0, steps < 2);
        continuing {
            steps++;
            break if arrived || steps >= frame.domain.max_steps;
        }
    }
    // Offsets from the pixel itself vanish exactly at the ends, so nothing pops there.
    return Located(pixel - (found.xy + found.zw) * frame.pixels_per_unit, pixel - (found.xy - found.zw) * frame.pixels_per_unit);
}
