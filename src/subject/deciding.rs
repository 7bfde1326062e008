//! Doubt is for an edge, where it means softness. A whole part that the network doubts is taken or left.

use std::ops::Range;

use glam::IVec2;

use super::pieces::{extremes, opened, pieces};
use crate::picture::{Raster, smoothstep};

/// From this logit on, a place is wholly in or out.
const CLEAR: f32 = 2.0;
/// Added to the logits of a doubted part. A limb that is left behind in the set looks worse than a scrap of set that
/// comes along, and the network doubts slender things most.
const BENEFIT: f32 = 0.5;
const BENEFIT_OF_LIMB: f32 = 1.3;
const BENEFIT_OF_BYSTANDER: f32 = -1.5;
/// In cells: half the width of what is more than a rope, and of two legs side by side.
const LIMB_REACHES: [i32; 2] = [2, 11];
/// The logits of a doubted part.
const DOUBTED: [f32; 2] = [-2.5, 1.0];
/// A bystander's share of the subject's area. If more is doubted, the subject itself is.
const BYSTANDER_SIZES: Range<f32> = 0.12..0.45;
/// It has at most this mean logit, and no part that far above its mean.
const MOST_LEANING: f32 = -0.2;
const MOST_RISE: f32 = 1.35;
/// A piece that is smaller than this share of the largest is dropped, and likewise a hole is closed.
const LEAST_PIECE: f32 = 0.05;
const LEAST_HOLE: f32 = 0.004;

fn area(logits: &Raster) -> usize {
    logits.values.iter().filter(|own| **own > 0.0).count()
}

/// 1 on a large part that is rather out than in, such as a second horse behind the first. Some of it is always just in.
fn bystanders(logits: &Raster) -> Raster {
    let (highest, area) = (extremes(logits, 1, 1.0), area(logits) as f32);
    let mean = |piece: &[usize]| piece.iter().map(|index| logits.values[*index]).sum::<f32>() / piece.len() as f32;
    let below = |top: f32| {
        let is_doubted = |cell: IVec2| f32::from(logits.of(cell) > DOUBTED[0] && highest.of(cell) < top);
        let doubted = opened(&Raster::from_fn(logits.size, is_doubted), 2);
        let mut all = pieces(logits, |index| doubted.values[index] > 0.0);
        all.retain(|piece| BYSTANDER_SIZES.contains(&(piece.len() as f32 / area)) && mean(piece) < MOST_LEANING);
        all
    };
    // The first look may run on into a doubted part of the subject itself.
    let found = below(DOUBTED[1]).first().map(|largest| below(mean(largest) + MOST_RISE)).unwrap_or_default();
    let mut mask = logits.map(|_| 0.0);
    found.into_iter().flatten().for_each(|index| mask.values[index] = 1.0);
    extremes(&mask, 2, 1.0)
}

/// `drawn` are the logits before any benefit.
fn without_specks(mut logits: Raster, drawn: &Raster) -> Raster {
    for (sign, least) in [(1.0, LEAST_PIECE), (-1.0, LEAST_HOLE)] {
        let all = pieces(&logits, |index| sign * logits.values[index] > 0.0);
        // A hole is measured by the subject, which may leave little of the frame.
        let scale = if sign > 0.0 { all.first().map_or(0, Vec::len) } else { area(&logits) };
        let is_doubted = |piece: &[usize]| sign > 0.0 && piece.iter().all(|index| drawn.values[*index] < CLEAR);
        let is_speck = |piece: &&Vec<usize>| {
            (piece.len() as f32) < least * scale as f32 || (piece.len() < scale && is_doubted(piece))
        };
        for index in all.iter().filter(is_speck).flatten() {
            logits.values[*index] = -sign * CLEAR;
        }
    }
    logits
}

/// The logits with the benefit of the doubt.
fn favoured(smooth: &Raster, smoother: &Raster) -> Raster {
    let doubts = extremes(smooth, 2, 1.0).map(|surest| 1.0 - smoothstep(surest, [0.5, 2.5]));
    let ([stout, around], bystanders) = (LIMB_REACHES.map(|reach| opened(smoother, reach)), bystanders(smoother));
    let slender = |cell: IVec2| smoothstep(-around.of(cell), [1.5, 4.0]) * smoothstep(stout.of(cell), [-3.0, -2.0]);
    let is_taken = |cell: IVec2| f32::from(smoother.of(cell) > -BENEFIT_OF_LIMB);
    // Beside a sure body nothing is doubted, but a limb has to stay joined to it.
    let limbs =
        extremes(&Raster::from_fn(smooth.size, |cell| doubts.of(cell) * slender(cell) * is_taken(cell)), 2, 1.0);
    Raster::from_fn(smooth.size, |cell| {
        let of_bulk = if bystanders.of(cell) > 0.0 { BENEFIT_OF_BYSTANDER } else { BENEFIT };
        let benefit =
            (smoother.of(cell) - smooth.of(cell)).max(0.0) + of_bulk + (BENEFIT_OF_LIMB - of_bulk) * slender(cell);
        smooth.of(cell) + doubts.of(cell).max(limbs.of(cell) * slender(cell)) * benefit
    })
}

pub fn decided(logits: Raster) -> Raster {
    let [smooth, smoother] = [0.5, 1.2].map(|width| logits.blurred(width));
    let logits = without_specks(favoured(&smooth, &smoother), &smoother);
    let [least, most] = [-1.0, 1.0].map(|sign| extremes(&logits, 3, sign));
    Raster::from_fn(logits.size, |cell| {
        let (own, surest) = (logits.of(cell), if logits.of(cell) > 0.0 { most.of(cell) } else { -least.of(cell) });
        let is_edge = least.of(cell) <= 0.0 && most.of(cell) > 0.0;
        if is_edge { own * (CLEAR / surest.max(0.1)).max(1.0) } else { own.signum() * own.abs().max(CLEAR) }
    })
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::*;

    /// Whether each place is inside, once these boxes have been drawn beside a sure trunk.
    fn are_in<const N: usize>(boxes: &[([i32; 4], f32)], places: [[i32; 2]; N]) -> [bool; N] {
        let logit = |cell: IVec2| {
            let holds = |([left, top, right, bottom], _): &&([i32; 4], f32)| {
                (*left..*right).contains(&cell.x) && (*top..*bottom).contains(&cell.y)
            };
            boxes.iter().chain(&[([70, 30, 180, 100], 4.0)]).find(holds).map_or(-7.0, |own| own.1)
        };
        let logits = decided(Raster::from_fn(UVec2::splat(192), logit));
        places.map(|place| logits.of(place.into()) > 0.0)
    }

    #[test]
    fn a_doubted_leg_is_taken_and_a_slab_that_is_as_doubted_is_left() {
        let parts = [([80, 100, 88, 170], -0.9), ([130, 100, 160, 125], -0.9)];
        assert_eq!(are_in(&parts, [[84, 165], [145, 115], [100, 60]]), [true, false, true]);
    }

    #[test]
    fn a_bystander_is_left_whole_and_a_large_part_that_is_rather_in_is_taken() {
        let with = |logit: f32| {
            let parts = [([40, 50, 70, 62], 0.3), ([30, 110, 38, 170], 0.3), ([30, 40, 70, 110], logit)];
            are_in(&parts, [[55, 56], [34, 160], [40, 90]])
        };
        assert_eq!([with(-0.9), with(0.1)], [[false; 3], [true; 3]]);
    }
}
