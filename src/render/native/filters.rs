//! The filters of `shaders/render/bicubic.wgsl` and `kernels.wgsl`, on both pictures at once.
//!
//! A vector of places holds x and y in both, so one computation gives the weights for all four.

use glam::{IVec4, Vec4};

use super::duo::Duo;
use crate::gpu::Texels;
use crate::picture::whole_and_fraction;

/// Far outside any picture.
const FURTHEST: Vec4 = Vec4::splat(1e6);

pub trait NativeFilter: Sized {
    /// The filter for one tap of many.
    type Blurred: NativeFilter;
    type Weights: Copy;
    /// Texels each way.
    const WIDTH: usize;

    /// For places this far from one texel's centre to the next.
    fn weights(shares: Vec4) -> Self::Weights;

    /// `at` gives the texels by their column and row under the filter.
    fn weigh(at: impl Fn(usize, usize) -> Duo, weights: &Self::Weights) -> Duo;

    /// The first texels under the filter, and its weights.
    #[inline(always)]
    fn placed(places: Vec4) -> (IVec4, Self::Weights) {
        let (texels, shares) = whole_and_fraction((places - 0.5).max(-FURTHEST).min(FURTHEST));
        (texels.wrapping_sub(IVec4::splat(Self::WIDTH as i32 / 2 - 1)), Self::weights(shares))
    }

    /// The plates have one size and one pitch.
    #[inline(always)]
    fn apply(plates: [&Texels; 2], (first, weights): &(IVec4, Self::Weights)) -> [Vec4; 2] {
        // Narrowed, so that the compiler can see that no index below overflows.
        let (size, pitch) = (plates[0].size, plates[0].pitch as u32 as usize);
        let [x, y, other_x, other_y] = first.to_array().map(|first| first as u32 as usize);
        if x.max(other_x) + Self::WIDTH > size.x as usize || y.max(other_y) + Self::WIDTH > size.y as usize {
            return at_edge::<Self>(plates, *first, weights);
        }
        let span = (Self::WIDTH - 1) * pitch + Self::WIDTH;
        let (from, to) =
            (&plates[0].values[y * pitch + x..][..span], &plates[1].values[other_y * pitch + other_x..][..span]);
        Self::weigh(
            #[inline(always)]
            |x, y| Duo::new(from[y * pitch + x], to[y * pitch + x]),
            weights,
        )
        .halves()
    }
}

/// Past the edge, the last texels repeat.
#[inline(never)]
fn at_edge<F: NativeFilter>(plates: [&Texels; 2], first: IVec4, weights: &F::Weights) -> [Vec4; 2] {
    let (last, pitch) = (plates[0].size.as_ivec2() - 1, plates[0].pitch);
    let (mut columns, mut rows) = ([[0; 2]; 6], [[0; 2]; 6]);
    for step in 0..F::WIDTH {
        let inside = |first: i32, last: i32| first.saturating_add(step as i32).max(0).min(last) as usize;
        columns[step] = [inside(first.x, last.x), inside(first.z, last.x)];
        rows[step] = [inside(first.y, last.y) * pitch, inside(first.w, last.y) * pitch];
    }
    let at = |x: usize, y: usize| {
        Duo::new(plates[0].values[rows[y][0] + columns[x][0]], plates[1].values[rows[y][1] + columns[x][1]])
    };
    F::weigh(at, weights).halves()
}

pub struct Nearest;

impl NativeFilter for Nearest {
    type Blurred = Bilinear;
    type Weights = Vec4;
    const WIDTH: usize = 2;

    #[inline(always)]
    fn weights(shares: Vec4) -> Vec4 {
        Vec4::select(shares.cmpge(Vec4::splat(0.5)), Vec4::ONE, Vec4::ZERO)
    }

    #[inline(always)]
    fn weigh(at: impl Fn(usize, usize) -> Duo, ones: &Vec4) -> Duo {
        Bilinear::weigh(at, ones)
    }
}

pub struct Bilinear;

impl NativeFilter for Bilinear {
    type Blurred = Self;
    type Weights = Vec4;
    const WIDTH: usize = 2;

