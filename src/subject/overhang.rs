//! How the parts of one subject that the other lacks retreat in the course of a morph.
//!
//! Mixing two signed distances would thin a lone limb until it broke into scraps. Here it keeps its width, and gets
//! shorter along its own length. Where the outlines run side by side, both ways give the same.

use super::walks::{Cells, NEIGHBOURS, falling};
use crate::picture::Raster;

/// A neighbour lies further along a limb if the way to it gains this share of its length.
const ONWARD: f32 = 0.6;
/// Across a narrow gap, no way gains more than this. It opens once that many cells have retreated.
const ALONG_GAP: f32 = 0.3;
const SEAM: f32 = 2.0;
/// In cells: how far the lengths are evened out along the outline.
const EVENING: f32 = 2.0;

/// In domain units.
pub struct Overhang {
    /// How far the outline near each cell has to retreat in all.
    pub length: Raster,
    /// How far it retreats before it takes anything from this cell's depth. It is negative beside a seam.
    pub slack: Raster,
}

/// The `own` depths with a seam where the other subject has a narrow gap. Without it, two legs that part stay webbed.
fn seamed(own: &Raster, way: &[f32], cells: &Cells) -> Vec<f32> {
    let is_on_seam = |index: usize| {
        let level = cells.neighbours(index).filter(|(next, step)| way[*next] - way[index] < ALONG_GAP * step);
        (cells.side..f32::MAX).contains(&way[index]) && level.count() == NEIGHBOURS
    };
    let start = |index: usize| if is_on_seam(index) { SEAM * cells.side } else { f32::MAX };
    let mut to_seam: Vec<f32> = (0..way.len()).map(start).collect();
    cells.walk(&mut to_seam, |index| own.values[index] > SEAM * cells.side);
    own.values.iter().zip(to_seam).map(|(own, other)| own.min(other)).collect()
}

impl Overhang {
    /// Of the subject with the `own` signed distances, on cells with this `side`.
    pub fn new(own: &Raster, other: &Raster, side: f32) -> Self {
        let cells = Cells { size: own.size.as_ivec2(), side };
        let way = cells.ways_from_shared(own, other);
        let depths = &seamed(own, &way, &cells);
        let is_inside = |index: usize| depths[index] > 0.0;
        let is_reached = |index: usize| way[index] < f32::MAX;
        let mut length = vec![0.0; way.len()];
        for index in falling(&way, is_reached) {
            let onward = cells
                .neighbours(index)
                .filter(|(next, step)| is_reached(*next) && way[*next] - way[index] > ONWARD * step);
            length[index] = onward.map(|(next, _)| length[next]).fold((way[index] + depths[index]).max(0.0), f32::max);
        }
        // A piece that touches nothing of the other subject shrinks into its own middle.
        for index in falling(depths, |index| is_inside(index) && !is_reached(index)) {
            length[index] =
                cells.neighbours(index).map(|(next, _)| length[next]).fold(depths[index] + 3.0 * side, f32::max);
        }
        let least = |index: usize| if is_reached(index) { way[index] + depths[index] } else { f32::MAX };
        let carried_outward = |values: Vec<f32>| cells.carried_outward(own, values);
        let mut length = carried_outward(length).blurred(EVENING).values;
        (0..way.len())
            .filter(|index| is_reached(*index))
            .for_each(|index| length[index] = length[index].max(least(index)));
        let slack = |index: usize| (length[index] - least(index)).max(0.0) + depths[index] - own.values[index];
        let slack = (0..way.len()).map(slack).collect();
        Self { length: carried_outward(length), slack: carried_outward(slack) }
    }
}
