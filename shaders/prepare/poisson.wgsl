// A screened Poisson system on a grid, four channels at once:
//     ground · u + Σ link · (u - neighbour) = right.
// `links` holds each cell's link to the east, its link to the south, and its ground.
// A cell with none of these is not an unknown: it takes the value of `right`.

struct Equation {
    diagonal: f32,
    // right + Σ link · (neighbour - u) - ground · u
    residual: vec4f,
}

// These read the including shader's `links`, `right` and `solution`.
fn neighbour(cell: vec2i) -> vec2i {
    return clamp(cell, vec2i(0), vec2i(textureDimensions(links)) - 1);
}

fn equation(cell: vec2i, u: vec4f) -> Equation {
    let own = textureLoad(links, cell, 0);
    let west = neighbour(cell - vec2i(1, 0));
    let north = neighbour(cell - vec2i(0, 1));
    let to_west = textureLoad(links, west, 0).x * f32(cell.x > 0);
    let to_north = textureLoad(links, north, 0).y * f32(cell.y > 0);
    let flow = own.x * (textureLoad(solution, neighbour(cell + vec2i(1, 0))) - u)
        + own.y * (textureLoad(solution, neighbour(cell + vec2i(0, 1))) - u)
        + to_west * (textureLoad(solution, west) - u)
        + to_north * (textureLoad(solution, north) - u);
    return Equation(own.x + own.y + own.z + to_west + to_north, textureLoad(right, cell, 0) + flow - own.z * u);
}
