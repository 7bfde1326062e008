// One direction of a Gaussian blur. The border is repeated, so that it does not become an edge.

struct Params {
    direction: vec2i,
    sigma: f32,
    radius: i32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var source: texture_2d<f32>;
@group(0) @binding(2) var blurred: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(16, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let size = textureDimensions(blurred);
    if any(id.xy >= size) {
        return;
    }
    var sum = vec4f(0.0);
    for (var tap = -params.radius; tap <= params.radius; tap++) {
        let cell = clamp(vec2i(id.xy) + tap * params.direction, vec2i(0), vec2i(size) - 1);
        let deviations = f32(tap) / params.sigma;
        sum += exp(-0.5 * deviations * deviations) * vec4f(textureLoad(source, cell, 0).xyz, 1.0);
    }
    textureStore(blurred, id.xy, sum / sum.w);
}
