// The colour of the morph, from both extended pictures (sections 6 and 7).
// use render/locate
// use render/bicubic
// use render/deliver

struct Params {
    frame: Frame,
    // Canvas pixels to a cell of the borders, and the cells around the picture.
    border_cell: vec2f,
    border_margin: f32,
    // The second picture's share of the colour.
    color: f32,
    straight: u32,
    // Whether the inspection shows the grid, and not the mismatch.
    grid: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(3) var from_plate: texture_2d<f32>;
@group(0) @binding(4) var to_plate: texture_2d<f32>;
@group(0) @binding(5) var from_border: texture_2d<f32>;
@group(0) @binding(6) var to_border: texture_2d<f32>;

struct Tap {
    sharp: vec4f,
    // The extended picture, at low resolution.
    soft: vec4f,
    // 1 within the picture, falling to 0 about two cells outside it, as its edge's detail does in the Poisson solution.
    presence: f32,
}

fn tap(plate: texture_2d<f32>, border: texture_2d<f32>, at: vec2f) -> Tap {
    let nearest = clamp(at, vec2f(0.0), params.frame.canvas);
    let fade = saturate(1.0 - 0.5 * length((at - nearest) / params.border_cell));
    return Tap(bicubic(plate, nearest), bilinear(border, at / params.border_cell + params.border_margin), fade * fade);
}

// Outside a picture, the other one's fine detail is carried over at full resolution.
fn extended(own: Tap, other: Tap) -> vec4f {
    let carried = own.soft + (other.sharp - other.soft) * other.presence;
    let low = min(min(own.sharp, other.sharp), vec4f(0.0));
    let high = max(max(own.sharp, other.sharp), vec4f(1.0));
    return blend(clamp(carried, low, high), own.sharp, own.presence);
}

// Exact at both ends, and between equal values, so that an opaque picture stays opaque.
fn blend(first: vec4f, second: vec4f, share: f32) -> vec4f {
    return select(first * (1.0 - share) + second * share, first, first == second);
}

fn morph(located: Located) -> vec4f {
    let first = tap(from_plate, from_border, located.in_from);
    let second = tap(to_plate, to_border, located.in_to);
    return blend(extended(first, second), extended(second, first), params.color);
}
