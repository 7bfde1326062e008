//! How the parts of one subject that the other lacks retreat in the course of a morph.
//!
//! Mixing two signed distances would thin a lone limb until it broke into scraps. Here it keeps its width, and gets
//! shorter along its own length. Where the outlines run side by side, both ways give the same.

use super::walks::{Cells, falling};
use crate::picture::Raster;

/// A neighbour lies further along a limb if the way to it gains this share of its length.
const ONWARD: f32 = 0.6;
/// In cells: how far the lengths are evened out along the outline.
const EVENING: f32 = 2.0;

/// In domain units.
pub struct Overhang {
    /// How far the outline near each cell has to retreat in all.
    pub length: Raster,
    /// How far it retreats before it takes anything from this cell's depth.
    pub slack: Raster,
}

impl Overhang {
    /// Of the subject with the `own` signed distances, on cells with this `side`.
    pub fn new(own: &Raster, other: &Raster, side: f32) -> Self {
        let (cells, depths) = (Cells { size: own.size.as_ivec2(), side }, &own.values);
        let is_inside = |index: usize| depths[index] > 0.0;
        let way = cells.ways_from_shared(own, other);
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
        let slack = (0..way.len()).map(|index| (length[index] - least(index)).max(0.0)).collect();
        Self { length: carried_outward(length), slack: carried_outward(slack) }
    }
}
