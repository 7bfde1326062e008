// The colour of a blend of up to eight pictures. The including shader supplies `filtered`.
// use render/locate
// use render/prefilter
// use render/presence
// use render/deliver

struct Params {
    frame: Frame,
    straight: u32,
    // For `render/kernels`.
    lobes: i32,
    prefilter: u32,
    // For each picture: the turn and scale by which its map goes on outside the domain, its share of the colour, and
    // whether it is bounded.
    pictures: array<vec4f, 8>,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(2) var seeds: texture_2d<f32>;
// Each holds the maps of two pictures.
@group(0) @binding(3) var maps_0: texture_2d<f32>;
@group(0) @binding(4) var maps_1: texture_2d<f32>;
@group(0) @binding(5) var maps_2: texture_2d<f32>;
@group(0) @binding(6) var maps_3: texture_2d<f32>;
@group(0) @binding(7) var plate_0: texture_2d<f32>;
@group(0) @binding(8) var plate_1: texture_2d<f32>;
@group(0) @binding(9) var plate_2: texture_2d<f32>;
@group(0) @binding(10) var plate_3: texture_2d<f32>;
@group(0) @binding(11) var plate_4: texture_2d<f32>;
@group(0) @binding(12) var plate_5: texture_2d<f32>;
@group(0) @binding(13) var plate_6: texture_2d<f32>;
@group(0) @binding(14) var plate_7: texture_2d<f32>;

// Outside a picture, its smeared edge gives way to the other pictures over about this share of the frame.
const FEATHER: f32 = 0.02;

// Over the pictures, each counted as far as it is present.
struct Sums {
    color: vec4f,
    share: f32,
    // The same without the shares' signs, for a mean that can stand in for the absent ones.
    stand_in: vec4f,
    stand_in_share: f32,
    // The least of any picture, and zero.
    lowest: vec4f,
}

var<private> sums: Sums;

// The mean over `reach` to each side. An edge that was only drawn out would show as streaks.
fn along_edge(plate: texture_2d<f32>, edge: vec2f, reach: vec2f) -> vec4f {
    var sum = vec4f(0.0);
    for (var tap = -7.5; tap < 8.0; tap += 1.0) {
        sum += bilinear(plate, edge + reach * tap / 7.5);
    }
    return sum / 16.0;
}

// `pixel` is in the mean shape, and `shift` leads from there into the picture.
fn add(plate: texture_2d<f32>, picture: vec4f, pixel: vec2f, shift: vec2f) {
    if picture.z == 0.0 {
        return;
    }
    let scale = params.frame.pixels_per_unit;
    let past = (pixel - clamp(pixel, vec2f(0.0), params.frame.canvas)) / scale;
    let at = pixel + (shift + rotate(picture.xy, past)) * scale;
    let edge = clamp(at, vec2f(0.0), params.frame.canvas);
    let absence = 1.0 + dot((at - edge) / scale, (at - edge) / scale) / (FEATHER * FEATHER);
    let share = picture.z / select(absence * absence, 1.0, picture.w != 0.0);
    var color = prefiltered(plate, at, params.prefilter != 0u);
    if any(at != edge) {
        color = mix(color, along_edge(plate, edge, perp(at - edge)), saturate(0.5 * distance(at, edge)));
    }
    color *= presence(at, params.frame.canvas, picture.w);
    sums.color += share * color;
    sums.share += share;
    sums.stand_in += abs(share) * color;
    sums.stand_in_share += abs(share);
    sums.lowest = min(sums.lowest, color);
}

fn add_two(maps: texture_2d<f32>, first: texture_2d<f32>, second: texture_2d<f32>, index: i32, pixel: vec2f) {
    if params.pictures[index].z != 0.0 {
        let shifts = between_nodes(maps, saturate(pixel / params.frame.canvas));
        add(first, params.pictures[index], pixel, shifts.xy);
        add(second, params.pictures[index + 1], pixel, shifts.zw);
    }
}

fn blended(position: vec2f) -> vec4f {
    let pixel = canvas_pixel(params.frame.drawn, position);
    let in_mean = locate(params.frame, pixel, between_nodes(seeds, pixel / params.frame.canvas).xy).in_from;
    add_two(maps_0, plate_0, plate_1, 0, in_mean);
    add_two(maps_1, plate_2, plate_3, 2, in_mean);
    add_two(maps_2, plate_4, plate_5, 4, in_mean);
    add_two(maps_3, plate_6, plate_7, 6, in_mean);
    // Negative shares add no negative light and no more than full cover, and rounding leaves no hole.
    let color = max(sums.color + (1.0 - sums.share) * sums.stand_in / sums.stand_in_share, sums.lowest);
    return deliver(vec4f(color.rgb, select(color.a, 1.0, color.a > 0.99999)), params.straight);
}
