// The gradient of Σ(1 - SIM) with respect to a span's control points, and its Gauss-Newton curvature.
// With P = 2 sign(σ01) / (n D) and Q = 2 SIM / (n D), summed over the windows that hold a pixel:
//     ∂ΣSIM/∂a = b ΣP - a ΣQ + Σ(Q μ0 - P μ1), and likewise for b.
// use solve/span

@group(0) @binding(1) var lattice: texture_2d<f32>;
@group(0) @binding(2) var warped: texture_2d<u32>;
@group(0) @binding(3) var means: texture_2d<u32>;
@group(0) @binding(4) var factors: texture_2d<u32>;
// Three texels a span: the gradient at control points 0 and 1, at 2 and 3, and the curvature xx, xy, yy.
@group(0) @binding(5) var spans: texture_storage_2d<rgba32float, write>;

struct Sums {
    // Columns: P, Q, Q μ0 - P μ1, Q μ1 - P μ0.
    terms: mat4x3f,
    // 2 / (n D), near enough
    size: vec3f,
}

fn add(first: Sums, second: Sums) -> Sums {
    return Sums(first.terms + second.terms, first.size + second.size);
}

fn window(texel: vec2i) -> Sums {
    let words = textureLoad(factors, texel, 0);
    let halves = transpose(mat3x2f(unpack2x16float(words.x), unpack2x16float(words.y), unpack2x16float(words.z)));
    let mean = unpack_pair(textureLoad(means, texel, 0));
    let p = halves[0];
    let q = halves[1];
    return Sums(mat4x3f(p, q, q * mean.a - p * mean.b, q * mean.b - p * mean.a), max(abs(p), abs(q)));
}

fn scaled(sums: Sums, factor: f32) -> Sums {
    return Sums(sums.terms * factor, sums.size * factor);
}

// For an even row and the one below it, which share most of their windows.
struct Both {
    upper: Sums,
    lower: Sums,
}

fn add_both(first: Both, second: Both) -> Both {
    return Both(add(first.upper, second.upper), add(first.lower, second.lower));
}

fn column(x: i32, y: i32, top: i32) -> Both {
    var sums = Both();
    var row = max(y - 2, 0);
    loop {
        let own = window(stacked(x, row, top));
        sums = add_both(sums, Both(scaled(own, f32(row <= y + 2) * inside(x, 0)), scaled(own, f32(row >= y - 1) * inside(x, 0))));
        continuing {
            row += level.stride;
            break if row > min(y + 3, level.size.y - 1);
        }
    }
    return sums;
}

// The picture's own gradient, per channel, from the warped picture's and the Jacobian of the warp.
fn unwarp(dx: vec3f, dy: vec3f, along_x: vec2f, along_y: vec2f) -> mat2x3f {
    let scale = 1.0 / max(along_x.x * along_y.y - along_x.y * along_y.x, 0.01);
    return mat2x3f(dx * along_y.y - dy * along_x.y, dy * along_x.x - dx * along_y.x) * scale;
}

fn outer(slope: mat2x3f, weights: vec3f) -> vec3f {
    let weighted = slope[0] * weights;
    return vec3f(dot(weighted, slope[0]), dot(weighted, slope[1]), dot(slope[1] * weights, slope[1]));
}

// One row of a span, as far as it has been summed.
struct Row {
    gradient: mat4x2f,
    curvature: vec3f,
}

