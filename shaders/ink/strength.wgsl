// How far each pixel of a picture is from showing only what its artwork lies on.

struct Params {
    // The card's colour, with an alpha of 1. All zeros for artwork on transparency.
    card: vec4f,
    // The strength of solid ink.
    solid: f32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var picture: texture_2d<f32>;

fn texel_of(image: texture_2d<f32>, pixel: vec2i) -> vec4f {
    return textureLoad(image, clamp(pixel, vec2i(0), vec2i(textureDimensions(image)) - 1), 0);
}

fn strength(pixel: vec2i) -> f32 {
    let color = texel_of(picture, pixel);
    let off = abs(color.rgb - params.card.rgb * color.a);
    return select(color.a, max(off.r, max(off.g, off.b)), params.card.a > 0.0);
}
