//! Which stray parts have swung. Such a part is as far along the body from each other place as it was.

use glam::{UVec2, Vec2};

use super::walks::Cells;
use crate::guide::{Guide, GuidePair, Side};
use crate::meaning::Strays;
use crate::picture::{DomainPoint, Raster};

/// Along the frame's longer side.
const CELLS: f32 = 160.0;
/// Of the logarithms of how the ways to the trunk have changed: the most that their median is, and their spread.
const MOST_BIAS: f32 = 0.25;
const MOST_SPREAD: f32 = 0.17;
const MOST_PARTS: usize = 12;

/// `depths` are the signed distances over each picture. Near the artist's `guides`, those decide.
pub fn swung(strays: &Strays, depths: &[Raster; 2], extent: Vec2, guides: &[Guide]) -> Vec<Guide> {
    let size = (extent * CELLS).ceil().as_uvec2().max(UVec2::ONE);
    let cells = Cells { size: size.as_ivec2(), side: CELLS.recip() };
    let maps =
        depths.each_ref().map(|own| Raster::from_fn(size, |cell| own.at((cell.as_vec2() + 0.5) / CELLS / extent)));
    let areas = maps.each_ref().map(|own| own.values.iter().filter(|depth| **depth > 0.0).count().max(1) as f32);
    let index = |place: Vec2| maps[0].index((place * CELLS).as_ivec2());
    let keeps_ways = |part: &&GuidePair<Vec2>| {
        let [from, to] = Side::BOTH.map(|side| {
            let (map, mut ways) = (&maps[side as usize], vec![f32::MAX; maps[0].values.len()]);
            // A patch's middle may lie just outside.
            let reach = (-map.values[index(part[side])]).max(0.0) + 2.0 * cells.side;
            ways[index(part[side])] = 0.0;
            cells.walk(&mut ways, |own| {
                map.values[own] > -cells.side || (map.cell(own).as_vec2() * cells.side).distance(part[side]) < reach
            });
            let scale = (areas[1 - side as usize] / areas[side as usize]).powf(0.25);
            move |place: Vec2| {
                Some(ways[index(place)]).filter(|own| *own < f32::MAX).map(|own| scale * own + 0.1 * strays.size)
            }
        });
        let mut changes: Vec<f32> =
            strays.trunk.iter().filter_map(|own| Some((to(own.to)? / from(own.from)?).ln())).collect();
        changes.sort_by(f32::total_cmp);
        changes.get(changes.len() / 2).is_some_and(|bias| {
            let spread = changes.iter().map(|own| (own - bias).abs()).sum::<f32>() / changes.len() as f32;
            bias.abs() < MOST_BIAS && spread < MOST_SPREAD
        })
    };
    let is_unguided = |part: &&GuidePair<Vec2>| {
        guides.iter().all(|own| own.from.0.distance(part.from).min(own.to.0.distance(part.to)) > 0.15 * strays.size)
    };
    let parts = strays.parts.iter().step_by(strays.parts.len().div_ceil(MOST_PARTS).max(1));
    parts.filter(is_unguided).filter(keeps_ways).map(|own| own.map(DomainPoint)).collect()
}