// `across` is the warped texels before, at and after the pixel.
fn with_pixel(row: Row, span: Span, t: f32, pixel: vec2i, sums: Sums, across: array<vec4u, 3>, above: vec4u, below: vec4u) -> Row {
    let weights = spline_weights(t);
    let v_x = span.points * spline_slopes(t) * (f32(level.cells.x) / f32(level.size.x));
    let v_y = span.slopes * weights;
    let left = unpack_pair(across[0]);
    let right = unpack_pair(across[2]);
    let up = unpack_pair(above);
    let down = unpack_pair(below);
    // Beside an ignored pixel there is no slope to go by.
    let counts = kept(min(min(min(across[0], across[2]), min(above, below)), across[1]));
    let scale = level.weights * 2.0 / (25.0 * level.stabilizer) * counts;
    let per_column = 1.0 / max(inside(pixel.x - 1, 0) + inside(pixel.x + 1, 0), 1.0);
    let per_row = 1.0 / max(inside(0, pixel.y - 1) + inside(0, pixel.y + 1), 1.0);
    let ex = vec2f(1.0, 0.0);
    let ey = vec2f(0.0, 1.0);
    let from_slope = unwarp((right.a - left.a) * per_column, (down.a - up.a) * per_row, ex - v_x, ey - v_y);
    let to_slope = unwarp((right.b - left.b) * per_column, (down.b - up.b) * per_row, ex + v_x, ey + v_y);
    let pair = unpack_pair(across[1]);
    let by_a = (pair.b * sums.terms[0] - pair.a * sums.terms[1] + sums.terms[2]) * scale;
    let by_b = (pair.a * sums.terms[0] - pair.b * sums.terms[1] + sums.terms[3]) * scale;
    let by_v = by_a * from_slope - by_b * to_slope;
    return Row(
        row.gradient + mat4x2f(by_v * weights.x, by_v * weights.y, by_v * weights.z, by_v * weights.w),
        row.curvature + (outer(from_slope, sums.size * scale) + outer(to_slope, sums.size * scale)),
    );
}

fn store(cell: i32, y: i32, row: Row) {
    textureStore(spans, vec2i(3 * cell, y), vec4f(row.gradient[0], row.gradient[1]));
    textureStore(spans, vec2i(3 * cell + 1, y), vec4f(row.gradient[2], row.gradient[3]));
    textureStore(spans, vec2i(3 * cell + 2, y), vec4f(row.curvature, 0.0));
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let cell = i32(id.x);
    let pairs = (level.size.y + 1) / 2;
    let candidate = i32(id.y) / pairs;
    if cell >= level.cells.x || candidate >= level.candidates {
        return;
    }
    let y = i32(id.y) % pairs * 2;
    let top = candidate * level.size.y;
    let upper_span = load_span(lattice, cell, y, candidate);
    let lower_span = load_span(lattice, cell, y + 1, candidate);
    let first = first_pixel(cell);
    let end = first_pixel(cell + 1);
    // The sums of the last one, two, three and four columns.
    var one = Both();
    var two = Both();
    var three = Both();
    var four = Both();
    for (var x = first - 2; x < first + 2; x++) {
        let newest = column(x, y, top);
        four = add_both(three, newest);
        three = add_both(two, newest);
        two = add_both(one, newest);
        one = newest;
    }
    var upper = Row();
    var lower = Row();
    var uppers = array(vec4u(), textureLoad(warped, stacked(first - 1, y, top), 0), textureLoad(warped, stacked(first, y, top), 0));
    var lowers = array(vec4u(), textureLoad(warped, stacked(first - 1, y + 1, top), 0), textureLoad(warped, stacked(first, y + 1, top), 0));
    for (var x = first; x < end; x++) {
        let newest = column(x + 2, y, top);
        let sums = add_both(four, newest);
        uppers = array(uppers[1], uppers[2], textureLoad(warped, stacked(x + 1, y, top), 0));
        lowers = array(lowers[1], lowers[2], textureLoad(warped, stacked(x + 1, y + 1, top), 0));
        let t = place_in_cell(x, cell);
        upper = with_pixel(upper, upper_span, t, vec2i(x, y), sums.upper, uppers, textureLoad(warped, stacked(x, y - 1, top), 0), lowers[1]);
        lower = with_pixel(lower, lower_span, t, vec2i(x, y + 1), sums.lower, lowers, uppers[1], textureLoad(warped, stacked(x, y + 2, top), 0));
        four = add_both(three, newest);
        three = add_both(two, newest);
        two = add_both(one, newest);
        one = newest;
    }
    store(cell, top + y, upper);
    if y + 1 < level.size.y {
        store(cell, top + y + 1, lower);
    }
}