    #[inline(always)]
    fn weights(shares: Vec4) -> Vec4 {
        shares
    }

    #[inline(always)]
    fn weigh(at: impl Fn(usize, usize) -> Duo, &shares: &Vec4) -> Duo {
        let (left, right) = (Duo::along(0, 1.0 - shares), Duo::along(0, shares));
        let (upper, lower) = (at(0, 0) * left + at(1, 0) * right, at(0, 1) * left + at(1, 1) * right);
        upper * Duo::along(1, 1.0 - shares) + lower * Duo::along(1, shares)
    }
}

pub struct Bicubic;

impl NativeFilter for Bicubic {
    type Blurred = Self;
    /// The weights before and after the middle texels, and the second one's share between those.
    type Weights = [Vec4; 3];
    const WIDTH: usize = 4;

    #[inline(always)]
    fn weights(t: Vec4) -> [Vec4; 3] {
        let outer = 0.5 * t * (t - 1.0);
        let after = outer * t;
        [outer - after, after, t * (0.5 + t * (2.0 - 1.5 * t)) / (1.0 - outer)]
    }

    #[inline(always)]
    fn weigh(at: impl Fn(usize, usize) -> Duo, &[before, after, middle]: &[Vec4; 3]) -> Duo {
        let (x, y) = (Duo::along(0, middle), Duo::along(1, middle));
        let center = at(1, 1).lerp(at(2, 1), x).lerp(at(1, 2).lerp(at(2, 2), x), y);
        let (up, down) = (at(1, 0).lerp(at(2, 0), x), at(1, 3).lerp(at(2, 3), x));
        let (left, right) = (at(0, 1).lerp(at(0, 2), y), at(3, 1).lerp(at(3, 2), y));
        let sideways = (left - center) * Duo::along(0, before) + (right - center) * Duo::along(0, after);
        let upright = (up - center) * Duo::along(1, before) + (down - center) * Duo::along(1, after);
        let (low_x, low_y, high_x, high_y) = (left.min(right), up.min(down), left.max(right), up.max(down));
        let valley = center - ((low_x.max(low_y) - center) * 0.5).min(center.abs() * 0.25);
        let peak = center + (center - high_x.min(high_y)) * 0.5;
        (center + (sideways + upright)).max(low_x.min(low_y).min(valley)).min(high_x.max(high_y).max(peak))
    }
}

pub struct Lanczos;

impl NativeFilter for Lanczos {
    type Blurred = Self;
    type Weights = [Vec4; 6];
    const WIDTH: usize = 6;

    #[inline(always)]
    fn weights(shares: Vec4) -> [Vec4; 6] {
        let sine = |t: Vec4| t * (1.0 + t * t * (-0.182_770_45 + t * t * (0.010_019_5 - 0.000_255_5 * t * t)));
        let (t, s) = (shares.max(Vec4::splat(1e-7)), (1.0 - shares).max(Vec4::splat(1e-7)));
        let (a, b, over) = (sine(t), sine(s), |sine: Vec4, distance: Vec4| sine / (distance * distance));
        let weights =
            [over(b, t + 2.0), over(-a - b, t + 1.0), over(a, t), over(b, s), over(-a - b, s + 1.0), over(a, s + 2.0)];
        let scale = weights.iter().sum::<Vec4>().recip();
        weights.map(|weight| weight * scale)
    }

    #[inline(always)]
    fn weigh(at: impl Fn(usize, usize) -> Duo, weights: &[Vec4; 6]) -> Duo {
        let mut sum = Duo::ZERO;
        for (y, weight) in weights.iter().enumerate() {
            let mut line = at(0, y) * Duo::along(0, weights[0]);
            for (x, weight) in weights.iter().enumerate().skip(1) {
                line = line + at(x, y) * Duo::along(0, *weight);
            }
            sum = sum + line * Duo::along(1, *weight);
        }
        let low = at(2, 2).min(at(3, 2)).min(at(2, 3).min(at(3, 3)));
        let high = at(2, 2).max(at(3, 2)).max(at(2, 3).max(at(3, 3)));
        let room = (high - low) * 0.5;
        sum.max(low - room.min(low.abs() * 0.5)).min(high + room)
    }
}
