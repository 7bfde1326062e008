// A turn with a scale is a complex number.

fn rotate(by: vec2f, vector: vec2f) -> vec2f {
    return vec2f(by.x * vector.x - by.y * vector.y, by.y * vector.x + by.x * vector.y);
}

fn perp(vector: vec2f) -> vec2f {
    return vec2f(-vector.y, vector.x);
}
