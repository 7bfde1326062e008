// One level of a push-pull fill: the weighted mean where enough is known, and the coarser level's result elsewhere.
// use common/bilinear

struct Params {
    is_coarsest: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var sums: texture_2d<f32>;
@group(0) @binding(2) var weights: texture_2d<f32>;
@group(0) @binding(3) var coarser: texture_2d<f32>;

// A texel that is known by this share needs nothing from further away.
const ENOUGH: f32 = 0.4;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let weight = textureLoad(weights, vec2i(position.xy), 0).x;
    let share = position.xy / vec2f(textureDimensions(sums));
    // One tap alone would show the coarser texels as diamonds.
    let step = 0.4 / vec2f(textureDimensions(coarser));
    let turned = step * vec2f(1.0, -1.0);
    let wide = bilinear_share(coarser, share + step) + bilinear_share(coarser, share - step)
        + bilinear_share(coarser, share + turned) + bilinear_share(coarser, share - turned);
    let own = textureLoad(sums, vec2i(position.xy), 0) / max(weight, 1e-12);
    return mix(wide / 4.0, own, select(saturate(weight / ENOUGH), 1.0, params.is_coarsest != 0u));
}
