//! How a picture has moved from one frame to the next, by blocks. A change of compression moves nothing.

use glam::{IVec2, Mat2, UVec2, Vec2};

use crate::picture::Raster;

/// Blocks each way, and the cells from a block's middle to its edge.
const BLOCKS: i32 = 16;
const RADIUS: i32 = 5;
/// A block whose mean squared slope is lower than this, along its flattest way, cannot be followed.
const LEAST_TEXTURE: f32 = 2e-5;

/// Luma, from its finest cells down.
pub struct Pyramid(Vec<Raster>);

/// In the finest cells.
#[derive(Clone, Copy, Default)]
pub struct BlockMotion {
    /// Of most blocks.
    pub shift: Vec2,
    /// The share of the blocks that go by that.
    pub agreement: f32,
    /// How far the fastest part goes.
    pub fastest: f32,
}

pub fn median(mut values: Vec<f32>) -> f32 {
    values.sort_unstable_by(f32::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}

impl Pyramid {
    pub fn new(luma: Raster) -> Self {
        let halved = |finer: &Raster| {
            let (cells, smooth) = ((finer.size / 2).max(UVec2::ONE), finer.blurred(0.8));
            (cells.max_element() >= 20)
                .then(|| Raster::from_fn(cells, |cell| smooth.at((cell.as_vec2() + 0.5) / cells.as_vec2())))
        };
        Self(std::iter::successors(Some(luma.blurred(0.7)), halved).collect())
    }

    /// Lucas and Kanade's, of the block around a place that runs from 0 to 1 each way.
    fn block_shift(&self, next: &Self, place: Vec2) -> Option<Vec2> {
        let (mut shift, mut texture) = (Vec2::ZERO, 0.0);
        for (own, other) in self.0.iter().zip(&next.0).rev() {
            let (size, side) = (own.size.as_vec2(), 2 * RADIUS + 1);
            let cells =
                (0..side * side).map(|tap| (place * size).as_ivec2() + IVec2::new(tap % side, tap / side) - RADIUS);
            let slope = |cell: IVec2| Vec2::from(IVec2::AXES.map(|way| own.of(cell + way) - own.of(cell - way))) / 2.0;
            let taps: Vec<(IVec2, Vec2)> =
                cells.filter(|cell| own.cell(own.index(*cell)) == *cell).map(|cell| (cell, slope(cell))).collect();
            let tensor = taps.iter().map(|(_, own)| Mat2::from_cols(*own * own.x, *own * own.y)).sum::<Mat2>()
                / taps.len() as f32;
            texture = tensor.determinant() / (tensor.x_axis.x + tensor.y_axis.y + 1e-12);
            let inverse = (tensor + Mat2::IDENTITY * LEAST_TEXTURE).inverse() / taps.len() as f32;
            for _ in 0..4 {
                let pull =
                    |(cell, slope): &(IVec2, Vec2)| *slope * (own.of(*cell) - other.at(own.middle(*cell) + shift));
                shift += (inverse * taps.iter().map(pull).sum::<Vec2>()).clamp_length_max(1.5) / size;
            }
        }
        (texture > LEAST_TEXTURE).then(|| shift * self.0[0].size.as_vec2())
    }

    pub fn motion_to(&self, next: &Self) -> BlockMotion {
        let places =
            (0..BLOCKS * BLOCKS).map(|own| (IVec2::new(own % BLOCKS, own / BLOCKS).as_vec2() + 0.5) / BLOCKS as f32);
        let mut shifts: Vec<Vec2> = places.filter_map(|place| self.block_shift(next, place)).collect();
        shifts.sort_by(|first, second| second.length().total_cmp(&first.length()));
        let shift = Vec2::from([0, 1].map(|axis| median(shifts.iter().map(|own| own[axis]).collect())));
        let agreeing = shifts.iter().filter(|own| own.distance(shift) < 0.25 * shift.length()).count();
        // One or two blocks go astray in any frame.
        let fastest = shifts.get(shifts.len().div_ceil(50)).map_or(f32::MAX, |own| own.length());
        BlockMotion { shift, agreement: agreeing as f32 / shifts.len().max(8) as f32, fastest }
    }
}
