//! Values on a grid of cells in main memory. Places are shares of the grid, from 0 to 1 each way, so any sizes agree.

use std::ops::{Add, Mul};

use glam::{IVec2, UVec2, Vec2, Vec4};

use super::lanes::whole_and_fraction;
use crate::parallel;

/// Fewer cells are not worth a thread.
const BAND_CELLS: usize = 1 << 14;

pub trait Blendable: Copy + Default + Send + Sync + Add<Output = Self> + Mul<f32, Output = Self> {}

impl<T: Copy + Default + Send + Sync + Add<Output = T> + Mul<f32, Output = T>> Blendable for T {}

#[derive(Clone, Debug)]
pub struct Raster<T = f32> {
    pub size: UVec2,
    /// Row by row.
    pub values: Vec<T>,
}

/// From 0 at `low` to 1 at `high`, level at both.
pub fn smoothstep(value: f32, [low, high]: [f32; 2]) -> f32 {
    let t = ((value - low) / (high - low)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

pub fn is_inside(place: Vec2) -> bool {
    place.min(1.0 - place).min_element() >= 0.0
}

impl<T: Copy + Default + Send + Sync> Raster<T> {
    pub fn filled(size: UVec2, value: T) -> Self {
        Self { size, values: vec![value; size.element_product() as usize] }
    }

    pub fn from_fn(size: UVec2, value: impl Fn(IVec2) -> T) -> Self {
        let columns = size.x as i32;
        let values = (0..size.element_product() as i32).map(|i| value(IVec2::new(i % columns, i / columns))).collect();
        Self { size, values }
    }

    /// On threads. `value` gets each cell's index and its middle.
    pub fn new(size: UVec2, value: impl Fn(usize, Vec2) -> T + Sync) -> Self {
        let (mut raster, width, cell) = (Self::filled(size, T::default()), size.x as usize, size.as_vec2().recip());
        let rows = BAND_CELLS.div_ceil(width);
        parallel::for_each(raster.values.chunks_mut(rows * width).enumerate().collect(), |(band, values)| {
            for (y, row) in (band * rows..).zip(values.chunks_mut(width)) {
                for (x, own) in row.iter_mut().enumerate() {
                    *own = value(y * width + x, (Vec2::new(x as i32 as f32, y as i32 as f32) + 0.5) * cell);
                }
            }
        });
        raster
    }

    pub fn map<U>(&self, change: impl Fn(T) -> U) -> Raster<U> {
        Raster { size: self.size, values: self.values.iter().copied().map(change).collect() }
    }

    pub fn cell(&self, index: usize) -> IVec2 {
        IVec2::new(index as i32 % self.size.x as i32, index as i32 / self.size.x as i32)
    }

    /// A cell outside counts as the nearest one on the edge.
    pub fn index(&self, cell: IVec2) -> usize {
        let cell = cell.clamp(IVec2::ZERO, self.size.as_ivec2() - 1);
        (cell.y * self.size.x as i32 + cell.x) as usize
    }

    pub fn of(&self, cell: IVec2) -> T {
        self.values[self.index(cell)]
    }

    pub fn middle(&self, cell: IVec2) -> Vec2 {
        (cell.as_vec2() + 0.5) / self.size.as_vec2()
    }

    pub fn place(&self, index: usize) -> Vec2 {
        self.middle(self.cell(index))
    }

    #[inline(always)]
    pub fn nearest(&self, place: Vec2) -> T {
        let cell = (place * self.size.as_vec2()).as_uvec2().min(self.size - 1);
        self.values[(cell.y * self.size.x + cell.x) as usize]
    }
}

impl<T: Blendable> Raster<T> {
    /// Bilinear. Past the edge, the last cells repeat.
    #[inline(always)]
    pub fn at(&self, place: Vec2) -> T {
        let last = self.size.as_ivec2() - 1;
        let place = Vec4::from((place * (last + 1).as_vec2() - 0.5, Vec2::ZERO));
        let inside = Vec4::select(place.cmpgt(Vec4::ZERO), place, Vec4::ZERO).min((last.as_vec2(), Vec2::ZERO).into());
        let ((cell, share), width) = (whole_and_fraction(inside), self.size.x as usize);
        let (right, down) = (usize::from(cell.x < last.x), if cell.y < last.y { width } else { 0 });
        let (first, between) =
            (cell.y as usize * width + cell.x as usize, |from: T, to: T, t: f32| from * (1.0 - t) + to * t);
        let row = |first: usize| between(self.values[first], self.values[first + right], share.x);
        between(row(first), row(first + down), share.y)
    }

    pub fn resized(&self, size: UVec2) -> Self {
        Self::new(size, |_, place| self.at(place))
    }

    pub fn halved(&self) -> Self {
        let (size, step) = ((self.size + 1) / 2, 0.75 / self.size.as_vec2());
        let (rising, falling) = (step, step * Vec2::new(1.0, -1.0));
        Self::new(size, |_, place| {
            (self.at(place + rising) + self.at(place - rising) + self.at(place + falling) + self.at(place - falling))
                * 0.25
        })
    }

    /// The sums by an odd number of weights along the rows, or else the columns. Past the edge, the last cells repeat.
    fn convolved(&self, weights: &[f32], along_rows: bool) -> Self {
        let (width, height, reach) = (self.size.x as usize, self.size.y as usize, weights.len() / 2);
        let (mut sums, mut padded) = (Self::filled(self.size, T::default()), Vec::new());
        let row = |y: usize| &self.values[y.min(height - 1) * width..][..width];
        for (y, sums) in sums.values.chunks_mut(width).enumerate() {
            if along_rows {
                padded.clear();
                padded.extend((0..width + 2 * reach).map(|x| row(y)[x.saturating_sub(reach).min(width - 1)]));
            }
            for (step, weight) in weights.iter().enumerate() {
                let values = if along_rows { &padded[step..] } else { row((y + step).saturating_sub(reach)) };
                sums.iter_mut().zip(values).for_each(|(sum, value)| *sum = *sum + *value * *weight);
            }
        }
        sums
    }

    /// The mean of a square that reaches this many cells each way.
    pub fn boxed(&self, reach: usize) -> Self {
        let (side, share) = (2 * reach + 1, 1.0 / (2 * reach + 1) as f32);
        self.convolved(&vec![1.0; side], false).convolved(&vec![share * share; side], true)
    }
}

impl Raster {
    pub fn mean(&self) -> f32 {
        self.values.iter().sum::<f32>() / self.values.len() as f32
    }

    /// The four cells around a place, with their bilinear weights.
    fn around(&self, place: Vec2) -> [(usize, f32); 4] {
        let place = place * self.size.as_vec2() - 0.5;
        [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|offset| {
            let cell = place.floor() + offset;
            (self.index(cell.as_ivec2()), (1.0 - (cell - place).abs()).element_product())
        })
    }

    pub fn add(&mut self, place: Vec2, amount: f32) {
        self.around(place).into_iter().for_each(|(index, weight)| self.values[index] += weight * amount);
    }

    /// As [`Self::at`], but for rounding. A prior's maps are read so, since their last bits show in stored matches.
    pub fn gathered(&self, place: Vec2) -> f32 {
        self.around(place).into_iter().map(|(index, weight)| weight * self.values[index]).sum()
    }

    /// By a Gaussian that is cut off at `reach`. Both are in cells.
    pub fn blurred_within(&self, sigma: f32, reach: i32) -> Self {
        let weights: Vec<f32> = (-reach..=reach).map(|way| (-0.5 * (way as f32 / sigma).powi(2)).exp()).collect();
        let total: f32 = weights.iter().sum();
        self.convolved(&weights, true).map(|sum| sum / total).convolved(&weights, false).map(|sum| sum / total)
    }

    pub fn blurred(&self, sigma: f32) -> Self {
        self.blurred_within(sigma, (2.5 * sigma) as i32)
    }
}
