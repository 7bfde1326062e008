// The morph under a grid that moves with it, or greyed under a map of what is still mismatched.
// use render/bicubic
// use render/grid
// use render/morph

@group(0) @binding(5) var mismatch: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let morphed = morph(position.xy);
    let color = morphed.color;
    let halfway = (morphed.located.in_from + morphed.located.in_to) / 2.0;

    let gridded = under_grid(color, halfway / params.frame.pixels_per_unit, params.frame.canvas);

    let grey = vec4f(vec3f(0.6 * saturate(dot(color.rgb, vec3f(0.3, 0.6, 0.1)))), 1.0);
    let heat = bilinear(mismatch, halfway / params.frame.canvas * vec2f(textureDimensions(mismatch))).x;
    let heated = mix(grey, vec4f(1.0, 0.05, 0.0, 1.0), 0.85 * heat);
    return deliver(select(heated, gridded, params.grid != 0u), params.straight);
}
