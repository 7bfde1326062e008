// One picture's warped subject over its set, which stands still.
// use common/nodes
// use render/deliver
// use render/target

struct Params {
    drawn: Target,
    straight: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var subject: texture_2d<f32>;
// The way to the place that each node shows, in pixels.
@group(0) @binding(2) var back: texture_2d<f32>;
// The set with the picture's own pixels right up to the subject, and the set cleaned around it too.
@group(0) @binding(3) var rimmed: texture_2d<f32>;
@group(0) @binding(4) var clean: texture_2d<f32>;
@group(0) @binding(5) var plate: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let size = vec2f(textureDimensions(plate));
    let pixel = min(canvas_pixel(params.drawn, position.xy), size - 0.5);
    let texel = vec2i(pixel);
    let moved = length(between_nodes(back, pixel / size).xy);
    // The rim has traces of the subject, which must not stay behind.
    let own = textureLoad(rimmed, texel, 0);
    let behind = own + smoothstep(0.5, 2.5, moved) * (textureLoad(clean, texel, 0) - own);
    let above = textureLoad(subject, texel, 0);
    return deliver(select(above + (1.0 - above.a) * behind, textureLoad(plate, texel, 0), moved == 0.0), params.straight);
}
