//! Two colours side by side, one from each picture. With 256-bit vectors, each operation on them is one instruction.

use std::ops::{Add, Mul, Sub};

use glam::Vec4;

#[derive(Clone, Copy)]
pub struct Duo([f32; 8]);

impl Duo {
    pub const ZERO: Self = Self([0.0; 8]);

    #[inline(always)]
    pub fn new(first: Vec4, second: Vec4) -> Self {
        Self(bytemuck::cast([first, second]))
    }

    /// From x and y for both pictures, each one's number for this `axis` in all its channels.
    #[inline(always)]
    pub fn along(axis: usize, numbers: Vec4) -> Self {
        let numbers = numbers.to_array();
        let (first, second) = (numbers[axis], numbers[2 + axis]);
        Self([first, first, first, first, second, second, second, second])
    }

    #[inline(always)]
    pub fn halves(self) -> [Vec4; 2] {
        bytemuck::cast(self.0)
    }

    #[inline(always)]
    fn with(mut self, other: Self, operation: impl Fn(f32, f32) -> f32) -> Self {
        for lane in 0..8 {
            self.0[lane] = operation(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.with(other, |own, other| if own < other { own } else { other })
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.with(other, |own, other| if own > other { own } else { other })
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self.with(self, |own, _| own.abs())
    }

    #[inline(always)]
    pub fn lerp(self, other: Self, share: Self) -> Self {
        self + (other - self) * share
    }
}

macro_rules! operator {
    ($name:ident $method:ident) => {
        impl $name for Duo {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(other, f32::$method)
            }
        }
    };
}

operator!(Add add);
operator!(Sub sub);
operator!(Mul mul);

impl Mul<f32> for Duo {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f32) -> Self {
        self * Self([factor; 8])
    }
}
