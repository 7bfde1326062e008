// Two cut-outs as one subject with one outline. The including shader supplies `filtered`.
// In each pair of numbers, the first is From's and the second is To's. Lengths are in domain units.
// use render/cutouts
// use render/prefilter

struct Params {
    frame: Frame,
    // The corner and the size of what `seeds` covers, in pixels, and of what the halfway images cover.
    window: vec4f,
    area: vec4f,
    // Of both cut-outs, on the canvas.
    corners: vec4f,
    // 1 for each of the limbs that is To's, and the corner of their picture.
    sides: vec4f,
    behind_corner: vec2f,
    // The width of each one's soft edge.
    softness: vec2f,
    straight: u32,
    // For `render/kernels`.
    lobes: i32,
    prefilter: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
// How far each subject reaches beyond the other here, and how far it retreats before this place is touched.
@group(0) @binding(10) var overhangs: texture_2d<f32>;
// The power of both details, and their product.
@group(0) @binding(11) var powers: texture_2d<f32>;
// The limbs as `render/limbs` has drawn them.
@group(0) @binding(12) var behind: texture_2d<f32>;

// The end of a part that retreats is rounded by this much.
const ROUNDING: f32 = 0.02;
// A picture's detail fades over this much inside its own outline, and inside its own edge.
const OUTLINE_FADE: f32 = 0.012;
const EDGE_FADE: f32 = 0.03;
// Less power than this is grain.
const FAINT: f32 = 2e-5;
// Makes up for what resampling and the blend of the broad colours take from unlike patterns in mid-morph.
const CRISPING: f32 = 0.12;

// 0 beyond a picture's edge. It fades only toward an edge that has come into the frame, so the ends are whole.
fn within(place: vec2f, pixel: vec2f) -> f32 {
    let canvas = params.frame.canvas;
    let fade = EDGE_FADE * params.frame.pixels_per_unit.xyxy;
    let room = smoothstep(vec4f(0.0), vec4f(1.0), vec4f(place, canvas - place) / clamp(vec4f(pixel, canvas - pixel), vec4f(0.5), fade));
    return room.x * room.y * room.z * room.w;
}

// What neither picture reaches gets their texture mirrored, which does not streak.
fn mirrored(place: vec2f) -> vec2f {
    return params.frame.canvas - abs(params.frame.canvas - abs(place));
}

// The signed distance to the frame's outline.
fn mixed_depth(own: vec2f, overhang: vec4f, shape: f32) -> f32 {
    let gone = vec2f(shape, 1.0 - shape) * overhang.xy;
    // A seam would show through a soft subject at once, so it comes in gradually.
    let reached = gone - mix(max(overhang.zw, vec2f(0.0)), overhang.zw, saturate(5.0 * vec2f(shape, 1.0 - shape)));
    let rounding = clamp(gone, vec2f(1e-9), vec2f(ROUNDING));
    let eased = max(reached + rounding, vec2f(0.0));
    let left = own - select(reached, eased * eased / (4.0 * rounding), reached < rounding);
    return max(left.x, left.y);
}

// A picture whose own outline runs where the frame's does gives its own edge, with every hair.
fn cover(depth: f32, own: vec2f, alphas: vec2f, present: vec2f, shape: f32) -> f32 {
    let pixel = 1.0 / params.frame.pixels_per_unit.y;
    let width = max(mix(params.softness.x, params.softness.y, shape), 1.2 * pixel);
    let least = max(pixel, 0.001);
    let reach = 2.0 * (width + least);
    let miss = abs(clamp(own, vec2f(-reach), vec2f(reach)) - clamp(depth, -reach, reach)) / (0.5 * width + least);
    let agreement = present * saturate(1.5 - miss);
    let weights = agreement * (vec2f(1.0 - shape, shape) + 1e-4);
    let drawn = smoothstep(-0.65 * width, 0.65 * width, depth);
    return saturate(mix(drawn, dot(weights, alphas) / max(weights.x + weights.y, 1e-12), max(agreement.x, agreement.y)));
}

// Of two unlike patterns the stronger one takes the place, at the contrast that lies between theirs.
fn salient(shares: vec2f, power: vec3f) -> vec2f {
    let own = power.xy + FAINT;
    let likeness = saturate((power.z + FAINT) / sqrt(own.x * own.y));
    let favoured = shares * mix(own / (own.x + own.y), vec2f(0.5), likeness * likeness);
    let contrasts = favoured * sqrt(own);
    let mixed = sqrt(dot(contrasts, contrasts) + 2.0 * likeness * contrasts.x * contrasts.y);
    let crisp = 1.0 + CRISPING * (1.0 - likeness) * saturate(4.0 * shares.x * shares.y);
    return select(shares, favoured * crisp * dot(shares, sqrt(own)) / max(mixed, 1e-12), all(shares >= vec2f(0.0)));
}

fn solid(position: vec2f) -> vec4f {
    let pixel = canvas_pixel(params.frame.drawn, position);
    let located = locate_from_seeds(pixel);
    let halfway = (located.in_from + located.in_to) / 2.0;
    let share = (halfway / params.frame.pixels_per_unit - params.area.xy) / params.area.zw;
    let rate = bilinear_share(rates, halfway / params.frame.canvas);
    let first = prefiltered(from_cutout, mirrored(located.in_from) - params.corners.xy, params.prefilter != 0u);
    let second = prefiltered(to_cutout, mirrored(located.in_to) - params.corners.zw, params.prefilter != 0u);

    let own = bilinear_share(depths, share).xy;
    let depth = mixed_depth(own, bilinear_share(overhangs, share), rate.w);
    let in_frame = vec2f(within(located.in_from, pixel), within(located.in_to, pixel));
    // The pixels of a limb have left the body.
    let masks = bilinear_share(limbs, share);
    let left = saturate(vec2f(dot(masks, 1.0 - params.sides), dot(masks, params.sides)));
    let outside = 1.0 - smoothstep(vec2f(-1.0), vec2f(1.0), own * params.frame.pixels_per_unit.y);
    let alphas = min(vec2f(first.a, second.a), 1.0 - left * outside);
    let opacity = cover(depth, own, alphas, in_frame, rate.w);

    // Where one picture has no subject, the other lends its detail.
    let reaches = smoothstep(vec2f(-OUTLINE_FADE), vec2f(0.0), own - min(depth, OUTLINE_FADE));
    let present = reaches * (1.0 - (1.0 - in_frame) * in_frame.yx * reaches.yx);
    let shares = salient(present * (rate.xy + rate.yx * (1.0 - present.yx)), bilinear_share(powers, share).xyz);
    let lows = mat2x3f(bilinear_share(from_low, share).rgb, bilinear_share(to_low, share).rgb);
    let details = mat2x3f(first.rgb, second.rgb) - lows;
    let broad = mix(lows[0], lows[1], rate.z);
    // Beside a highlight, more detail would dig a dark ring.
    let least = min(first.rgb, second.rgb);
    let darkest = max(0.6 * min(least, broad + details * rate.xy), min(least, vec3f(0.0)));
    let texel = vec2i(floor(pixel - params.behind_corner));
    let inside = clamp(texel, vec2i(0), vec2i(textureDimensions(behind)) - 1);
    let below = select(vec4f(0.0), textureLoad(behind, inside, 0), all(inside == texel));
    return mix(below, vec4f(max(broad + details * shares, min(darkest, least)), 1.0), opacity);
}
