// One cut-out on the whole canvas, in a form whose weighted means `render/averaged` can use.
// use common/bilinear

struct Params {
    corner: vec2i,
    canvas: vec2f,
    // Whether to give its outline, and not its colours.
    is_outline: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var cutout: texture_2d<f32>;
@group(0) @binding(2) var distances: texture_2d<f32>;

// Past its outline a subject's colour has this much say, for where no other subject reaches.
const FAINT: f32 = 0.02;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let texel = vec2i(position.xy) - params.corner;
    let inside = clamp(texel, vec2i(0), vec2i(textureDimensions(cutout)) - 1);
    let own = textureLoad(cutout, inside, 0);
    let opacity = select(0.0, own.a, all(inside == texel));
    let depth = bilinear_share(distances, position.xy / params.canvas).x;
    let colors = vec4f(own.rgb, 1.0) * max(opacity, FAINT);
    return select(colors, vec4f(depth, depth * depth, opacity, 1.0), params.is_outline != 0u);
}
