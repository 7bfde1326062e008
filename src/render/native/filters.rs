//! The filters of `shaders/render/bicubic.wgsl` and `kernels.wgsl`.
//!
//! A vector of places holds x and y in both pictures, so one computation gives the weights for all four.

use glam::{IVec4, Vec4, Vec4Swizzles};

use super::lerp;
use crate::gpu::Texels;
use crate::picture::whole_and_fraction;

/// Far outside any picture.
const FURTHEST: Vec4 = Vec4::splat(1e6);

pub trait Filter: Sized {
    /// The filter for one tap of many.
    type Blurred: Filter;
    type Weights: Copy;

    /// For places this far from one texel's centre to the next.
    fn weights(shares: Vec4) -> Self::Weights;

    /// `lane` is 0 or 2: where the picture's x and y stand in the weights.
    fn apply(plate: &Texels, texel: [i32; 2], weights: &Self::Weights, lane: usize) -> Vec4;

    #[inline(always)]
    fn placed(places: Vec4) -> (IVec4, Self::Weights) {
        let (texels, shares) = whole_and_fraction((places - 0.5).max(-FURTHEST).min(FURTHEST));
        (texels, Self::weights(shares))
    }

    #[inline(always)]
    fn both([first, second]: &[Texels; 2], places: Vec4) -> [Vec4; 2] {
        let (texels, weights) = Self::placed(places);
        [Self::apply(first, [texels.x, texels.y], &weights, 0), Self::apply(second, [texels.z, texels.w], &weights, 2)]
    }
}

#[cold]
fn clamped<const N: usize>(plate: &Texels, [left, top]: [i32; 2]) -> [[Vec4; N]; N] {
    let inside =
        |first: i32, step: usize, count: u32| first.saturating_add(step as i32).clamp(0, count as i32 - 1) as usize;
    std::array::from_fn(|y| {
        std::array::from_fn(|x| {
            plate.values[inside(top, y, plate.size.y) * plate.pitch + inside(left, x, plate.size.x)]
        })
    })
}

/// Binds `$rows` to the N×N texels around the cell that starts at `$texel`. Past the edge, the last ones repeat.
macro_rules! around {
    ($rows:ident: $count:literal = $plate:expr, $texel:expr) => {
        let [left, top] = $texel.map(|first: i32| first.wrapping_sub($count / 2 - 1));
        let (size, pitch) = ($plate.size, $plate.pitch);
        let edge: [[Vec4; $count]; $count];
        let is_inside = |first: i32, side: u32| u64::from(first as u32) + $count <= u64::from(side);
        let (values, pitch) = if is_inside(left, size.x) && is_inside(top, size.y) {
            (&$plate.values[top as usize * pitch + left as usize..], pitch)
        } else {
            edge = clamped($plate, [left, top]);
            (edge.as_flattened(), $count)
        };
        let $rows: [&[Vec4]; $count] = std::array::from_fn(|y| &values[y * pitch..][..$count]);
    };
}

#[inline(always)]
fn splat(weights: Vec4, lane: usize) -> Vec4 {
    match lane {
        0 => weights.xxxx(),
        1 => weights.yyyy(),
        2 => weights.zzzz(),
        _ => weights.wwww(),
    }
}

pub struct Nearest;

impl Filter for Nearest {
    type Blurred = Bilinear;
    type Weights = Vec4;

    fn weights(shares: Vec4) -> Vec4 {
        shares
    }

    fn apply(plate: &Texels, texel: [i32; 2], shares: &Vec4, lane: usize) -> Vec4 {
        around!(rows: 2 = plate, texel);
        rows[usize::from(shares[lane + 1] >= 0.5)][usize::from(shares[lane] >= 0.5)]
    }
}

pub struct Bilinear;

impl Filter for Bilinear {
    type Blurred = Self;
    type Weights = Vec4;

    fn weights(shares: Vec4) -> Vec4 {
        shares
    }

    #[inline(always)]
    fn apply(plate: &Texels, texel: [i32; 2], shares: &Vec4, lane: usize) -> Vec4 {
        around!(rows: 2 = plate, texel);
        let [upper, lower] = rows.map(|row| lerp(row[0], row[1], splat(*shares, lane)));
        lerp(upper, lower, splat(*shares, lane + 1))
    }
}

pub struct Bicubic;

impl Filter for Bicubic {
    type Blurred = Self;
    /// The weights before and after the middle texels, and the second one's share between those.
    type Weights = [Vec4; 3];

    #[inline(always)]
    fn weights(t: Vec4) -> [Vec4; 3] {
        let outer = 0.5 * t * (t - 1.0);
        let after = outer * t;
        [outer - after, after, t * (0.5 + t * (2.0 - 1.5 * t)) / (1.0 - outer)]
    }

    #[inline(always)]
    fn apply(plate: &Texels, texel: [i32; 2], &[before, after, middle]: &[Vec4; 3], lane: usize) -> Vec4 {
        around!(rows: 4 = plate, texel);
        let across = |y: usize| lerp(rows[y][1], rows[y][2], splat(middle, lane));
        let between = |upper: Vec4, lower: Vec4| lerp(upper, lower, splat(middle, lane + 1));
        let (center, up, down) = (between(across(1), across(2)), across(0), across(3));
        let (left, right) = (between(rows[1][0], rows[2][0]), between(rows[1][3], rows[2][3]));
        let along = |first: Vec4, last: Vec4, lane: usize| {
            (first - center) * splat(before, lane) + (last - center) * splat(after, lane)
        };
        let sharp = center + (along(left, right, lane) + along(up, down, lane + 1));
        let (low_x, low_y, high_x, high_y) = (left.min(right), up.min(down), left.max(right), up.max(down));
        let valley = center - (0.5 * (low_x.max(low_y) - center)).min(0.25 * center.abs());
        let peak = center + 0.5 * (center - high_x.min(high_y));
        sharp.max(low_x.min(low_y).min(valley)).min(high_x.max(high_y).max(peak))
    }
}

pub struct Lanczos;

impl Filter for Lanczos {
    type Blurred = Self;
    type Weights = [Vec4; 6];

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
    fn apply(plate: &Texels, texel: [i32; 2], weights: &[Vec4; 6], lane: usize) -> Vec4 {
        around!(rows: 6 = plate, texel);
        #[inline(always)]
        fn weighted(colors: &[Vec4], weights: &[Vec4; 6], lane: usize) -> Vec4 {
            let term = |index: usize| colors[index] * splat(weights[index], lane);
            (term(0) + term(1) + term(2)) + (term(3) + term(4) + term(5))
        }
        let mut lines = [Vec4::ZERO; 6];
        lines.iter_mut().zip(rows).for_each(|(line, row)| *line = weighted(row, weights, lane));
        let low = rows[2][2].min(rows[2][3]).min(rows[3][2].min(rows[3][3]));
        let high = rows[2][2].max(rows[2][3]).max(rows[3][2].max(rows[3][3]));
        let room = 0.5 * (high - low);
        weighted(&lines, weights, lane + 1).max(low - room.min(0.5 * low.abs())).min(high + room)
    }
}
