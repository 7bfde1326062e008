// Adds the coarser level's correction.

struct Params {
    share: f32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var coarse_solution: texture_2d<f32>;
@group(0) @binding(2) var solution: texture_storage_2d<rgba32float, read_write>;

@compute @workgroup_size(16, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if all(id.xy < textureDimensions(solution)) {
        let correction = params.share * textureLoad(coarse_solution, id.xy / 2u, 0);
        textureStore(solution, id.xy, textureLoad(solution, id.xy) + correction);
    }
}
