// In red, the ink's share of each pixel as it is traced. In green, its true share if the ink's colour can be told there.
// use common/bilinear
// use ink/strength

// As `ink/around` gives it, and the same spread from where there is no ink.
@group(0) @binding(2) var around: texture_2d<f32>;
@group(0) @binding(3) var behind: texture_2d<f32>;

// By how much a line must stand out from both its sides, of solid ink.
const FAINTEST_LINE: f32 = 0.15;

fn on_both_sides(pixel: vec2i, step: vec2i) -> vec2f {
    return vec2f(texel_of(around, pixel - step).x, texel_of(around, pixel + step).x);
}

// A line under a pixel wide covers no pixel by half. Its strongest pixels are traced all the same.
fn is_hairline(pixel: vec2i, own: f32, half: f32, axes: i32) -> bool {
    var is_line = false;
    for (var axis = 0; axis < axes; axis++) {
        let step = select(vec2i(axis, 1 - axis), vec2i(1, 2 * axis - 5), axis >= 2);
        let near = on_both_sides(pixel, step);
        // Another line may run close by, as in the crotch of a V.
        let lowest = min(near, min(on_both_sides(pixel, 2 * step), on_both_sides(pixel, 3 * step)));
        let stands_out = own - max(lowest.x, lowest.y) > FAINTEST_LINE * params.solid;
        is_line = is_line || (own > near.x && own >= near.y && max(near.x, near.y) < 1.01 * half && stands_out);
    }
    return is_line;
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(position.xy);
    let own = texel_of(around, pixel);
    if own.w > 0.0 {
        return vec4f(0.0);
    }
    let halo = min(bilinear_share(behind, position.xy / vec2f(textureDimensions(around))).x, 0.8 * params.solid);
    var full = params.solid;
    if params.card.a > 0.0 {
        // Ink of any colour is solid. Only beside the card is a pixel partly covered.
        var least = own.x;
        for (var tap = 0; tap < 9; tap++) {
            least = min(least, texel_of(around, pixel + vec2i(tap % 3, tap / 3) - 1).x);
        }
        if least > 0.12 * params.solid && own.y > 0.06 * params.solid {
            return vec4f(1.0, 1.0, 0.0, 0.0);
        }
        full = max(own.z, 0.24 * params.solid);
    }
    let cover = saturate((own.x - halo) / (full - halo));
    // The diagonals find the corners of a line, but also those of solid ink.
    if is_hairline(pixel, own.x, (params.solid + halo) / 2.0, select(2, 4, own.z < 0.9 * params.solid)) {
        let thin = saturate((own.x - halo) / (params.solid - halo));
        return vec4f(0.5 + thin / 2.0, thin, 0.0, 0.0);
    }
    return vec4f(cover, select(0.0, cover, cover > 0.5), 0.0, 0.0);
}
