// A premultiplied colour as the target wants it.

fn deliver(color: vec4f, straight: u32) -> vec4f {
    return vec4f(color.rgb / select(1.0, color.a, straight != 0u && color.a > 0.0), color.a);
}
