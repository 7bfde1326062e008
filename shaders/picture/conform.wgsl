// Lays a picture on the canvas as finite, premultiplied floats.
// use common/color

struct Params {
    corner: vec2f,
    // Source pixels to a canvas pixel. Below zero, the picture is mirrored.
    step: vec2f,
    upward: u32,
    straight: u32,
    // 1 from display to linear, -1 the other way.
    reencode: i32,
    opaque: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var source: texture_2d<f32>;

// Leaves room for sums of taps.
const LARGEST: f32 = 1e30;
const LARGEST_HALF: f32 = 65504.0;

// Tested on the bits, because a compiler may assume that floats are finite.
fn finite(color: vec4f) -> vec4f {
    let bits = bitcast<vec4u>(color);
    let special = (bits & vec4u(0x7f800000u)) == vec4u(0x7f800000u);
    let stand_in = select(vec4f(0.0), vec4f(LARGEST_HALF, LARGEST_HALF, LARGEST_HALF, 1.0), bits == vec4u(0x7f800000u));
    return select(clamp(color, vec4f(-LARGEST), vec4f(LARGEST)), stand_in, special);
}

fn premultiplied(texel: vec2i) -> vec4f {
    let last = vec2i(textureDimensions(source)) - 1;
    let inside = clamp(texel, vec2i(0), last);
    let color = finite(textureLoad(source, vec2i(inside.x, select(inside.y, last.y - inside.y, params.upward != 0u)), 0));
    let alpha = select(color.a, 1.0, params.opaque != 0u);
    return vec4f(color.rgb * select(1.0, saturate(alpha), params.straight != 0u), alpha);
}

fn catmull_rom(distance: vec2f) -> vec2f {
    let d = min(abs(distance), vec2f(2.0));
    return select(((-0.5 * d + 2.5) * d - 4.0) * d + 2.0, (1.5 * d - 2.5) * d * d + 1.0, d < vec2f(1.0));
}

fn resample(at: vec2f) -> vec4f {
    let width = max(abs(params.step), vec2f(1.0));
    // A picture on whole pixels takes one tap, and comes through exactly.
    let aligned = all(abs(params.step) == vec2f(1.0)) && all(fract(params.corner) == vec2f(0.0));
    let reach = select(2.0 * width - 0.5, vec2f(0.0), aligned);
    let first = vec2i(floor(at - reach));
    let last = vec2i(floor(at + reach));
    let skip = vec2i(ceil(width / 16.0));
    var sum = vec4f(0.0);
    var total = 0.0;
    var low = vec4f(LARGEST);
    var high = vec4f(-LARGEST);
    var texel = first;
    loop {
        let distance = (vec2f(texel) + 0.5 - at) / width;
        let weights = catmull_rom(distance);
        let color = premultiplied(texel);
        sum += weights.x * weights.y * color;
        total += weights.x * weights.y;
        if all(abs(distance) <= vec2f(1.0)) {
            low = min(low, color);
            high = max(high, color);
        }
        texel = select(vec2i(texel.x + skip.x, texel.y), vec2i(first.x, texel.y + skip.y), texel.x + skip.x > last.x);
        continuing {
            break if texel.y > last.y;
        }
    }
    // Held to the texels under the main lobe, so that highlights do not ring.
    return clamp(sum / total, low, high);
}

fn reencode(color: vec4f) -> vec4f {
    let coverage = select(1.0, color.a, color.a > 0.0);
    let straight = clamp(color.rgb / coverage, vec3f(-LARGEST_HALF), vec3f(LARGEST_HALF));
    let encoded = select(srgb_from_linear(straight), linear_from_srgb(straight), params.reencode > 0);
    return select(vec4f(encoded * coverage, color.a), color, params.reencode == 0);
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let at = (position.xy - params.corner) * params.step;
    let covered = all(at >= vec2f(0.0)) && all(at <= vec2f(textureDimensions(source)));
    return select(vec4f(0.0), reencode(resample(at)), covered);
}
