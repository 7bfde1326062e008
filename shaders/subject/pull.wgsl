// One cut-out, pulled into the halfway domain. It is transparent at and beyond the edge of its picture.
// use subject/area

struct Params {
    area: Area,
    // The canvas's size, and the cut-out's corner on it.
    canvas: vec2f,
    corner: vec2f,
    second: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(2) var cutout: texture_2d<f32>;

// This share of a picture's side is left out, since a crop often leaves a dark line there.
const RIM: f32 = 0.005;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let shares = ends(params.area, position.xy);
    let share = select(shares.xy, shares.zw, params.second != 0u);
    let color = bilinear(cutout, share * params.canvas - params.corner);
    return vec4f(color.rgb, color.a * f32(all(abs(share - 0.5) < vec2f(0.5 - RIM))));
}
