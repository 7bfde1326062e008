// Transfer curves and colour differences.

fn srgb_from_linear(color: vec3f) -> vec3f {
    return select(1.055 * pow(max(color, vec3f(0.001)), vec3f(1.0 / 2.4)) - 0.055, 12.92 * color, color <= vec3f(0.0031308));
}

fn linear_from_srgb(color: vec3f) -> vec3f {
    return select(pow(max(color + 0.055, vec3f(0.001)) / 1.055, vec3f(2.4)), color / 12.92, color <= vec3f(0.04045));
}

// sRGB up to white, then a logarithm of the same slope, so that highlights keep their structure.
fn perceptual(color: vec3f) -> vec3f {
    return srgb_from_linear(min(color, vec3f(1.0))) + 0.44 * log(max(color, vec3f(1.0)));
}

// Rec. 601 luma and chromas.
fn luma_chroma(color: vec3f) -> vec3f {
    let luma = dot(color, vec3f(0.299, 0.587, 0.114));
    return vec3f(luma, 0.564 * (color.b - luma), 0.713 * (color.r - luma));
}
