//! Distances along a subject, and not across the gaps between its parts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::IVec2;

use super::pieces::pieces;
use crate::picture::Raster;

/// With knight's moves, a path is at most 3% longer than the straight way.
const STEPS: [[i32; 2]; 8] = [[1, 0], [0, 1], [1, 1], [1, -1], [2, 1], [1, 2], [2, -1], [1, -2]];
pub const NEIGHBOURS: usize = 2 * STEPS.len();
/// A place where both subjects overlap stays if it has this share of the largest one's area.
const LEAST_CORE: f32 = 0.15;

pub struct Cells {
    pub size: IVec2,
    pub side: f32,
}

impl Cells {
    /// Each with its distance.
    pub fn neighbours(&self, index: usize) -> impl Iterator<Item = (usize, f32)> {
        let cell = IVec2::new(index as i32 % self.size.x, index as i32 / self.size.x);
        STEPS.into_iter().map(IVec2::from).flat_map(|step| [step, -step]).filter_map(move |step| {
            let next = cell + step;
            let is_inside = next.min_element() >= 0 && next.cmplt(self.size).all();
            is_inside.then(|| ((next.y * self.size.x + next.x) as usize, step.as_vec2().length() * self.side))
        })
    }

    /// Lowers each distance to that of the shortest path to it through cells that are `open`.
    pub fn walk(&self, distances: &mut [f32], open: impl Fn(usize) -> bool) {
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

    /// For each cell of one subject, the way from what both cover, without leaving it. `f32::MAX` where there is none.
    pub fn ways_from_shared(&self, own: &Raster, other: &Raster) -> Vec<f32> {
        let (side, depths) = (self.side, &own.values);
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
        let is_open: Vec<bool> = (0..way.len()).map(|index| is_inside(index) && way[index] == f32::MAX).collect();
        self.walk(&mut way, |index| is_open[index]);
        way
    }

    /// Each cell outside a subject takes the value of the nearest part of it.
    pub fn carried_outward(&self, own: &Raster, mut values: Vec<f32>) -> Raster {
        let depths = &own.values;
        for index in falling(depths, |index| depths[index] <= 0.0) {
            let inward = self
                .neighbours(index)
                .take(8)
                .map(|(next, step)| (values[next], (depths[next] - depths[index]) / step));
            let weighted = inward.map(|(value, rise)| (value, rise.max(0.0).powi(4)));
            let (sum, total) =
                weighted.fold((0.0, 1e-12), |(sum, total), (value, own)| (sum + own * value, total + own));
            values[index] = sum / total;
        }
        Raster { size: own.size, values }
    }
}

pub fn falling(values: &[f32], picked: impl Fn(usize) -> bool) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).filter(|index| picked(*index)).collect();
    order.sort_unstable_by(|first, second| values[*second].total_cmp(&values[*first]).then(first.cmp(second)));
    order
}
