// Both subjects' signed distances, pulled into the halfway domain.
// use subject/area

@group(0) @binding(0) var<uniform> area: Area;
@group(0) @binding(2) var distances: texture_2d<f32>;

// Past the edge of its picture a subject takes the other's outline, this many times faster than it leaves the edge.
const YIELDING: f32 = 3.0;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let shares = ends(area, position.xy);
    let own = vec2f(bilinear_share(distances, shares.xy).x, bilinear_share(distances, shares.zw).y);
    let past = (shares - saturate(shares)) * area.extent.xyxy;
    let outside = vec2f(length(past.xy), length(past.zw));
    let room = YIELDING * max(outside - outside.yx, vec2f(0.0));
    // Where it does not reach its own edge, it does not begin again beyond that.
    return vec4f(clamp(own.yx, own - room, own + room * smoothstep(vec2f(-0.04), vec2f(-0.01), own)), 0.0, 0.0);
}
