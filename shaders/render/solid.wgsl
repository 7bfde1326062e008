// One solid subject, with the bicubic filter.
// use render/bicubic
// use render/solidity

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return solid(position.xy);
}
