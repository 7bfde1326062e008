//! How the parts of one subject that the other lacks retreat in the course of a morph.
//!
//! Mixing two signed distances would thin a lone limb until it broke into scraps. Here it keeps its width, and gets
//! shorter along its own length. Where the outlines run side by side, both ways give the same.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::IVec2;

use super::pieces::pieces;
use crate::solve::CellMap;

/// With knight's moves, a path is at most 3% longer than the straight way.
const STEPS: [[i32; 2]; 8] = [[1, 0], [0, 1], [1, 1], [1, -1], [2, 1], [1, 2], [2, -1], [1, -2]];
/// A neighbour lies further along a limb if the way to it gains this share of its length.
const ONWARD: f32 = 0.6;
/// A place where both subjects overlap stays if it has this share of the largest one's area.
const LEAST_CORE: f32 = 0.15;
/// In cells: how far the lengths are evened out along the outline.
const EVENING: f32 = 2.0;

/// In domain units.
pub struct Overhang {
    /// How far the outline near each cell has to retreat in all.
    pub length: CellMap,
    /// How far it retreats before it takes anything from this cell's depth.
    pub slack: CellMap,
}

struct Cells {
    size: IVec2,
    side: f32,
}

impl Cells {
    /// Each with its distance.
    fn neighbours(&self, index: usize) -> impl Iterator<Item = (usize, f32)> {
        let cell = IVec2::new(index as i32 % self.size.x, index as i32 / self.size.x);
        STEPS.into_iter().map(IVec2::from).flat_map(|step| [step, -step]).filter_map(move |step| {
            let next = cell + step;
            let is_inside = next.min_element() >= 0 && next.cmplt(self.size).all();
            is_inside.then(|| ((next.y * self.size.x + next.x) as usize, step.as_vec2().length() * self.side))
        })
    }

    /// Lowers each distance to that of the shortest path to it through cells that are `open`.
    fn walk(&self, distances: &mut [f32], open: impl Fn(usize) -> bool) {
        // The bits of positive floats have their order.
        let entry = |index: usize, distance: f32| Reverse(((distance + 4.0).to_bits(), index));
        let starts = (0..distances.len()).filter(|index| distances[*index].abs() < 3.0 * self.side);
        let mut queue: BinaryHeap<_> = starts.map(|index| entry(index, distances[index])).collect();
        while let Some(Reverse((_, index))) = queue.pop() {
            for (next, step) in self.neighbours(index).filter(|(next, _)| open(*next)) {
                if distances[index] + step < distances[next] {
                    distances[next] = distances[index] + step;
                    queue.push(entry(next, distances[next]));
                }
            }
        }
    }
}

fn falling(values: &[f32], picked: impl Fn(usize) -> bool) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).filter(|index| picked(*index)).collect();
    order.sort_unstable_by(|first, second| values[*second].total_cmp(&values[*first]).then(first.cmp(second)));
    order
}

impl Overhang {
    /// Of the subject with the `own` signed distances, on cells with this `side`.
    pub fn new(own: &CellMap, other: &CellMap, side: f32) -> Self {
        let (cells, depths) = (Cells { size: own.cells.as_ivec2(), side }, &own.values);
        let is_inside = |index: usize| depths[index] > 0.0;
        // Two hooves may overlap where their legs do not. Such an island retreats with its limb, or it would float.
        let (shared, mut way) =
            (pieces(own, |index| is_inside(index) && other.values[index] > -side), vec![f32::MAX; depths.len()]);
        for piece in pieces(own, is_inside) {
            let mut is_own = vec![false; depths.len()];
            piece.into_iter().for_each(|index| is_own[index] = true);
            let cores: Vec<&Vec<usize>> = shared.iter().filter(|core| is_own[core[0]]).collect();
            let kept = cores.iter().filter(|core| core.len() as f32 >= LEAST_CORE * cores[0].len() as f32);
            kept.flat_map(|core| core.iter()).for_each(|index| way[*index] = -other.values[*index]);
        }
        // The way from what both subjects cover, without leaving this one.
        let is_open: Vec<bool> = (0..way.len()).map(|index| is_inside(index) && way[index] == f32::MAX).collect();
        cells.walk(&mut way, |index| is_open[index]);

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
        let outside = falling(depths, |index| !is_inside(index));
        let carried_outward = |mut values: Vec<f32>| {
            for index in &outside {
                let inward = cells
                    .neighbours(*index)
                    .take(8)
                    .map(|(next, step)| (values[next], (depths[next] - depths[*index]) / step));
                let weighted = inward.map(|(value, rise)| (value, rise.max(0.0).powi(4)));
                let (sum, total) =
                    weighted.fold((0.0, 1e-12), |(sum, total), (value, own)| (sum + own * value, total + own));
                values[*index] = sum / total;
            }
            CellMap { cells: own.cells, values }
        };
        let mut length = carried_outward(length).blurred(EVENING).values;
        (0..way.len())
            .filter(|index| is_reached(*index))
            .for_each(|index| length[index] = length[index].max(least(index)));
        let slack = (0..way.len()).map(|index| (length[index] - least(index)).max(0.0)).collect();
        Self { length: carried_outward(length), slack: carried_outward(slack) }
    }
}
