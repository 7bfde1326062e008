// Both inputs side by side: at full size, or without a pitch at half size in the middle of the canvas.
// use common/bilinear
// use render/deliver
// use render/target

struct Params {
    drawn: Target,
    straight: u32,
    seam: f32,
    pitch: f32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var from_plate: texture_2d<f32>;
@group(0) @binding(2) var to_plate: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let size = vec2f(textureDimensions(from_plate));
    let pixel = canvas_pixel(params.drawn, position.xy);
    if params.pitch > 0.0 {
        let is_second = pixel.x > params.seam;
        let own = pixel - vec2f(select(0.0, params.pitch, is_second), 0.0);
        let texel = vec2i(clamp(own, vec2f(0.0), size - 0.5));
        let color = select(textureLoad(from_plate, texel, 0), textureLoad(to_plate, texel, 0), is_second);
        return deliver(select(vec4f(0.0), color, own.x >= 0.0 && own.x <= size.x), params.straight);
    }
    let at = 2.0 * pixel - vec2f(0.0, size.y / 2.0);
    let color = select(bilinear(from_plate, at), bilinear(to_plate, at - vec2f(size.x, 0.0)), at.x > size.x);
    return deliver(select(vec4f(0.0, 0.0, 0.0, 1.0), color, at.y >= 0.0 && at.y <= size.y), params.straight);
}
