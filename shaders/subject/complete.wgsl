// A subject's own colours, and well away from it those that `subject/borrow` gives. Alpha is how well they are known.
// use common/bilinear

struct Params {
    size: vec2f,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var pulled: texture_2d<f32>;
@group(0) @binding(2) var coarse: texture_2d<f32>;
@group(0) @binding(3) var borrowed: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let share = position.xy / params.size;
    let own = bilinear_share(pulled, share);
    let other = bilinear_share(borrowed, share);
    let away = other.a * saturate(1.0 - 5.0 * bilinear_share(coarse, share).a);
    return select(own, vec4f(other.rgb, away), away > own.a);
}
