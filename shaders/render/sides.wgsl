// Both inputs at half size, side by side in the middle of the canvas.
// use common/bilinear
// use render/deliver
// use render/target

struct Params {
    drawn: Target,
    straight: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var from_plate: texture_2d<f32>;
@group(0) @binding(2) var to_plate: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let size = vec2f(textureDimensions(from_plate));
    let at = 2.0 * canvas_pixel(params.drawn, position.xy) - vec2f(0.0, size.y / 2.0);
    let color = select(bilinear(from_plate, at), bilinear(to_plate, at - vec2f(size.x, 0.0)), at.x > size.x);
    return deliver(select(vec4f(0.0, 0.0, 0.0, 1.0), color, at.y >= 0.0 && at.y <= size.y), params.straight);
}
