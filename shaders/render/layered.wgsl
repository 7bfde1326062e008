// One image over a mix of two others. Each covers only its own box of the canvas.
// use render/deliver
// use render/target

struct Params {
    drawn: Target,
    // Of the two below, and of the one above.
    corner: vec2i,
    top_corner: vec2i,
    // How much of the two shows at all, and the second's share of that.
    shares: vec2f,
    straight: u32,
    // Whether to show the result's alpha alone, as an opaque grey.
    as_matte: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var first: texture_2d<f32>;
@group(0) @binding(2) var second: texture_2d<f32>;
@group(0) @binding(3) var top: texture_2d<f32>;

fn boxed(image: texture_2d<f32>, texel: vec2i) -> vec4f {
    let inside = clamp(texel, vec2i(0), vec2i(textureDimensions(image)) - 1);
    return select(vec4f(0.0), textureLoad(image, inside, 0), all(inside == texel));
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let texel = vec2i(floor(canvas_pixel(params.drawn, position.xy)));
    let above = boxed(top, texel - params.top_corner);
    let own = boxed(first, texel - params.corner);
    // In this form, a set that both pictures show comes through bit for bit.
    let below = params.shares.x * (own + params.shares.y * (boxed(second, texel - params.corner) - own));
    let color = above + (1.0 - above.a) * below;
    let alpha = select(color.a, 1.0, color.a > 0.99999);
    return select(deliver(vec4f(color.rgb, alpha), params.straight), vec4f(vec3f(alpha), 1.0), params.as_matte != 0u);
}
