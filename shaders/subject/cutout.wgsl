// A subject's own colour, with the old set taken out of its soft edge (Forte and Pitié 2021), and its opacity.
// use common/bilinear

struct Params {
    corner: vec2i,
    // Whether the matte is the picture's own alpha, which has nothing behind it.
    is_alpha: u32,
    is_behind: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var plate: texture_2d<f32>;
// The subject's matte in red. If it is behind other layers, green is how much of it those hide.
@group(0) @binding(2) var mattes: texture_2d<f32>;
// The colours near each place, of the subject and of the set.
@group(0) @binding(3) var fronts: texture_2d<f32>;
@group(0) @binding(4) var backs: texture_2d<f32>;

fn straight(color: vec4f) -> vec3f {
    return color.rgb / max(color.a, 1e-4);
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let texel = vec2i(position.xy) + params.corner;
    let share = (vec2f(texel) + 0.5) / vec2f(textureDimensions(plate));
    let color = textureLoad(plate, texel, 0);
    let shares = textureLoad(mattes, texel, 0);
    let matte = shares.x;
    let front = bilinear_share(fronts, share);
    if params.is_alpha != 0u {
        return vec4f(mix(straight(front), color.rgb / max(matte, 1e-4), saturate(20.0 * matte)), matte);
    }
    let unmixed = color + (1.0 - matte) * ((1.0 + matte) * front - color - matte * bilinear_share(backs, share));
    let own = mix(max(unmixed, min(color, vec4f(0.0))), front, saturate(4.0 * f32(params.is_behind) * shares.y));
    return vec4f(straight(own), matte * saturate(own.a));
}
