//! Choosing, for each part of a hole, a patch of the same picture that fits there (Efros and Freeman 2001).

use glam::{IVec2, UVec2, Vec2, Vec4};

use super::walks::Cells;
use crate::picture::{Raster, smoothstep};

/// The cells from one node to the next. A node's patch reaches to its neighbours.
pub const SPACING: i32 = 4;
/// Patches are compared this many cells to each side.
const REACH: i32 = 6;
/// How much a cell that was filled counts, beside one that the picture shows.
const FILLED: f32 = 0.4;
/// And how much one in the hole, which is expected to be like the rest of its row, or else of the patch. For free, a
/// patch could bring a stray thing along.
const EXPECTED: [f32; 2] = [0.3, 0.02];
/// What a move across the whole frame costs, as a squared colour. Sets change far more with height than sideways.
const REMOTENESS: [f32; 2] = [0.002, 0.03];
/// And by how many times its misfit. Where no patch fits well, one from the same height is at least of the same kind.
const DISTRUST: [f32; 2] = [0.5, 10.0];
/// A shadow is too narrow to give a patch, so a patch may be darkened down to this share of its light.
const DARKEST: f32 = 0.2;
/// A place that has the first of these shares of its patch's light is in shadow, and one with the second is not.
const SHADOWED: [f32; 2] = [0.65, 0.85];

pub struct Quilt {
    pub size: UVec2,
    pub colors: Vec<Vec4>,
    /// 1 for a cell whose colour is known, and 0 for one in the hole.
    pub weights: Vec<f32>,
}

fn square(reach: i32) -> impl Iterator<Item = IVec2> + Clone {
    (-reach..reach).flat_map(move |y| (-reach..reach).map(move |x| IVec2::new(x, y)))
}

impl Quilt {
    fn index(&self, cell: IVec2) -> Option<usize> {
        let is_inside = cell.min_element() >= 0 && cell.cmplt(self.size.as_ivec2()).all();
        is_inside.then(|| (cell.y * self.size.x as i32 + cell.x) as usize)
    }

    pub fn nodes(&self) -> UVec2 {
        self.size / SPACING as u32 + 2
    }

    /// The cells that a patch at `target` is compared with: how far each one's index is, its colour and its weight.
    fn wanted(&self, target: IVec2) -> Vec<(isize, Vec4, f32)> {
        let around = square(REACH).filter_map(|step| Some((step, self.index(target + step)?)));
        let (known, hidden): (Vec<(IVec2, usize)>, Vec<_>) = around.partition(|(_, own)| self.weights[*own] > 0.0);
        let mean = |row: Option<i32>| {
            let cells = known.iter().filter(|(step, _)| row.is_none_or(|row| step.y == row)).map(|own| own.1);
            let total: f32 = cells.clone().map(|own| self.weights[own]).sum();
            (total > 0.0).then(|| cells.map(|own| self.weights[own] * self.colors[own]).sum::<Vec4>() / total)
        };
        let of_row = |row: i32| mean(Some(row)).zip(Some(EXPECTED[0])).or_else(|| mean(None).zip(Some(EXPECTED[1])));
        let rows: Vec<Option<(Vec4, f32)>> = (-REACH..REACH).map(of_row).collect();
        let expected = hidden.iter().filter_map(|(step, _)| Some((step, rows[(step.y + REACH) as usize]?)));
        let all = known.iter().map(|(step, own)| (step, (self.colors[*own], self.weights[*own]))).chain(expected);
        all.map(|(step, (color, weight))| ((step.y * self.size.x as i32 + step.x) as isize, color, weight)).collect()
    }

    /// The middle of the patch that is most like what is known around `target`.
    fn best_source(&self, target: IVec2, coarse: &[IVec2], is_source: impl Fn(IVec2) -> bool) -> Option<IVec2> {
        let known = self.wanted(target);
        let total = known.iter().map(|own| own.2).sum::<f32>();
        let better = |best: (f32, Option<IVec2>), source: IVec2| {
            let way = (source - target).as_vec2() / self.size.max_element() as f32;
            let (factor, middle) = (1.0 + (way * way).dot(DISTRUST.into()), source.y * self.size.x as i32 + source.x);
            let (mut cost, most) = (total.max(1.0) * (way * way).dot(REMOTENESS.into()), best.0 / factor);
            for (step, color, weight) in &known {
                cost += weight * self.colors[(middle as isize + step) as usize].distance_squared(*color);
                if cost >= most {
                    return best;
                }
            }
            if cost < most { (cost * factor, Some(source)) } else { best }
        };
        let best = coarse.iter().copied().fold((f32::MAX, None), better);
        let near = best.1.into_iter().flat_map(|middle| square(2).map(move |step| middle + step));
        near.filter(|own| is_source(*own)).fold(best, better).1
    }

    /// What brings the patch at `source` into the shadow at `target`, if there is one.
    fn gain(&self, target: IVec2, source: IVec2) -> f32 {
        let light = |step: IVec2| {
            let (own, other) = self.index(target + step).zip(self.index(source + step))?;
            let nearness = (-(step.as_vec2() + 0.5).length_squared() / (SPACING * SPACING) as f32).exp();
            Some(
                self.weights[own]
                    * nearness
                    * Vec2::from([own, other].map(|own| self.colors[own].truncate().element_sum())),
            )
        };
        let lights = square(REACH).filter_map(light).sum::<Vec2>() + 1e-3;
        let share = (lights.x / lights.y).max(DARKEST);
        1.0 - (1.0 - share) * (1.0 - smoothstep(share, SHADOWED))
    }

