//! Sampling a picture that the warp shrinks, as `shaders/render/prefilter.wgsl` does.

use glam::{Vec2, Vec4, Vec4Swizzles};

use super::filters::Filter;
use crate::gpu::Texels;

const HARMLESS: f32 = 1.5;
const WIDTH: f32 = 0.6;
const MOST_TAPS: f32 = 24.0;

/// Whether any of 2×2 pixels, given as columns of places, has a footprint in either picture that is not harmless.
#[inline(always)]
pub fn may_shrink([left, right]: &[[Vec4; 2]; 2]) -> bool {
    let (across, down) = (right[0] - left[0], left[1] - left[0]);
    // The other pixels' slopes differ from the first one's by this, which bounds their stretch too.
    let twist = (right[1] - left[1] - across).abs();
    let limit = (HARMLESS - 1.5 * (twist + twist.yxwz())).max(Vec4::ZERO);
    let (spare, mixed) = (limit * limit - across * across - down * down, across * across.yxwz() + down * down.yxwz());
    !(spare.cmpgt(Vec4::ZERO) & (spare * spare.yxwz()).cmpgt(mixed * mixed)).all()
}

fn one<F: Filter>(plate: &Texels, place: Vec2, across: Vec2, down: Vec2) -> Vec4 {
    fn tap<F: Filter>(plate: &Texels, place: Vec2) -> Vec4 {
        let (texel, weights) = F::placed((place, place).into());
        F::apply(plate, [texel.x, texel.y], &weights, 0)
    }
    let squares = across * across + down * down;
    let skew = Vec2::new(0.5 * (squares.x - squares.y), across.x * across.y + down.x * down.y);
    let excess = skew.length();
    let shrinking = 0.5 * squares.element_sum() + Vec2::new(excess, -excess) - HARMLESS * HARMLESS;
    if shrinking.x.is_nan() || shrinking.x <= 0.0 {
        return tap::<F>(plate, place);
    }
    let axis =
        if skew.x > -1e-6 { Vec2::new(excess + skew.x + 1e-6, skew.y) } else { Vec2::new(skew.y, excess - skew.x) };
    let (axis, sigma) = (axis.normalize(), WIDTH * shrinking.clamp(Vec2::ZERO, Vec2::splat(1e4)).map(f32::sqrt));
    let gaps = (2.5 * sigma * sigma).min(5.2 * sigma).ceil().min(Vec2::splat(MOST_TAPS - 1.0));
    let reach = gaps.map(f32::sqrt).min(Vec2::splat(2.6));
    let (stride, mut sum, mut total) = (2.0 * reach / gaps.max(Vec2::ONE), Vec4::ZERO, 0.0);
    for y in 0..=gaps.y as u32 {
        for x in 0..=gaps.x as u32 {
            let sigmas = Vec2::new(x as f32, y as f32) * stride - reach;
            let weight = (-0.72 * sigmas.length_squared()).exp2();
            sum += weight * tap::<F::Blurred>(plate, place + axis.rotate(sigmas * sigma));
            total += weight;
        }
    }
    sum / total
}

#[inline(never)]
pub fn sample<F: Filter>([first, second]: &[Texels; 2], places: Vec4, [across, down]: [Vec4; 2]) -> [Vec4; 2] {
    [one::<F>(first, places.xy(), across.xy(), down.xy()), one::<F>(second, places.zw(), across.zw(), down.zw())]
}
