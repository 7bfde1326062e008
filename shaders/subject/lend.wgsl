// A picture in which what its subjects hide comes from two other frames, as far as those show it.
// use common/nodes
// use render/bicubic

struct Params {
    // How far from its subjects a picture is replaced, and from there on is kept.
    margins: vec2f,
    // Each lender's say.
    weights: vec2f,
    second: u32,
    // Whether the lenders still have their own subjects.
    have_subjects: u32,
    // In place of the picture, give white where no lender has helped.
    gives_rest: u32,
    padding: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var own: texture_2d<f32>;
@group(0) @binding(2) var own_distances: texture_2d<f32>;
// From each place to the same place of the set in both lenders, in shares of the frame.
@group(0) @binding(3) var ways: texture_2d<f32>;
@group(0) @binding(4) var earlier: texture_2d<f32>;
@group(0) @binding(5) var earlier_distances: texture_2d<f32>;
@group(0) @binding(6) var later: texture_2d<f32>;
@group(0) @binding(7) var later_distances: texture_2d<f32>;

fn away(distances: texture_2d<f32>, share: vec2f) -> f32 {
    let both = bilinear_share(distances, share);
    return -select(both.x, both.y, params.second != 0u);
}

fn shown(distances: texture_2d<f32>, share: vec2f) -> f32 {
    let inside = 1.0 - smoothstep(0.0, 0.004, distance(share, saturate(share)));
    return inside * select(1.0, smoothstep(params.margins.x, params.margins.y, away(distances, share)), params.have_subjects != 0u);
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let size = vec2f(textureDimensions(own));
    let share = position.xy / size;
    let places = share.xyxy + between_nodes(ways, share);
    let says = params.weights * vec2f(shown(earlier_distances, places.xy), shown(later_distances, places.zw));
    let lent = select(1.0, max(says.x, says.y), params.have_subjects != 0u);
    let own_away = away(own_distances, share);
    if params.gives_rest != 0u {
        return vec4f(f32(own_away < 0.0 && lent < 0.99));
    }
    let kept = smoothstep(params.margins.x, params.margins.y, own_away);
    let color = textureLoad(own, vec2i(position.xy), 0);
    if kept >= 1.0 {
        return color;
    }
    // Where both lenders' frames have ended, their edges stand in.
    let weights = says + 1e-3 * params.weights + 1e-9;
    let borrowed = mix(filtered(earlier, places.xy * size, false), filtered(later, places.zw * size, false), weights.y / (weights.x + weights.y));
    let filled = mix(color, borrowed, lent * (1.0 - kept));
    return vec4f(filled.rgb, select(filled.a, 1.0, filled.a > 0.999));
}