    /// For each node, the way in cells to its patch, and that one's gain. None where no patch is needed, or none fits in the picture.
    /// Patches come from cells that `is_shown`. The hole is filled from its edge inward.
    pub fn fill(mut self, is_shown: &[bool]) -> Vec<Option<(IVec2, f32)>> {
        let (size, nodes) = (self.size.as_ivec2(), self.nodes().as_ivec2());
        let cells = || (0..size.y).flat_map(|y| (0..size.x).map(move |x| IVec2::new(x, y)));
        let is_whole = |cell: IVec2| square(REACH).all(|step| self.index(cell + step).is_some_and(|own| is_shown[own]));
        let is_source: Vec<bool> = cells().map(is_whole).collect();
        let sources = cells().zip(&is_source).filter(|(cell, is_source)| **is_source && *cell % 2 == IVec2::ZERO);
        let coarse: Vec<IVec2> = sources.map(|(cell, _)| cell).collect();
        let middle = |node: i32| IVec2::new(node % nodes.x, node / nodes.x) * SPACING;
        let is_needed = |node: &i32| {
            square(SPACING + 1).filter_map(|step| self.index(middle(*node) + step)).any(|own| self.weights[own] == 0.0)
        };
        let mut order: Vec<i32> = (0..nodes.element_product()).filter(is_needed).collect();
        let values = self.weights.iter().map(|own| if *own > 0.0 { 0.0 } else { f32::MAX }).collect();
        let mut depths = Raster { size: self.size, values };
        Cells { size, side: 1.0 }.walk(&mut depths.values, |own| self.weights[own] == 0.0);
        order.sort_by(|first, second| depths.of(middle(*first)).total_cmp(&depths.of(middle(*second))));
        let mut ways = vec![None; nodes.element_product() as usize];
        for node in order {
            let is_source = |cell: IVec2| self.index(cell).is_some_and(|own| is_source[own]);
            let Some(source) = self.best_source(middle(node), &coarse, is_source) else { break };
            let gain = self.gain(middle(node), source);
            for step in square(SPACING - 1) {
                let ends = self.index(middle(node) + step).zip(self.index(source + step));
                if let Some((hole, shown)) = ends.filter(|(hole, _)| self.weights[*hole] == 0.0) {
                    (self.colors[hole], self.weights[hole]) =
                        (self.colors[shown] * Vec4::splat(gain).with_w(1.0), FILLED);
                }
            }
            ways[node as usize] = Some((source - middle(node), gain));
        }
        ways
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The middle of the patch, and its gain, for each node in a hole from 40 to 60 of a picture of 100 cells a side.
    fn patches(grey: impl Fn(IVec2) -> f32) -> Vec<(IVec2, IVec2, f32)> {
        let (size, depth) = (UVec2::splat(100), |cell: IVec2| 10.0 - (cell.as_vec2() - 49.5).abs().max_element());
        let shown = Raster::from_fn(size, |cell| depth(cell) < 0.0);
        let colors = Raster::from_fn(size, |cell| Vec4::splat(grey(cell)).with_w(1.0)).values;
        let quilt = Quilt { size, colors, weights: shown.map(f32::from).values };
        let ways = Raster { size: quilt.nodes(), values: quilt.fill(&shown.values) };
        let placed = |(index, way): (usize, &Option<(IVec2, f32)>)| {
            let node = ways.cell(index) * SPACING;
            way.filter(|_| depth(node) > 0.0).map(|(way, gain)| (node, node + way, gain))
        };
        ways.values.iter().enumerate().filter_map(placed).collect()
    }

    #[test]
    fn no_patch_brings_along_a_stray_thing_from_beside_the_hole() {
        let is_post = |cell: IVec2| cell.x == 29 || cell.x == 70 || cell.y == 29 || cell.y == 70;
        let all = patches(|cell| if is_post(cell) { 0.1 } else { 0.8 });
        assert_eq!(all.len(), 25);
        assert!(all.iter().all(|(_, source, _)| square(SPACING).all(|step| !is_post(*source + step))));
    }

    #[test]
    fn a_place_with_nothing_known_around_it_takes_the_nearest_patch() {
        let size = UVec2::splat(100);
        let colors = Raster::from_fn(size, |cell| Vec4::splat(if cell.y < 30 { 0.0 } else { 0.8 })).values;
        let quilt = Quilt { size, colors, weights: vec![0.0; 10_000] };
        let sources = [IVec2::new(50, 10), IVec2::new(20, 80)];
        assert_eq!(quilt.best_source(IVec2::new(50, 80), &sources, |_| false), Some(sources[1]));
    }

    #[test]
    fn a_patch_is_darkened_where_a_shadow_reaches_the_hole_and_nowhere_else() {
        let all = patches(|cell| if (33..40).contains(&cell.x) && (42..54).contains(&cell.y) { 0.2 } else { 0.8 });
        let gain = |node: [i32; 2]| all.iter().find(|own| own.0 == node.into()).unwrap().2;
        assert!(gain([40, 48]) < 0.6 && gain([56, 56]) > 0.95, "{all:?}");
    }
}
