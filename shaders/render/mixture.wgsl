// The colour of a frame whose rates differ by place or by band (equation 4 of Liao et al. 2016).
// use render/locate
// use render/border
// use render/presence
// use render/prefilter
// use render/deliver

struct Params {
    frame: Frame,
    // The cells around the picture in the borders' images.
    margin: f32,
    straight: u32,
    // For `render/kernels`.
    lobes: i32,
    prefilter: u32,
    // 1 for a picture that is transparent past the canvas.
    from_bounded: f32,
    to_bounded: f32,
    // As in `render/border`.
    rim: f32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(2) var seeds: texture_2d<f32>;
// Over the halfway domain: the shares of both pictures, and of both their low bands.
@group(0) @binding(3) var weights: texture_2d<f32>;
@group(0) @binding(4) var from_plate: texture_2d<f32>;
@group(0) @binding(5) var to_plate: texture_2d<f32>;
@group(0) @binding(6) var from_low: texture_2d<f32>;
@group(0) @binding(7) var to_low: texture_2d<f32>;
@group(0) @binding(8) var from_border: texture_2d<f32>;
@group(0) @binding(9) var to_border: texture_2d<f32>;

// One band of both pictures. One that is not bounded is continued past its edge with the other's detail.
fn extended(first: vec4f, second: vec4f, around_first: Tap, around_second: Tap, shares: vec2f) -> vec4f {
    let absence = vec2f(around_first.absence, around_second.absence);
    let lost = shares * absence * (1.0 - vec2f(params.from_bounded, params.to_bounded));
    let extra = lost.yx * (1.0 - absence) - lost;
    return first * shares.x + second * shares.y + (first - around_first.soft) * extra.x + (second - around_second.soft) * extra.y;
}

fn mixture(position: vec2f) -> vec4f {
    let canvas = params.frame.canvas;
    let pixel = canvas_pixel(params.frame.drawn, position);
    let seed = bilinear(seeds, pixel / canvas * vec2f(textureDimensions(seeds) - 1u) + 0.5);
    let located = locate(params.frame, pixel, seed.xy);
    let present = vec2f(presence(located.in_from, canvas, params.from_bounded), presence(located.in_to, canvas, params.to_bounded));
    let shares = present.xyxy * bilinear_share(weights, (located.in_from + located.in_to) / (2.0 * canvas));
    let first = prefiltered(from_plate, located.in_from, params.prefilter != 0u);
    let second = prefiltered(to_plate, located.in_to, params.prefilter != 0u);
    let around_first = tap(from_border, params.margin, params.rim, located.in_from / canvas, pixel / canvas);
    let around_second = tap(to_border, params.margin, params.rim, located.in_to / canvas, pixel / canvas);
    // The high band is a difference, so the low one needs the very same filter.
    let first_low = prefiltered(from_low, located.in_from, params.prefilter != 0u);
    let second_low = prefiltered(to_low, located.in_to, params.prefilter != 0u);
    let lows = extended(first_low, second_low, around_first, around_second, shares.zw);
    // Extrapolation adds no negative light, and leaves no hole in an opaque picture.
    let color = max(extended(first, second, around_first, around_second, shares.xy) + lows, min(min(first, second), vec4f(0.0)));
    return deliver(vec4f(color.rgb, select(color.a, 1.0, color.a > 0.9999)), params.straight);
}
