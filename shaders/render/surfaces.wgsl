// Which surfaces lie at a pixel of the frame, and which of the pictures can see them there.
// Places and motions are in shares of the canvas. Surface 0 is the background, and each next one is nearer.
// use common/bilinear

// Each over its own halfway domain, two to an image.
@group(0) @binding(7) var far_motions: texture_2d<f32>;
@group(0) @binding(8) var near_motions: texture_2d<f32>;
// Surfaces 1 to 3, each over its own halfway domain. Alpha is 1 where they are better than the ordinary field.
@group(0) @binding(9) var masks: texture_2d<f32>;
// What surfaces 1 to 3 cover in each picture.
@group(0) @binding(10) var from_covers: texture_2d<f32>;
@group(0) @binding(11) var to_covers: texture_2d<f32>;

struct Stack {
    // How much of the pixel each surface has. The rest is the ordinary field's.
    shares: vec4f,
    motions: mat4x2f,
}

fn motion_of(surface: i32, p: vec2f) -> vec2f {
    let both = select(bilinear_share(far_motions, p), bilinear_share(near_motions, p), surface > 1);
    return select(both.xy, both.zw, (surface & 1) == 1);
}

// `along` is 2α - 1, and `ordinary` the halfway place that the ordinary field has here. `zoom` is the canvas's pixels to
// one of the masks'.
fn stack_at(place: vec2f, along: f32, ordinary: vec2f, count: i32, zoom: f32) -> Stack {
    var stack = Stack();
    var left = 1.0;
    for (var surface = count - 1; surface >= 0; surface--) {
        var v = vec2f(0.0);
        for (var turn = 0; turn < 4; turn++) {
            v = motion_of(surface, place - along * v);
        }
        let own = vec4f(vec4i(surface) == vec4i(0, 1, 2, 3));
        let mask = bilinear_share(masks, select(place - along * v, ordinary, surface == 0));
        // The edge lies just outside the surface's own, and is as sharp on any canvas.
        let cover = select(saturate((dot(mask.xyz, own.yzw) - 0.3125) * 1.6 * zoom + 0.5), 1.0, surface == 0);
        stack.shares += own * (left * cover * mask.w);
        stack.motions += mat4x2f(v * own.x, v * own.y, v * own.z, v * own.w);
        left *= 1.0 - cover;
    }
    return stack;
}

// 1 for the largest share, and 0 for the others.
fn largest(shares: vec4f) -> vec4f {
    let marked = shares + vec4f(0.0, 1e-6, 2e-6, 3e-6);
    return vec4f(marked == vec4f(max(max(marked.x, marked.y), max(marked.z, marked.w))));
}

// How far each picture sees the surface that `own` marks, at these places in them.
fn sight(own: vec4f, places: vec4f) -> vec2f {
    let nearer = vec3f(own.x, own.x + own.y, 1.0 - own.w);
    let first = bilinear_share(from_covers, places.xy).xyz * nearer;
    let second = bilinear_share(to_covers, places.zw).xyz * nearer;
    let inside = vec4f(abs(places - 0.5) <= vec4f(0.5));
    return inside.xz * inside.yw * (1.0 - vec2f(max(first.x, max(first.y, first.z)), max(second.x, max(second.y, second.z))));
}
