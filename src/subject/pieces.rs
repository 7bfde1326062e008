//! The connected pieces of a map, and growing and shrinking them.

use glam::IVec2;

use crate::picture::Raster;

/// The indices of the cells in each piece whose cells are `picked`, the largest piece first.
pub fn pieces(map: &Raster, picked: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
    let (mut is_left, mut pieces): (Vec<bool>, Vec<Vec<usize>>) =
        ((0..map.values.len()).map(picked).collect(), Vec::new());
    for start in 0..is_left.len() {
        let (mut piece, mut front) = (Vec::new(), vec![start]);
        while let Some(index) = front.pop() {
            if std::mem::take(&mut is_left[index]) {
                piece.push(index);
                front.extend(
                    [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y].map(|step| map.index(map.cell(index) + step)),
                );
            }
        }
        pieces.extend(Some(piece).filter(|piece| !piece.is_empty()));
    }
    pieces.sort_by_key(|piece| std::cmp::Reverse(piece.len()));
    pieces
}

/// 1 on the largest piece of the cells that are `picked`, and 0 elsewhere.
pub fn largest(map: &Raster, picked: impl Fn(usize) -> bool) -> Raster {
    let mut mask = Raster::from_fn(map.size, |_| 0.0);
    pieces(map, picked).first().into_iter().flatten().for_each(|index| mask.values[*index] = 1.0);
    mask
}

/// Of two masks on the same cells: what they share, over what either covers.
pub fn overlap(first: &Raster, second: &Raster) -> f32 {
    let sum = |pick: fn(f32, f32) -> f32| {
        first.values.iter().zip(&second.values).map(|(own, other)| pick(*own, *other)).sum::<f32>()
    };
    sum(f32::min) / sum(f32::max).max(1e-6)
}

/// The largest value within so many cells of each, or with a `sign` of −1 the least.
pub fn extremes(map: &Raster, reach: i32, sign: f32) -> Raster {
    [IVec2::X, IVec2::Y].into_iter().fold(map.clone(), |map, axis| {
        Raster::from_fn(map.size, |cell| {
            sign * (-reach..=reach).map(|step| sign * map.of(cell + step * axis)).fold(f32::MIN, f32::max)
        })
    })
}

/// Without the peaks and ridges that a square of this `reach` does not fit into.
pub fn opened(map: &Raster, reach: i32) -> Raster {
    extremes(&extremes(map, reach, -1.0), reach, 1.0)
}
