// One picture, deformed, with the bicubic filter.
// use render/bicubic
// use render/deformation

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return deformed(position.xy);
}
