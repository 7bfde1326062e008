// The outline term: the squared difference of both subjects' softened signed distances, with its gradient and its
// Gauss-Newton curvature. That curvature lies along the outlines' normals, so they slide freely on each other.
// use common/bilinear
// use solve/span

@group(0) @binding(1) var lattice: texture_2d<f32>;
// From's in red and To's in green, in domain units.
@group(0) @binding(2) var distances: texture_2d<f32>;
// As in `solve/gradient`, with the energy beside the curvature.
@group(0) @binding(3) var spans: texture_storage_2d<rgba32float, write>;

// In pixels of the level: how far an outline is felt.
const WIDTH: f32 = 1.2;

// From -1 outside to 1 inside.
fn softened(place: vec2f, channel: vec2f) -> f32 {
    let depth = dot(bilinear_share(distances, place / vec2f(level.size)).xy, channel) * level.pixels_per_unit.x;
    return depth * inverseSqrt(depth * depth + WIDTH * WIDTH);
}

// The value, and its slope.
fn felt(place: vec2f, channel: vec2f) -> vec3f {
    let rising = vec2f(softened(place + 0.35, channel), softened(place + vec2f(0.35, -0.35), channel));
    let falling = vec2f(softened(place - 0.35, channel), softened(place - vec2f(0.35, -0.35), channel));
    let steps = (rising - falling) / 1.4;
    return vec3f(dot(rising + falling, vec2f(0.25)), steps.x + steps.y, steps.x - steps.y);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let cell = i32(id.x);
    let row = i32(id.y);
    if cell >= level.cells.x || row >= level.size.y * level.candidates {
        return;
    }
    let y = row % level.size.y;
    let span = load_span(lattice, cell, y, row / level.size.y);
    var gradient = mat4x2f();
    var sums = vec4f(0.0);
    for (var x = first_pixel(cell); x < first_pixel(cell + 1); x++) {
        let p = vec2f(vec2i(x, y)) + 0.5;
        let weights = spline_weights(place_in_cell(x, cell));
        let v = span.points * weights;
        let a = felt(p - v, vec2f(1.0, 0.0));
        let b = felt(p + v, vec2f(0.0, 1.0));
        // Beyond its edge a picture says nothing of its subject.
        let room = min(p, vec2f(level.size) - p) - abs(v);
        let weight = level.outline_weight * saturate(min(room.x, room.y) + 0.5);
        let miss = a.x - b.x;
        let by_v = -2.0 * weight * miss * (a.yz + b.yz);
        gradient += mat4x2f(by_v * weights.x, by_v * weights.y, by_v * weights.z, by_v * weights.w);
        sums += weight * vec4f(4.0 * (a.yyz * a.yzz + b.yyz * b.yzz), miss * miss);
    }
    textureStore(spans, vec2i(3 * cell, row), vec4f(gradient[0], gradient[1]));
    textureStore(spans, vec2i(3 * cell + 1, row), vec4f(gradient[2], gradient[3]));
    textureStore(spans, vec2i(3 * cell + 2, row), sums);
}
