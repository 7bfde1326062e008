// A span is one pixel row of one lattice cell. It shares its 16 control points, so they are fetched once.
// Several candidate lattices are stacked vertically, in the lattice image and in every image made from it.

struct Level {
    // Per channel: luma and two chromas.
    weights: vec3f,
    // SSIM's C2, in the units of the features.
    stabilizer: vec3f,
    // What a positive and a negative covariance are multiplied by: 1 and -1 give the paper's absolute value.
    when_alike: vec3f,
    when_opposite: vec3f,
    from_gain: vec3f,
    @size(16) to_gain: vec3f,
    size: vec2i,
    cells: vec2i,
    pixels_per_unit: vec2f,
    candidates: i32,
    // Windows that one invocation slides through.
    run: i32,
    // Windows are centred on every row, or with 2 on every other.
    stride: i32,
    // 1 to count windows that lie outside a picture, where its edge is smeared out, and 0 to leave them out.
    least_presence: f32,
    // Whether the levels are multiplied by their fourth channel, the share that is not ignored.
    masked: u32,
    outline_weight: f32,
}

@group(0) @binding(0) var<uniform> level: Level;

// Warped features are packed as two signed 16-bit fractions of this, which no feature times its gain exceeds.
const RANGE: f32 = 8.0;

struct Pair {
    a: vec3f,
    b: vec3f,
}

fn pack_pair(a: vec3f, b: vec3f) -> vec4u {
    let low = vec3i(round(a * (32767.0 / RANGE)));
    let high = vec3i(round(b * (32767.0 / RANGE)));
    return vec4u((bitcast<vec3u>(low) & vec3u(0xffffu)) | (bitcast<vec3u>(high) << vec3u(16u)), 0u);
}

fn unpack_pair(words: vec4u) -> Pair {
    let signed_words = bitcast<vec3i>(words.xyz);
    let unit = RANGE / 32767.0;
    return Pair(vec3f((signed_words << vec3u(16u)) >> vec3u(16u)) * unit, vec3f(signed_words >> vec3u(16u)) * unit);
}

// The fourth word of a warped texel holds two shares: how far it is inside both pictures, and not ignored in either.
fn kept(words: vec4u) -> f32 {
    return f32(words.w >> 16u) / 65535.0;
}

fn spline_weights(t: f32) -> vec4f {
    let s = 1.0 - t;
    return vec4f(s * s * s, (3.0 * t - 6.0) * t * t + 4.0, (3.0 * s - 6.0) * s * s + 4.0, t * t * t) / 6.0;
}

fn spline_slopes(t: f32) -> vec4f {
    let s = 1.0 - t;
    return vec4f(-s * s, (3.0 * t - 4.0) * t, (4.0 - 3.0 * s) * s, t * t) / 2.0;
}

fn first_pixel(cell: i32) -> i32 {
    return (2 * cell * level.size.x + level.cells.x - 1) / (2 * level.cells.x);
}

fn place_in_cell(x: i32, cell: i32) -> f32 {
    return (f32(x) + 0.5) * f32(level.cells.x) / f32(level.size.x) - f32(cell);
}

// The four control points that remain along a span, in level pixels, and their change from row to row.
struct Span {
    points: mat4x2f,
    slopes: mat4x2f,
}

fn control_row(lattice: texture_2d<f32>, first: vec2i) -> mat4x2f {
    return mat4x2f(
        textureLoad(lattice, first, 0).xy * level.pixels_per_unit,
        textureLoad(lattice, first + vec2i(1, 0), 0).xy * level.pixels_per_unit,
        textureLoad(lattice, first + vec2i(2, 0), 0).xy * level.pixels_per_unit,
        textureLoad(lattice, first + vec2i(3, 0), 0).xy * level.pixels_per_unit,
    );
}

fn load_span(lattice: texture_2d<f32>, cell_x: i32, y: i32, candidate: i32) -> Span {
    let cells_per_pixel = f32(level.cells.y) / f32(level.size.y);
    let place = (f32(y) + 0.5) * cells_per_pixel;
    let cell_y = min(i32(place), level.cells.y - 1);
    let w = spline_weights(place - f32(cell_y));
    let d = spline_slopes(place - f32(cell_y)) * cells_per_pixel;
    let first = vec2i(cell_x, cell_y + candidate * (level.cells.y + 3));
    let r0 = control_row(lattice, first);
    let r1 = control_row(lattice, first + vec2i(0, 1));
    let r2 = control_row(lattice, first + vec2i(0, 2));
    let r3 = control_row(lattice, first + vec2i(0, 3));
    return Span(r0 * w.x + r1 * w.y + r2 * w.z + r3 * w.w, r0 * d.x + r1 * d.y + r2 * d.z + r3 * d.w);
}

fn inside(x: i32, y: i32) -> f32 {
    return f32(x >= 0 && y >= 0 && x < level.size.x && y < level.size.y);
}

// The texel of a candidate whose rows start at `top`, clamped to that candidate.
fn stacked(x: i32, y: i32, top: i32) -> vec2i {
    return clamp(vec2i(x, y), vec2i(0), level.size - 1) + vec2i(0, top);
}
