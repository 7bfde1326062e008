// Giving back the grain that filtering and blending have averaged away.

struct Grain {
    // Of each picture's own, in perceptual values.
    variances: vec2f,
    // The share that the filter loses halfway between two pixels.
    loss: f32,
    seed: u32,
}

// Pixels a side: of a sample, and of the tile that is cut from one.
const SAMPLE: u32 = 24u;
const TILE: u32 = 12u;

// The variance that is left of both pictures' grain, when they are sampled at these places with these shares.
fn grain_left(grain: Grain, places: vec4f, shares: vec2f) -> f32 {
    let t = fract(places - 0.5);
    let kept = 1.0 - 4.0 * t * (1.0 - t) * grain.loss;
    return dot(shares * shares * grain.variances, kept.xz * kept.yw);
}

fn scrambled(value: u32) -> u32 {
    let once = (value ^ (value >> 16u)) * 0x7feb352du;
    let twice = (once ^ (once >> 15u)) * 0x846ca68bu;
    return twice ^ (twice >> 16u);
}

// With a variance of 1. Each tile of the canvas takes another part of another sample, with either sign.
fn grain_at(grain: Grain, samples: texture_2d<f32>, pixel: vec2u) -> vec3f {
    let tile = pixel / TILE;
    let dice = scrambled(tile.x + scrambled(tile.y + grain.seed));
    let size = textureDimensions(samples);
    let corner = vec2u(dice & 255u, (dice >> 8u) & 255u) % (SAMPLE - TILE + 1u);
    let first_row = ((dice >> 16u) & 255u) % max(size.y / SAMPLE, 1u) * SAMPLE;
    let texel = min(corner + pixel % TILE + vec2u(0u, first_row), size - 1u);
    return textureLoad(samples, vec2i(texel), 0).rgb * select(1.0, -1.0, dice >= 0x80000000u);
}
