// Images whose texels are the corners of a grid of cells: the first at 0, the last at 1.
// use common/bilinear

fn between_nodes(image: texture_2d<f32>, share: vec2f) -> vec4f {
    return bilinear(image, share * (vec2f(textureDimensions(image)) - 1.0) + 0.5);
}
