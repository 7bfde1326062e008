// What a picture's extended border holds at a place.
// use common/bilinear

struct Tap {
    soft: vec4f,
    // 0 within the picture, rising to 1 two cells outside it, as its edge's detail fades in the Poisson solution.
    absence: f32,
}

// A picture gives way to the other over this many cells inside its rim.
const FADE: f32 = 2.5;

// `margin` is the cells around the picture in the border's image. `rim` is the cells along its edge that are hidden once
// they have come into the frame, or 0. `shown_at` is the place in the frame.
fn tap(border: texture_2d<f32>, margin: f32, rim: f32, share: vec2f, shown_at: vec2f) -> Tap {
    let cells = vec2f(textureDimensions(border)) - 2.0 * margin;
    let fade = saturate(1.0 - 0.5 * length((share - saturate(share)) * cells));
    let inside = vec4f(share, 1.0 - share) * cells.xyxy;
    // The fade moves inward as the edge comes in, so nothing pops beside the ends of the morph.
    let intrusion = max(vec4f(shown_at, 1.0 - shown_at) * cells.xyxy - inside, vec4f(0.0));
    let start = min(intrusion, vec4f(rim)) - 2.0 * saturate(1.0 - intrusion);
    let kept = smoothstep(start, min(2.0 * intrusion, vec4f(rim + FADE)), inside);
    return Tap(bilinear(border, share * cells + margin), 1.0 - select(fade * fade, kept.x * kept.y * kept.z * kept.w, rim > 0.0));
}
