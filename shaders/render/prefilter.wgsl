// Sampling a picture that the warp may shrink. The including shader supplies `filtered`.
//
// Along each principal axis of the pixel's footprint, taps are spread under a Gaussian as wide as the shrinking calls
// for. Elsewhere there is one tap.
// use common/complex

// Up to this shrinking, the filter's own roll-off is enough.
const HARMLESS: f32 = 1.5;
// The Gaussian's width, in pixels of the frame.
const WIDTH: f32 = 0.6;
const MOST_TAPS: f32 = 24.0;
// A footprint this near to a circle has no axis but what rounding gives it. Taps along the texels' rows beat least with them.
const ROUND: f32 = 0.01;

fn prefiltered(image: texture_2d<f32>, at: vec2f, enabled: bool) -> vec4f {
    let across = dpdx(at);
    let down = dpdy(at);
    let squares = across * across + down * down;
    let skew = vec2f(0.5 * (squares.x - squares.y), across.x * across.y + down.x * down.y);
    let excess = length(skew);
    let shrinking = 0.5 * (squares.x + squares.y) + vec2f(excess, -excess);
    let longest = normalize(select(vec2f(skew.y, excess - skew.x), vec2f(excess + skew.x + 1e-6, skew.y), skew.x > -1e-6));
    let axis = select(longest, vec2f(1.0, 0.0), excess < ROUND * shrinking.x);
    let sigma = WIDTH * f32(enabled) * sqrt(clamp(shrinking - HARMLESS * HARMLESS, vec2f(0.0), vec2f(1e4)));
    // About a texel apart, or the finest detail would come through between them.
    let gaps = clamp(ceil(min(2.5 * sigma * sigma, 5.2 * sigma)), vec2f(0.0), vec2f(MOST_TAPS - 1.0));
    let reach = min(sqrt(gaps), vec2f(2.6));
    let stride = 2.0 * reach / max(gaps, vec2f(1.0));
    var sum = vec4f(0.0);
    var total = 0.0;
    var tap = vec2f(0.0);
    loop {
        let sigmas = tap * stride - reach;
        let weight = exp2(-0.72 * dot(sigmas, sigmas));
        sum += weight * filtered(image, at + rotate(axis, sigmas * sigma), gaps.x > 0.0);
        total += weight;
        tap = select(vec2f(tap.x + 1.0, tap.y), vec2f(0.0, tap.y + 1.0), tap.x >= gaps.x);
        continuing {
            break if !(tap.y <= gaps.y);
        }
    }
    return sum / total;
}
