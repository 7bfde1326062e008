// Hashes each block of an image into 94 bits, so that pixels that never leave the GPU can key a cache. The two
// lowest bits of the last channel say whether there is any colour, and any alpha.

struct Params {
    block: vec2i,
    // Whether the source is the image itself, and not its hashes.
    is_first: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var source: texture_2d<f32>;

// One-to-one, so a change in any one texel changes the state.
fn stir(state: vec4u) -> vec4u {
    var mixed = (state ^ (state >> vec4u(16u))) * vec4u(0x9e3779b1u, 0x85ebca77u, 0xc2b2ae3du, 0x27d4eb2fu);
    mixed.x += mixed.w;
    mixed.y += mixed.x;
    mixed.z += mixed.y;
    mixed.w += mixed.z;
    return mixed;
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let first = vec2i(position.xy) * params.block;
    let last = vec2i(textureDimensions(source)) - 1;
    var state = vec4u(1u, 2u, 3u, 4u);
    var found = 0u;
    for (var index = 0; index < params.block.x * params.block.y; index++) {
        let texel = min(first + vec2i(index % params.block.x, index / params.block.x), last);
        let color = textureLoad(source, texel, 0);
        let bits = bitcast<vec4u>(color);
        state = stir(stir(state ^ bits));
        if params.is_first != 0u {
            found |= u32(any(bits.rgb != vec3u(0u))) | (u32(bits.a != 0u) << 1u);
        } else {
            found |= u32(color.a) & 3u;
        }
    }
    // A float holds 24 bits exactly.
    let hash = stir(state) >> vec4u(8u);
    return vec4f(vec4u(hash.xyz, (hash.w & ~3u) | found));
}
