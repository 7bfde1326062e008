// A view under marks. With `greyed`, it is also grey under a map that is red where a guide is needed.
// use common/bilinear
// use render/deliver
// use render/target

struct Params {
    drawn: Target,
    straight: u32,
    greyed: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var view: texture_2d<f32>;
@group(0) @binding(2) var marks: texture_2d<f32>;
@group(0) @binding(3) var heat: texture_2d<f32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let size = vec2f(textureDimensions(view));
    let pixel = min(canvas_pixel(params.drawn, position.xy), size - 0.5);
    let color = textureLoad(view, vec2i(pixel), 0);
    let grey = vec4f(vec3f(0.6 * saturate(dot(color.rgb, vec3f(0.3, 0.6, 0.1)))), 1.0);
    let heated = mix(grey, vec4f(1.0, 0.05, 0.0, 1.0), 0.85 * bilinear(heat, pixel / size * vec2f(textureDimensions(heat))).x);
    let mark = textureLoad(marks, vec2i(pixel), 0);
    return deliver(mark + (1.0 - mark.a) * select(color, heated, params.greyed != 0u), params.straight);
}
