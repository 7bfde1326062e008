// Images whose texels are the corners of a grid of cells: the first at 0, the last at 1.
// use common/bilinear

fn between_nodes(image: texture_2d<f32>, share: vec2f) -> vec4f {
    let size = vec2f(textureDimensions(image));
    let across = (share * (size - 1.0) + 0.5) / size;
    // Nodes hold positions, which coarse weights would move in visible steps on a large picture.
    if FILTERING == 2u {
        return bilinear_share(image, across);
    }
    return by_hand(image, across);
}
