// The greatest strength in each block of 16 pixels a side.
// use ink/strength

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    var most = 0.0;
    for (var tap = 0; tap < 256; tap++) {
        most = max(most, strength(16 * vec2i(position.xy) + vec2i(tap % 16, tap / 16)));
    }
    return vec4f(most);
}
