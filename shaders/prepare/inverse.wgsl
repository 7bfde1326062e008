// The inverse search on a grid of places. It seeds each frame's per-pixel search, and transports the borders.
// Newton's method stands in for the paper's damped iteration, which diverges on large turns.
// use prepare/domain

struct Params {
    domain: Domain,
    first: vec2f,
    spacing: vec2f,
    // The overall motion's inverse: a turn with a scale, then a shift.
    guess_linear: vec2f,
    guess_shift: vec2f,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var motion: texture_2d<f32>;

struct LocalMotion {
    value: vec4f,
    along_x: vec4f,
    along_y: vec4f,
}

// Interpolated by hand, since the search needs exact slopes, and a sampler's weights may have only eight bits.
fn local_motion(domain: Domain, p: vec2f) -> LocalMotion {
    let cells = vec2f(textureDimensions(motion)) - 1.0;
    let scale = cells / (domain.extent * (1.0 + 2.0 * domain.margin));
    let nearest = nearest_with_motion(domain, p);
    let on_grid = share_of_motion(domain, nearest) * cells;
    let corner = clamp(floor(on_grid), vec2f(0.0), cells - 1.0);
    let t = on_grid - corner;
    let node = vec2i(corner);
    let origin = textureLoad(motion, node, 0);
    let right = textureLoad(motion, node + vec2i(1, 0), 0) - origin;
    let down = textureLoad(motion, node + vec2i(0, 1), 0) - origin;
    let twist = textureLoad(motion, node + vec2i(1, 1), 0) - origin - right - down;
    let slope_x = right + twist * t.y;
    let past = p - nearest;
    let outside_y = vec4f(perp(domain.outside.xy), perp(domain.outside.zw));
    return LocalMotion(
        origin + slope_x * t.x + down * t.y + outside_motion(domain, past),
        select(domain.outside, slope_x * scale.x, past.x == 0.0),
        select(outside_y, (down + twist * t.x) * scale.y, past.y == 0.0),
    );
}

// The motion of the halfway point that is at `place`.
fn search(domain: Domain, place: vec2f, start: vec2f) -> vec4f {
    var best = start;
    var least_miss = 1e30;
    var step = vec2f(0.0);
    var radius = 0.1;
    var found = vec4f(0.0);
    var steps = 0;
    // Declared out here, since naga's GLSL cannot read a loop's own values in its `continuing` block.
    var arrived = false;
    loop {
        let p = best + step;
        let local = local_motion(domain, p);
        let miss = place - p - local.value.xy;
        let x = local.along_x.xy + vec2f(1.0, 0.0);
        let y = local.along_y.xy + vec2f(0.0, 1.0);
        let newton = vec2f(dot(perp(miss), y), dot(perp(x), miss)) / max(dot(perp(x), y), 1e-5);
        arrived = dot(newton, newton) < domain.tolerance * domain.tolerance;
        let better = dot(miss, miss) < least_miss || arrived;
        let last_step = select(vec2f(0.0), newton, arrived);
        found = select(found, local.value + local.along_x * last_step.x + local.along_y * last_step.y, better);
        best = select(best, p, better);
        // Steps are held to a length that has worked, since a crumpled map needs many short ones.
        let taken = length(step);
        radius = select(0.4 * taken, max(radius, 2.0 * taken), better);
        let direction = select(step, newton, better);
        // A search that is stuck on the edge of a cell starts afresh across it.
        let stuck = radius < domain.tolerance;
        radius = select(radius, 20.0 * domain.tolerance, stuck);
        step = direction * min(1.0, radius / max(length(direction), 1e-12));
        least_miss = select(min(least_miss, dot(miss, miss)), 1e30, stuck);
        steps++;
        continuing {
            break if arrived || steps >= MAX_STEPS;
        }
    }
    return found;
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let place = params.first + floor(position.xy) * params.spacing;
    return search(params.domain, place, rotate(params.guess_linear, place) + params.guess_shift);
}
