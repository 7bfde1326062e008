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
    padding: f32,
}

struct Params {
    frame: Frame,
    window: vec4f,
    area: vec4f,
    corners: vec4f,
    swings: array<Swing, 4>,
}

@group(0) @binding(0) var<uniform> params: Params;

// The share of the morph that a limb takes to swing. If it drew in sooner, its tip would float.
const SWUNG_BY: f32 = 0.85;
// So much of a soft edge lies beyond the outline.
const FRINGE: f32 = 0.006;

fn gone_by(swing: Swing, shape: f32) -> f32 {
    return select(shape, 1.0 - shape, swing.side > 0.0);
}

// Where the part of a limb that is at the halfway point `p` has started, and where it will end.
fn way(swing: Swing, p: vec2f, shape: f32) -> vec4f {
    let arm = p - swing.pivot;
    let swung = min(gone_by(swing, shape) / SWUNG_BY, 1.0);
    let angles = vec2f(-swung, 1.0 - swung) * swing.angle * smoothstep(swing.bend.x, swing.bend.y, length(arm));
    return swing.pivot.xyxy + vec4f(rotate(vec2f(cos(angles.x), sin(angles.x)), arm), rotate(vec2f(cos(angles.y), sin(angles.y)), arm));
}

fn mask_of(index: i32, p: vec2f, shape: f32) -> f32 {
    let share = (way(params.swings[index], p, shape).xy - params.area.xy) / params.area.zw;
    return select(0.0, bilinear_share(limbs, share)[index], all(share == saturate(share)) && params.swings[index].angle != 0.0);
}

// A limb's premultiplied colour, for the shape's rate and To's share of the broad colour.
fn limb(swing: Swing, p: vec2f, shape: f32, color: f32) -> vec4f {
    let is_second = swing.side > 0.0;
    let gone = gone_by(swing, shape);
    let ends = way(swing, p, shape);
    let start = ends.xy;
    let shares = (ends - params.area.xyxy) / params.area.zwzw;
    let nearest = nearest_with_motion(params.frame.domain, start);
    let half_way = (between_nodes(motion, share_of_motion(params.frame.domain, nearest)) + outside_motion(params.frame.domain, start - nearest)).zw;
    let places = vec4f(start - half_way, start + half_way) * params.frame.pixels_per_unit.xyxy - params.corners;
    let own = select(filtered(from_cutout, places.xy, false), filtered(to_cutout, places.zw, false), is_second);
    // It takes on the broad colour of what it goes behind, and then draws in whatever would stick out there.
    let lows = select(shares, shares.zwxy, is_second);
    let tint = (color - swing.side) * (bilinear_share(to_low, lows.zw).rgb - bilinear_share(from_low, lows.xy).rgb);
    let hiding = bilinear_share(depths, shares.zw).xy;
    let pixel = 1.0 / params.frame.pixels_per_unit.y;
    let room = select(hiding.y, hiding.x, is_second) + (1.0 - gone) / (1.0 - SWUNG_BY) * (swing.excess + FRINGE);
    return vec4f(max(own.rgb + tint, 0.3 * own.rgb), 1.0) * saturate(own.a) * smoothstep(0.0, 1.5 * pixel, room);
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = canvas_pixel(params.frame.drawn, position.xy);
    let located = locate_from_seeds(pixel);
    let halfway = (located.in_from + located.in_to) / 2.0;
    let rate = bilinear_share(rates, halfway / params.frame.canvas);
    let p = halfway / params.frame.pixels_per_unit;
    var masks = vec4f(mask_of(0, p, rate.w), mask_of(1, p, rate.w), mask_of(2, p, rate.w), mask_of(3, p, rate.w));
    var color = vec4f(0.0);
    // Most pixels have one limb or none, so only those that are here are drawn, from the front.
    loop {
        let index = select(select(select(3, 2, masks.z > 0.0), 1, masks.y > 0.0), 0, masks.x > 0.0);
        let is_drawn = vec4i(0, 1, 2, 3) == vec4i(index);
        let mask = dot(masks, vec4f(is_drawn));
        color += select(vec4f(0.0), (1.0 - color.a) * mask * limb(params.swings[index], p, rate.w, saturate(rate.z)), mask > 0.0);
        masks = select(masks, vec4f(0.0), is_drawn);
        continuing {
            break if !any(masks > vec4f(0.0));
        }
    }
    return color;
}
