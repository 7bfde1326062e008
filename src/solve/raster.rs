//! Values on pixels in main memory. Places are shares of the frame, from 0 to 1 each way, so rasters of any size agree.

use std::ops::{Add, Mul};

use glam::{UVec2, Vec2, Vec4};

use crate::parallel;
use crate::picture::whole_and_fraction;

/// Fewer pixels are not worth a thread.
const BAND_PIXELS: usize = 1 << 14;

pub trait Value: Copy + Default + Send + Sync + Add<Output = Self> + Mul<f32, Output = Self> {}

impl<T: Copy + Default + Send + Sync + Add<Output = T> + Mul<f32, Output = T>> Value for T {}

#[derive(Clone)]
pub struct Raster<T> {
    pub size: UVec2,
    pub values: Vec<T>,
}

impl<T: Copy + Default + Send + Sync> Raster<T> {
    pub fn filled(size: UVec2, value: T) -> Self {
        Self { size, values: vec![value; size.element_product() as usize] }
    }

    /// `value` gets each pixel's index and its centre.
    pub fn new(size: UVec2, value: impl Fn(usize, Vec2) -> T + Sync) -> Self {
        let (mut raster, width, pixel) = (Self::filled(size, T::default()), size.x as usize, size.as_vec2().recip());
        let rows = BAND_PIXELS.div_ceil(width);
        parallel::for_each(raster.values.chunks_mut(rows * width).enumerate().collect(), |(band, values)| {
            for (y, row) in (band * rows..).zip(values.chunks_mut(width)) {
                for (x, own) in row.iter_mut().enumerate() {
                    *own = value(y * width + x, (Vec2::new(x as i32 as f32, y as i32 as f32) + 0.5) * pixel);
                }
            }
        });
        raster
    }

    pub fn map<U>(&self, change: impl Fn(T) -> U) -> Raster<U> {
        Raster { size: self.size, values: self.values.iter().copied().map(change).collect() }
    }

    #[inline(always)]
    pub fn nearest(&self, place: Vec2) -> T {
        let cell = (place * self.size.as_vec2()).as_uvec2().min(self.size - 1);
        self.values[(cell.y * self.size.x + cell.x) as usize]
    }

    pub fn place(&self, index: usize) -> Vec2 {
        (UVec2::new(index as u32 % self.size.x, index as u32 / self.size.x).as_vec2() + 0.5) / self.size.as_vec2()
    }
}

impl<T: Value> Raster<T> {
    /// Bilinear. Past the edge, the last pixels repeat.
    #[inline(always)]
    pub fn at(&self, place: Vec2) -> T {
        let last = self.size.as_ivec2() - 1;
        let place = Vec4::from((place * (last + 1).as_vec2() - 0.5, Vec2::ZERO));
        let inside = Vec4::select(place.cmpgt(Vec4::ZERO), place, Vec4::ZERO).min((last.as_vec2(), Vec2::ZERO).into());
        let ((cell, share), width) = (whole_and_fraction(inside), self.size.x as usize);
        let (right, down) = (usize::from(cell.x < last.x), if cell.y < last.y { width } else { 0 });
        let first = cell.y as usize * width + cell.x as usize;
        let row = |first: usize| self.values[first] * (1.0 - share.x) + self.values[first + right] * share.x;
        row(first) * (1.0 - share.y) + row(first + down) * share.y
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

    /// The mean of a square that reaches this many pixels each way.
    pub fn blurred(&self, reach: usize) -> Self {
        let (width, height, share) = (self.size.x as usize, self.size.y as usize, 1.0 / (2 * reach + 1) as f32);
        let (mut blurred, mut line) = (Self::filled(self.size, T::default()), vec![T::default(); width + 2 * reach]);
        for (y, row) in blurred.values.chunks_mut(width).enumerate() {
            line.fill(T::default());
            for other in (y..=y + 2 * reach).map(|other| other.saturating_sub(reach).min(height - 1)) {
                line[reach..]
                    .iter_mut()
                    .zip(&self.values[other * width..][..width])
                    .for_each(|(sum, value)| *sum = *sum + *value);
            }
            let (first, last) = (line[reach], line[reach + width - 1]);
            line[..reach].fill(first);
            line[reach + width..].fill(last);
            for step in 0..=2 * reach {
                row.iter_mut().zip(&line[step..]).for_each(|(sum, value)| *sum = *sum + *value * (share * share));
            }
        }
        blurred
    }
}

pub fn is_inside(place: Vec2) -> bool {
    place.min(1.0 - place).min_element() >= 0.0
}

impl Raster<Vec2> {
    /// How well two lumas' shapes agree around each pixel, whatever their shading: up to 1, and 0 where both are blank.
    pub fn correlation(&self) -> Raster<f32> {
        const LEAST_VARIANCE: f32 = 1e-5;
        let shading = self.blurred(3);
        let products = Raster::new(self.size, |index, _| {
            let shapes = self.values[index] - shading.values[index];
            Vec2::new(shapes.element_product(), 0.5 * shapes.length_squared())
        });
        products.blurred(4).blurred(2).map(|sums| sums.x / (sums.y + LEAST_VARIANCE))
    }
}
