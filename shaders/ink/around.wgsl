// Each pixel's strength, the least and the greatest near it, and whether it is clearly no ink.
// use ink/strength

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    var range = vec2f(1e30, 0.0);
    for (var tap = 0; tap < 25; tap++) {
        let own = strength(vec2i(position.xy) + vec2i(tap % 5, tap / 5) - 2);
        range = vec2f(min(range.x, own), max(range.y, own));
    }
    // A glow, a shadow or smoke is smooth and not opaque. On a card, nothing tells it from pale ink.
    let is_halo = range.y - range.x < 0.2 * params.solid && range.y < select(0.9, 0.1, params.card.a > 0.0) * params.solid;
    return vec4f(strength(vec2i(position.xy)), range, f32(is_halo));
}
