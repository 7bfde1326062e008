// One solid subject, with any filter but the bicubic.
// use render/kernels
// use render/solidity

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return solid(position.xy);
}
