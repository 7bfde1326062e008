// A premultiplied colour as the target wants it. An alpha that is only rounding would blow the colour up.

fn deliver(color: vec4f, straight: u32) -> vec4f {
    return vec4f(color.rgb / select(1.0, color.a, straight != 0u && color.a > 1e-4), color.a);
}
