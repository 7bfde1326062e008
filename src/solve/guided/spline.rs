//! A grid mesh: the Catmull-Rom surface through its nodes, cut into pieces small enough to be flat.

use glam::{Vec4, Vec4Swizzles};

use super::targets::GuideTarget;
use crate::guide::GuideGrid;

/// Pieces along each side of the whole grid, at least.
const PIECES: usize = 128;

/// The spline through `knots`, with each of them among its samples. It runs straight on at its ends.
fn curve(knots: &[Vec4]) -> Vec<Vec4> {
    let spans = knots.len().saturating_sub(1);
    let pieces = PIECES.div_ceil(spans.max(1));
    let tangent = |index: usize| {
        let (before, after) = (index.saturating_sub(1), spans.min(index + 1));
        (knots[after] - knots[before]) / (after - before) as f32
    };
    let sample = |index: usize| {
        let (span, t) = (index / pieces, (index % pieces) as f32 / pieces as f32);
        let (chord, s) = (knots[span + 1] - knots[span], 1.0 - t);
        knots[span] + t * chord + t * s * (s * (tangent(span) - chord) - t * (tangent(span + 1) - chord))
    };
    (0..spans * pieces).map(sample).chain(knots.last().copied()).collect()
}

pub fn tessellate(grid: &GuideGrid) -> Vec<GuideTarget> {
    let packed = |GuideTarget { place, v }| Vec4::new(place.x, place.y, v.x, v.y);
    let knots: Vec<Vec4> = grid.nodes.iter().map(GuideTarget::of).map(packed).collect();
    let rows: Vec<Vec<Vec4>> = knots.chunks_exact(grid.columns.max(1)).map(curve).collect();
    let column = |index: usize| curve(&rows.iter().map(|row| row[index]).collect::<Vec<Vec4>>());
    let samples = (0..rows.first().map_or(0, Vec::len)).flat_map(column);
    samples.map(|sample| GuideTarget { place: sample.xy(), v: sample.zw() }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curve_passes_through_its_knots_and_is_catmull_roms_between_them() {
        let knots = [0.0, 1.0, 5.0, 2.0, 3.0].map(Vec4::splat);
        let samples = curve(&knots);
        assert_eq!(samples.iter().copied().step_by(PIECES / 4).collect::<Vec<Vec4>>(), knots);
        assert_eq!(samples[3 * PIECES / 8], (9.0 * (knots[1] + knots[2]) - knots[0] - knots[3]) / 16.0);
    }
}
