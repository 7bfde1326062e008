// The system for the remaining error, on cells of twice the size.
// use prepare/poisson

@group(0) @binding(1) var links: texture_2d<f32>;
@group(0) @binding(2) var right: texture_2d<f32>;
@group(0) @binding(3) var solution: texture_storage_2d<rgba32float, read_write>;
@group(0) @binding(4) var coarse_links: texture_storage_2d<rgba32float, write>;
@group(0) @binding(5) var coarse_right: texture_storage_2d<rgba32float, write>;
@group(0) @binding(6) var coarse_solution: texture_storage_2d<rgba32float, write>;

// A larger cell's middle lies further from what grounds it, which adds this resistance in series.
const SPREADING: f32 = 0.17;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(coarse_links)) {
        return;
    }
    var residual = vec4f(0.0);
    var sums = vec3f(0.0);
    for (var child = 0; child < 4; child++) {
        let offset = vec2i(child & 1, child >> 1u);
        let wanted = 2 * vec2i(id.xy) + offset;
        let cell = neighbour(wanted);
        let own = equation(cell, textureLoad(solution, cell));
        let counts = f32(all(cell == wanted) && own.diagonal > 0.0);
        residual += counts * own.residual;
        sums += counts * textureLoad(links, cell, 0).xyz * vec3f(vec2f(offset), 1.0);
    }
    textureStore(coarse_links, id.xy, vec4f(sums.xy / 2.0, sums.z / (1.0 + SPREADING * sums.z), 0.0));
    textureStore(coarse_right, id.xy, residual);
    textureStore(coarse_solution, id.xy, vec4f(0.0));
}
