// Half a red-black Gauss-Seidel sweep. Cells of one colour read only the other, so it runs in place.
// use prepare/poisson

struct Params {
    color: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var links: texture_2d<f32>;
@group(0) @binding(2) var right: texture_2d<f32>;
@group(0) @binding(3) var solution: texture_storage_2d<rgba32float, read_write>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let cell = vec2u(2u * id.x + ((id.y + params.color) & 1u), id.y);
    if any(cell >= textureDimensions(links)) {
        return;
    }
    let u = textureLoad(solution, cell);
    let own = equation(vec2i(cell), u);
    textureStore(solution, cell, select(own.residual, u + own.residual / max(own.diagonal, 1e-30), own.diagonal > 0.0));
}
