// The images of two cut-outs, for the shaders that draw them. Their `params` have `frame` and `window`.
// use render/locate

@group(0) @binding(2) var seeds: texture_2d<f32>;
// Over the whole halfway domain: both shares of the detail, To's share of the broad colour, and the shape's rate.
@group(0) @binding(3) var rates: texture_2d<f32>;
// Straight colours, which go on past the outline.
@group(0) @binding(4) var from_cutout: texture_2d<f32>;
@group(0) @binding(5) var to_cutout: texture_2d<f32>;
// The rest are on the subject's area of the halfway domain. First the signed distances to both outlines.
@group(0) @binding(6) var depths: texture_2d<f32>;
@group(0) @binding(7) var from_low: texture_2d<f32>;
@group(0) @binding(8) var to_low: texture_2d<f32>;
// Where each of the limbs is. They are not in `depths`.
@group(0) @binding(9) var limbs: texture_2d<f32>;

fn locate_from_seeds(pixel: vec2f) -> Located {
    let node = (pixel - params.window.xy) / params.window.zw * vec2f(textureDimensions(seeds) - 1u) + 0.5;
    return locate(params.frame, pixel, bilinear(seeds, node).xy);
}
