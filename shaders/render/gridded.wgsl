// The morph under a grid that moves with it.
// use render/bicubic
// use render/grid
// use render/morph

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let morphed = morph(position.xy);
    let halfway = (morphed.located.in_from + morphed.located.in_to) / 2.0;
    return deliver(under_grid(morphed.color, halfway / params.frame.pixels_per_unit, params.frame.canvas), params.straight);
}
