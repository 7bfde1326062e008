// The cover, with what each pixel is. Blue is 1 more than its strength if it is clear of the ink. Alpha is 1 more than
// how far the colour departs from a gradient inside the ink, and at its edge minus the contrast.
// use ink/strength

@group(0) @binding(2) var around: texture_2d<f32>;
@group(0) @binding(3) var cover: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(position.xy);
    var range = vec2f(1.0, 0.0);
    for (var tap = 0; tap < 25; tap++) {
        let own = texel_of(cover, pixel + vec2i(tap % 5, tap / 5) - 2).xy;
        range = vec2f(min(range.x, own.x), max(range.y, own.y));
    }
    let own = texel_of(cover, pixel).xy;
    let near = texel_of(around, pixel);
    let twice = 2.0 * texel_of(picture, pixel);
    let across = abs(texel_of(picture, pixel + vec2i(2, 0)) + texel_of(picture, pixel - vec2i(2, 0)) - twice);
    let change = max(across, abs(texel_of(picture, pixel + vec2i(0, 2)) + texel_of(picture, pixel - vec2i(0, 2)) - twice));
    let is_edge = (own.x > 0.5) != (texel_of(cover, pixel + vec2i(1, 0)).x > 0.5) || (own.x > 0.5) != (texel_of(cover, pixel + vec2i(0, 1)).x > 0.5);
    let contrast = (near.z - near.y) / select(params.solid, max(near.z, 1e-6), params.card.a > 0.0);
    let inside = select(0.0, 1.0 + max(change.r, max(change.g, change.b)), range.x > 0.5);
    // The colour is taken where the ink is at its fullest.
    let told = select(0.0, own.y, own.y > 0.9 * range.y || own.x > own.y);
    return vec4f(own.x, told, select(0.0, 1.0 + near.x / params.solid, range.y <= 0.0), select(inside, -contrast - 1e-3, is_edge));
}
