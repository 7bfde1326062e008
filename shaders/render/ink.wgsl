// Outlines filled with exact antialiasing, in the colours of two pictures, over what else those show.
// `render/inked.rs` lays out `tiles` and `records`.
// use render/bicubic
// use render/deliver
// use render/target

struct Params {
    drawn: Target,
    canvas: vec2f,
    tile: vec2f,
    // Of each picture's halo.
    shown: vec2f,
    // 0 for colours. Otherwise the result is a picture's place, as `origin` plus `gains` times both places.
    is_data: u32,
    straight: u32,
    gains: vec4f,
    origin: vec2f,
}

@group(0) @binding(0) var<uniform> params: Params;
// The first entry of each tile among the records, and how many it has.
@group(0) @binding(1) var tiles: texture_2d<f32>;
@group(0) @binding(2) var records: texture_2d<f32>;
@group(0) @binding(3) var from_ink: texture_2d<f32>;
@group(0) @binding(4) var to_ink: texture_2d<f32>;
@group(0) @binding(5) var from_halo: texture_2d<f32>;
@group(0) @binding(6) var to_halo: texture_2d<f32>;

struct Source {
    // In both pictures, in pixels.
    places: vec4f,
    rate: f32,
}

fn record(index: i32) -> vec4f {
    return textureLoad(records, vec2i(index % 1024, index / 1024), 0);
}

// A map is its box, its nodes across and down, and two records for each node.
fn source(map: i32, pixel: vec2f) -> Source {
    let bounds = record(map);
    let nodes = record(map + 1).xy;
    let place = (pixel - bounds.xy) / bounds.zw * (nodes - 1.0);
    let low = clamp(floor(place), vec2f(0.0), nodes - 2.0);
    let t = place - low;
    var sum = Source(vec4f(0.0), 0.0);
    for (var corner = 0; corner < 4; corner++) {
        let step = vec2f(vec2i(corner % 2, corner / 2));
        let weights = mix(1.0 - t, t, step);
        let node = map + 2 + 2 * i32(dot(low + step, vec2f(1.0, nodes.x)));
        sum.places += weights.x * weights.y * record(node);
        sum.rate += weights.x * weights.y * record(node + 1).x;
    }
    return Source(sum.places, saturate(sum.rate));
}

// The signed share of a pixel that lies to the right of an edge, which is measured from the pixel's corner.
fn share_beside(edge: vec4f) -> f32 {
    let heights = saturate(edge.yw);
    let ends = mix(edge.xx, edge.zz, saturate((heights - edge.y) / (edge.w - edge.y)));
    let low = min(ends.x, ends.y);
    let high = max(ends.x, ends.y);
    let within = saturate(vec2f(low, high));
    let beside = 1.0 - (within.x + within.y) / 2.0;
    let sloping = (min(high, 0.0) - min(low, 0.0) + (within.y - within.x) * beside) / max(high - low, 1e-3);
    return (heights.x - heights.y) * select(beside, sloping, high - low > 1e-3);
}

fn color_of(image: texture_2d<f32>, place: vec2f) -> vec4f {
    return filtered(image, place / params.canvas * vec2f(textureDimensions(image)), false);
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = canvas_pixel(params.drawn, position.xy);
    let corner = floor(pixel).xyxy;
    let entries = vec2i(textureLoad(tiles, clamp(vec2i(corner.xy / params.tile), vec2i(0), vec2i(textureDimensions(tiles)) - 1), 0).xy);
    var color = vec4f(0.0);
    var left = 1.0;
    var front = 0;
    for (var index = entries.x; index < entries.x + entries.y; index++) {
        // One strand's edges in this row of tiles, and its map.
        let entry = vec3i(record(index).xyz);
        var winding = 0.0;
        for (var edge = entry.x; edge < entry.y; edge++) {
            winding += share_beside(record(edge) - corner);
        }
        // Shares add up, so two parts that touch leave no seam.
        let share = min(saturate(1.002 * abs(winding) - 0.001), left);
        if share > 0.0 {
            let own = source(entry.z, pixel);
            color += share * mix(color_of(from_ink, own.places.xy), color_of(to_ink, own.places.zw), own.rate);
            front = select(front, entry.z, front == 0);
            left -= share;
        }
    }
    if params.is_data != 0u {
        let parts = source(front, pixel).places * params.gains;
        return vec4f(params.origin + parts.xy + parts.zw, 0.0, 1.0);
    }
    if left > 0.0 && any(params.shown > vec2f(0.0)) {
        let own = source(0, pixel);
        let first = params.shown.x * bilinear_share(from_halo, own.places.xy / params.canvas);
        color += left * mix(first, params.shown.y * bilinear_share(to_halo, own.places.zw / params.canvas), own.rate);
    }
    return deliver(vec4f(color.rgb, select(color.a, 1.0, color.a > 0.9999)), params.straight);
}
