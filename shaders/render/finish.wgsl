// An ordinary frame, torn where one surface passes in front of another, and with its grain given back.
// use common/color
// use render/deliver
// use render/locate
// use render/kernels
// use render/surfaces
// use render/grain

struct Params {
    frame: Frame,
    grain: Grain,
    // The gain and the offset from the first picture's perceptual values to the second's.
    tone: vec2f,
    // For an ST map, the picture's rectangle on the canvas.
    corner: vec2f,
    size: vec2f,
    shape: f32,
    // For vectors, the change of shape in a frame's time.
    pace: f32,
    straight: u32,
    // For `render/kernels`.
    lobes: i32,
    prefilter: u32,
    count: i32,
    view: u32,
    linear: u32,
}

const HIDDEN: u32 = 1u;
const MAP_OF_FROM: u32 = 2u;
const MAP_OF_TO: u32 = 3u;
const VECTORS: u32 = 4u;

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(2) var seeds: texture_2d<f32>;
@group(0) @binding(3) var ordinary: texture_2d<f32>;
@group(0) @binding(4) var from_plate: texture_2d<f32>;
@group(0) @binding(5) var to_plate: texture_2d<f32>;
// Over the halfway domain, both pictures' shares of the colour.
@group(0) @binding(6) var weights: texture_2d<f32>;
@group(0) @binding(12) var grain_samples: texture_2d<f32>;

fn seen(color: vec3f) -> vec3f {
    return select(color, perceptual(color), params.linear != 0u);
}

// A colour whose perceptual value has changed by this much.
fn changed(color: vec4f, change: vec3f) -> vec4f {
    let now = clamp(seen(color.rgb), vec3f(0.0), vec3f(8.0));
    let then = max(now + change, vec3f(0.0));
    let before = linear_from_srgb(min(now, vec3f(1.0))) * exp(max(now - 1.0, vec3f(0.0)) / 0.44);
    let after = linear_from_srgb(min(then, vec3f(1.0))) * exp(max(then - 1.0, vec3f(0.0)) / 0.44);
    return vec4f(color.rgb + select(then - now, after - before, params.linear != 0u), color.a);
}

fn places_of(pixel: vec2f, v: vec2f) -> vec4f {
    let travel = 2.0 * v * params.frame.canvas;
    return vec4f(pixel - params.shape * travel, pixel + (1.0 - params.shape) * travel);
}

// A map or a vector, of whatever has most of the pixel.
fn data(pixel: vec2f, stack: Stack, otherwise: vec4f) -> vec4f {
    let v = stack.motions * largest(stack.shares);
    let places = places_of(pixel, v);
    let share = (select(places.xy, places.zw, params.view == MAP_OF_TO) - params.corner) / params.size;
    let vector = 2.0 * v * params.frame.canvas * params.pace * vec2f(1.0, -1.0);
    let own = select(vec2f(share.x, 1.0 - share.y), vector, params.view == VECTORS);
    return select(otherwise, vec4f(own, 0.0, 1.0), dot(stack.shares, vec4f(1.0)) > 0.5);
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let canvas = params.frame.canvas;
    let pixel = canvas_pixel(params.frame.drawn, position.xy);
    let located = locate(params.frame, pixel, between_nodes(seeds, pixel / canvas).xy);
    let halfway = (located.in_from + located.in_to) / (2.0 * canvas);
    let whole = textureLoad(ordinary, min(vec2i(pixel), vec2i(canvas) - 1), 0);
    let zoom = max(canvas.x / f32(textureDimensions(masks).x), 1.0);
    let stack = stack_at(pixel / canvas, 2.0 * params.shape - 1.0, halfway, params.count, zoom);
    if params.view > HIDDEN {
        return data(pixel, stack, whole);
    }

    let blend = saturate(bilinear_share(weights, halfway).xy);
    // At its own end a picture sees everything.
    let trusted = saturate(1.0 - 100.0 * vec2f(params.shape, 1.0 - params.shape));
    var shares = select(vec4f(0.0), stack.shares, stack.shares > vec4f(0.002));
    let rest = max(1.0 - dot(shares, vec4f(1.0)), 0.0);
    var color = whole * rest;
    var left = rest * grain_left(params.grain, vec4f(located.in_from, located.in_to), blend);
    var hidden = vec2f(0.0);
    while any(shares > vec4f(0.0)) {
        let own = largest(shares);
        let places = places_of(pixel, stack.motions * own);
        let sees = max(sight(own, places / canvas.xyxy), trusted) + 1e-3;
        let lacks = 1.0 - sees / max(sees.x, sees.y);
        let first = filtered(from_plate, places.xy, false);
        let second = filtered(to_plate, places.zw, false);
        // What one picture lacks is the other's, in the first one's light.
        let for_first = changed(second, (seen(second.rgb) - params.tone.y) / params.tone.x - seen(second.rgb));
        let for_second = changed(first, seen(first.rgb) * (params.tone.x - 1.0) + params.tone.y);
        let share = dot(shares, own);
        color += share * (blend.x * mix(first, for_first, lacks.x) + blend.y * mix(second, for_second, lacks.y));
        left += share * grain_left(params.grain, places, blend * (1.0 - lacks) + blend.yx * lacks.yx);
        hidden += share * lacks;
        shares *= 1.0 - own;
    }
    if params.view == HIDDEN {
        let grey = vec3f(0.6 * saturate(dot(color.rgb, vec3f(0.3, 0.6, 0.1))));
        return vec4f(mix(mix(grey, vec3f(1.0, 0.45, 0.0), 0.7 * hidden.x), vec3f(0.0, 0.5, 1.0), 0.7 * hidden.y), 1.0);
    }
    // Where a picture is clipped to black or white, it has no grain.
    let level = seen(color.rgb);
    let room = saturate(50.0 * min(max(level.r, max(level.g, level.b)), distance(level, vec3f(1.0))));
    let strength = sqrt(max(dot(blend, params.grain.variances) - left, 0.0)) * room * saturate(color.a);
    return deliver(changed(color, strength * grain_at(params.grain, grain_samples, vec2u(max(pixel, vec2f(0.0))))), params.straight);
}
