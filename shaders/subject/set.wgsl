// A picture without its subjects. What they hide comes from the other picture if that shows it, or from elsewhere.
// use common/bilinear

struct Params {
    // Bring the other picture to this one's light.
    gain: vec4f,
    offset: vec4f,
    // The pixels from one node of `sources` to the next.
    spacing: vec2f,
    // How far from its subjects a picture is replaced, and from there on is kept. The same for lending it.
    own_margins: vec2f,
    lent_margins: vec2f,
    second: u32,
    is_lent: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var own: texture_2d<f32>;
@group(0) @binding(2) var other: texture_2d<f32>;
@group(0) @binding(3) var distances: texture_2d<f32>;
// For each node, the way in pixels to the patch that stands in for the one around it, and its gain. Alpha is 1 if
// there is one.
@group(0) @binding(4) var sources: texture_2d<f32>;
@group(0) @binding(5) var smooth_fill: texture_2d<f32>;

fn quilted(position: vec2f, plain: vec4f) -> vec4f {
    let place = position / params.spacing;
    // Narrow seams, so that most of each patch keeps its contrast.
    let across = smoothstep(vec2f(0.15), vec2f(0.85), fract(place));
    var sum = vec4f(0.0);
    for (var corner = 0; corner < 4; corner++) {
        let step = vec2i(corner & 1, corner >> 1u);
        let source = textureLoad(sources, min(vec2i(place) + step, vec2i(textureDimensions(sources)) - 1), 0);
        let texel = clamp(vec2i(position + source.xy), vec2i(0), vec2i(textureDimensions(own)) - 1);
        let weights = select(1.0 - across, across, step == vec2i(1));
        sum += weights.x * weights.y * select(plain, textureLoad(own, texel, 0) * vec4f(source.zzz, 1.0), source.a > 0.0);
    }
    return sum;
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let share = position.xy / vec2f(textureDimensions(own));
    let both = -bilinear_share(distances, share).xy;
    let away = select(both, both.yx, params.second != 0u);
    let kept = smoothstep(params.own_margins.x, params.own_margins.y, away.x);
    let color = textureLoad(own, vec2i(position.xy), 0);
    if kept >= 1.0 {
        return color;
    }
    let lent = f32(params.is_lent) * smoothstep(params.lent_margins.x, params.lent_margins.y, away.y);
    let regraded = textureLoad(other, vec2i(position.xy), 0) * params.gain + params.offset;
    let filled = mix(mix(quilted(position.xy, bilinear_share(smooth_fill, share)), regraded, lent), color, kept);
    return vec4f(filled.rgb, select(filled.a, 1.0, filled.a > 0.999));
}
