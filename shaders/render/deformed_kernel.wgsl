// One picture, deformed, with any filter but the bicubic.
// use render/kernels
// use render/deformation

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return deformed(position.xy);
}
