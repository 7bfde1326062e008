// Bilinear sampling, clamped at the edges.

@group(0) @binding(15) var linear_clamp: sampler;

// The build sets FILTERING to 0 for a device that cannot filter floats, 1 if its weights are coarse, and 2 if exact.
// With 3, for the tests, weights are rounded to eight bits as a GPU's are.

// From 0 to 1 across the image.
fn by_hand(image: texture_2d<f32>, share: vec2f) -> vec4f {
    let size = vec2f(textureDimensions(image));
    let inside = clamp(share * size - 0.5, vec2f(0.0), size - 1.0);
    let low = vec2i(inside);
    let high = min(low + 1, vec2i(size) - 1);
    let t = inside - vec2f(low);
    let top = mix(textureLoad(image, low, 0), textureLoad(image, vec2i(high.x, low.y), 0), t.x);
    let bottom = mix(textureLoad(image, vec2i(low.x, high.y), 0), textureLoad(image, high, 0), t.x);
    return mix(top, bottom, t.y);
}

fn bilinear_share(image: texture_2d<f32>, share: vec2f) -> vec4f {
    if FILTERING == 3u {
        let size = vec2f(textureDimensions(image));
        return by_hand(image, round(share * size * 256.0) / (256.0 * size));
    }
    if FILTERING > 0u {
        return textureSampleLevel(image, linear_clamp, share, 0.0);
    }
    return by_hand(image, share);
}

// In texels, with their centres on halves.
fn bilinear(image: texture_2d<f32>, at: vec2f) -> vec4f {
    return bilinear_share(image, at / vec2f(textureDimensions(image)));
}
