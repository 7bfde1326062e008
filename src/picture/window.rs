//! Rectangles of pixels in and around a picture's frame.

use glam::{IVec2, UVec2};

/// Counted from the frame's top left corner. `high` is just outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Window {
    pub low: IVec2,
    pub high: IVec2,
}

impl Window {
    /// A frame of this size.
    pub fn whole(size: UVec2) -> Self {
        Self { low: IVec2::ZERO, high: size.as_ivec2() }
    }

    pub fn size(self) -> UVec2 {
        self.high.saturating_sub(self.low).max(IVec2::ZERO).as_uvec2()
    }

    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn intersection(self, other: Self) -> Option<Self> {
        Some(Self { low: self.low.max(other.low), high: self.high.min(other.high) })
            .filter(|own| own.size().min_element() > 0)
    }

    /// The place of a pixel among this window's, row by row.
    pub fn index(self, pixel: IVec2) -> usize {
        (pixel.y - self.low.y) as usize * self.size().x as usize + (pixel.x - self.low.x) as usize
    }

    /// Gives each of this window's packed pixels that is outside `known` the value of the nearest inside.
    pub fn repeat_edges(self, known: Self, bytes: &mut [u8], pixel_bytes: usize) {
        let Some(known) = self.intersection(known) else { return };
        for y in self.low.y..self.high.y {
            let inside = if (known.low.y..known.high.y).contains(&y) {
                known.low.x..known.high.x
            } else {
                self.low.x..self.low.x
            };
            for pixel in (self.low.x..inside.start).chain(inside.end..self.high.x).map(|x| IVec2::new(x, y)) {
                let nearest = self.index(pixel.clamp(known.low, known.high - 1)) * pixel_bytes;
                bytes.copy_within(nearest..nearest + pixel_bytes, self.index(pixel) * pixel_bytes);
            }
        }
    }
}
