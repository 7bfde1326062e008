//! Sampling a picture that the warp shrinks, as `shaders/render/prefilter.wgsl` does.

use glam::{Vec2, Vec4, Vec4Swizzles};

use super::filters::NativeFilter;
use crate::gpu::Texels;

const HARMLESS: f32 = 1.5;
const WIDTH: f32 = 0.6;
const MOST_TAPS: f32 = 24.0;
const ROUND: f32 = 0.01;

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

fn spread<F: NativeFilter>(plate: &Texels, place: Vec2, across: Vec2, down: Vec2) -> Option<Vec4> {
    let squares = across * across + down * down;
    let skew = Vec2::new(0.5 * (squares.x - squares.y), across.x * across.y + down.x * down.y);
    let excess = skew.length();
    let shrinking = 0.5 * squares.element_sum() + Vec2::new(excess, -excess) - HARMLESS * HARMLESS;
    if shrinking.x.is_nan() || shrinking.x <= 0.0 {
        return None;
    }
    let axis =
        if skew.x > -1e-6 { Vec2::new(excess + skew.x + 1e-6, skew.y) } else { Vec2::new(skew.y, excess - skew.x) };
    let axis = if excess < ROUND * (shrinking.x + HARMLESS * HARMLESS) { Vec2::X } else { axis };
    let (axis, sigma) = (axis.normalize(), WIDTH * shrinking.clamp(Vec2::ZERO, Vec2::splat(1e4)).map(f32::sqrt));
    let gaps = (2.5 * sigma * sigma).min(5.2 * sigma).ceil().min(Vec2::splat(MOST_TAPS - 1.0));
    let reach = gaps.map(f32::sqrt).min(Vec2::splat(2.6));
    let (stride, mut sum, mut total) = (2.0 * reach / gaps.max(Vec2::ONE), Vec4::ZERO, 0.0);
    for y in 0..=gaps.y as u32 {
        for x in 0..=gaps.x as u32 / 2 {
            let sigmas = Vec2::new(x as f32, y as f32) * stride - reach;
            let times = if 2 * x == gaps.x as u32 { 0.5 } else { 1.0 };
            let weight = times * (-0.72 * sigmas.length_squared()).exp2();
            // Each tap has its opposite, which lies as far the other way.
            let offset = axis.rotate(sigmas * sigma);
            let [own, opposite] =
                F::Blurred::apply([plate; 2], &F::Blurred::placed((place + offset, place - offset).into()));
            sum += weight * (own + opposite);
            total += 2.0 * weight;
        }
    }
    Some(sum / total)
}

/// Replaces the `samples` of those of 2×2 pixels, column by column, that need more than one tap.
#[inline(never)]
pub fn sample<F: NativeFilter>([first, second]: &[Texels; 2], block: &[[Vec4; 2]; 2], samples: &mut [[Vec4; 2]; 4]) {
    for ((x, y), samples) in [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().zip(samples) {
        let (places, across, down) = (block[x][y], block[1][y] - block[0][y], block[x][1] - block[x][0]);
        samples[0] = spread::<F>(first, places.xy(), across.xy(), down.xy()).unwrap_or(samples[0]);
        samples[1] = spread::<F>(second, places.zw(), across.zw(), down.zw()).unwrap_or(samples[1]);
    }
}
