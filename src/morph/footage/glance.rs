//! A frame at a glance, to tell whether the next one goes on from it.

use glam::{IVec2, Vec4};

/// Cells across.
pub const SIDE: u32 = 24;
/// A camera may have moved by this many cells.
const REACH: i32 = 3;
/// Frames break if they differ by more than this in luma and chroma, and by this share of their own contrast.
const LEAST_BREAK: f32 = 0.04;
const SHARE_OF_CONTRAST: f32 = 0.6;

pub struct Glance {
    pub size: IVec2,
    pub cells: Vec<Vec4>,
}

impl Glance {
    fn contrast(&self) -> f32 {
        let mean = self.cells.iter().sum::<Vec4>() / self.cells.len() as f32;
        self.cells.iter().map(|cell| cell.distance(mean)).sum::<f32>() / self.cells.len() as f32
    }

    /// Whether there is a cut, a flash or a dropped frame between the two, which have one size.
    pub fn breaks_from(&self, other: &Self) -> bool {
        let (size, reach) = (self.size, IVec2::splat(REACH).min(self.size / 4));
        let square =
            |low: IVec2, high: IVec2| (low.y..high.y).flat_map(move |y| (low.x..high.x).map(move |x| IVec2::new(x, y)));
        let at = |glance: &Self, cell: IVec2| glance.cells[(cell.y * size.x + cell.x) as usize];
        let difference = |shift: IVec2| {
            let (low, high) = ((-shift).max(IVec2::ZERO), size - shift.max(IVec2::ZERO));
            square(low, high).map(|cell| at(self, cell).distance(at(other, cell + shift))).sum::<f32>()
                / (high - low).element_product() as f32
        };
        let least = square(-reach, reach + 1).map(difference).fold(f32::MAX, f32::min);
        least > LEAST_BREAK.max(SHARE_OF_CONTRAST * self.contrast().min(other.contrast()))
    }
}
