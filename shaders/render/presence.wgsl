// How much of a picture there is at a place in its plate. One that is `bounded` ends with the canvas.

fn presence(at: vec2f, canvas: vec2f, bounded: f32) -> f32 {
    let inside = saturate(min(at, canvas - at) + 0.5);
    return select(1.0, inside.x * inside.y, bounded != 0.0);
}
