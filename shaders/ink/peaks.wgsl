// In each block of 16 pixels a side: the greatest strength, and the greatest that four pixels in a square all have.
// use ink/strength

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    var most = vec2f(0.0);
    for (var tap = 0; tap < 256; tap++) {
        let pixel = 16 * vec2i(position.xy) + vec2i(tap % 16, tap / 16);
        let own = strength(pixel);
        most.x = max(most.x, own);
        if own > most.y {
            let beside = min(strength(pixel + vec2i(1, 0)), strength(pixel + vec2i(0, 1)));
            most.y = max(most.y, min(min(own, beside), strength(pixel + 1)));
        }
    }
    return vec4f(most, 0.0, 0.0);
}
