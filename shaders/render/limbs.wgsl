// The limbs that swing behind a solid subject. All else is as in `render/solidity`.
// use common/complex
// use render/bicubic
// use render/cutouts

// A limb that swings behind the other subject. `subject/limbs.rs` says what each number is.
struct Swing {
    pivot: vec2f,
    angle: f32,
    side: f32,
    bend: vec2f,
    excess: f32,
    shortening: f32,
    end_pivot: vec2f,
    scale: f32,
    padding: f32,
    more_padding: vec2f,
    slide: vec2f,
}

struct Params {
    frame: Frame,
    window: vec4f,
    area: vec4f,
    corners: vec4f,
    swings: array<Swing, 4>,
}

@group(0) @binding(0) var<uniform> params: Params;
// From a place in From to the halfway domain in red and green, and from one in To in blue and alpha.
@group(0) @binding(10) var ways_back: texture_2d<f32>;

// The share of the morph that a limb takes to swing. If it drew in sooner, its tip would float.
const SWUNG_BY: f32 = 0.85;
// So much of a soft edge lies beyond the outline.
const FRINGE: f32 = 0.006;
// A limb that its picture cuts ends over this much, once it has left that edge.
const CUT_FADE: f32 = 0.015;

fn gone_by(swing: Swing, shape: f32) -> f32 {
    return select(shape, 1.0 - shape, swing.side > 0.0);
}

// Of the part that is at these `places` of both pictures: where it has started in its own, and will end in the other.
fn way(swing: Swing, places: vec4f, shape: f32) -> vec4f {
    let gone = saturate(gone_by(swing, shape));
    let swung = min(gone_by(swing, shape) / SWUNG_BY, 1.0);
    let slid = saturate(swung) * swung * swing.slide;
    let ends = select(places, places.zwxy, swing.side > 0.0) - vec4f(swing.pivot + slid, swing.end_pivot + swing.scale * slid);
    let rigid = mix(ends.xy, ends.zw, gone) / max(mix(1.0, swing.scale, gone), 1e-3);
    // Its root has to stay on the body, which the field carries.
    let now = mix(ends.xy, rigid, smoothstep(swing.bend.x, swing.bend.y, length(rigid) + 4.0 * length(slid)));
    let reach = max(length(now), 1e-6);
    let root = max(swing.bend.x, 0.0);
    let beyond = max(reach - root, 0.0) / (1.0 - swung * swing.shortening);
    let reaches = min(reach, root) + beyond * vec2f(1.0, 1.0 - swing.shortening);
    let arms = vec4f(now, swing.scale * rigid) * reaches.xxyy / reach;
    let angles = vec2f(-swung, 1.0 - swung) * swing.angle * smoothstep(swing.bend.x, swing.bend.y, reaches.x);
    let turned = vec4f(rotate(vec2f(cos(angles.x), sin(angles.x)), arms.xy), rotate(vec2f(cos(angles.y), sin(angles.y)), arms.zw));
    return vec4f(swing.pivot, swing.end_pivot + swing.scale * swing.slide) + turned;
}

// Where a place of one picture lies in the images of the halfway domain.
fn share_of(is_second: bool, place: vec2f) -> vec2f {
    let both = between_nodes(ways_back, saturate(place * params.frame.pixels_per_unit / params.frame.canvas));
    return (place + select(both.xy, both.zw, is_second) - params.area.xy) / params.area.zw;
}

fn mask_of(index: i32, places: vec4f, shape: f32) -> f32 {
    let swing = params.swings[index];
    let share = share_of(swing.side > 0.0, way(swing, places, shape).xy);
    return select(0.0, bilinear_share(limbs, share)[index], all(share == saturate(share)) && swing.angle != 0.0);
}

// A limb's premultiplied colour, for the shape's rate and To's share of the broad colour.
fn limb(swing: Swing, places: vec4f, shape: f32, color: f32) -> vec4f {
    let is_second = swing.side > 0.0;
    let gone = gone_by(swing, shape);
    let ends = way(swing, places, shape);
    let shares = vec4f(share_of(is_second, ends.xy), share_of(!is_second, ends.zw));
    let pixels = (ends.xy * params.frame.pixels_per_unit).xyxy - params.corners;
    let own = select(filtered(from_cutout, pixels.xy, false), filtered(to_cutout, pixels.zw, false), is_second);
    // It takes on the broad colour of what it goes behind, and then draws in whatever would stick out there.
    let lows = select(shares, shares.zwxy, is_second);
    let tint = (color - swing.side) * (bilinear_share(to_low, lows.zw).rgb - bilinear_share(from_low, lows.xy).rgb);
    let hiding = bilinear_share(depths, shares.zw).xy;
    let pixel = 1.0 / params.frame.pixels_per_unit.y;
    let room = select(hiding.y, hiding.x, is_second) + (1.0 - gone) / (1.0 - SWUNG_BY) * (swing.excess + FRINGE);
    let to_edges = min(ends.xy, params.frame.canvas / params.frame.pixels_per_unit - ends.xy);
    let is_shown = smoothstep(0.0, CUT_FADE * saturate(8.0 * gone) + 1e-6, min(to_edges.x, to_edges.y));
    return vec4f(max(own.rgb + tint, 0.3 * own.rgb), 1.0) * saturate(own.a) * is_shown * smoothstep(0.0, 1.5 * pixel, room);
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = canvas_pixel(params.frame.drawn, position.xy);
    let located = locate_from_seeds(pixel);
    let halfway = (located.in_from + located.in_to) / 2.0;
    let rate = bilinear_share(rates, halfway / params.frame.canvas);
    let places = vec4f(located.in_from, located.in_to) / params.frame.pixels_per_unit.xyxy;
    var masks = vec4f(mask_of(0, places, rate.w), mask_of(1, places, rate.w), mask_of(2, places, rate.w), mask_of(3, places, rate.w));
    var color = vec4f(0.0);
    // Most pixels have one limb or none, so only those that are here are drawn, from the front.
    loop {
        let index = select(select(select(3, 2, masks.z > 0.0), 1, masks.y > 0.0), 0, masks.x > 0.0);
        let is_drawn = vec4i(0, 1, 2, 3) == vec4i(index);
        let mask = dot(masks, vec4f(is_drawn));
        color += select(vec4f(0.0), (1.0 - color.a) * mask * limb(params.swings[index], places, rate.w, saturate(rate.z)), mask > 0.0);
        masks = select(masks, vec4f(0.0), is_drawn);
        continuing {
            break if !any(masks > vec4f(0.0));
        }
    }
    return color;
}
