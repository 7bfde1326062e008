//! Plain double-precision pictures and algebra, against which the tests and `halfway check` hold each kernel.

use std::sync::OnceLock;

use glam::{DVec2, DVec4, IVec2, UVec2, Vec4};

use crate::gpu::{Gpu, Image};

/// A function that panics if a kernel is wrong, with its name.
pub type Check = (&'static str, fn());

/// Makes each function a test, and lists it in `CHECKS` for `halfway check`.
macro_rules! checks {
    ($(fn $name:ident() $body:block)+) => {
        $(#[cfg_attr(test, test)] fn $name() $body)+
        pub const CHECKS: &[crate::reference::Check] = &[$((stringify!($name), $name)),+];
    };
}

static GPU: OnceLock<Gpu> = OnceLock::new();

/// Has the checks run on this device, and not on the preferred one. Only the first call counts.
pub fn check_on(gpu: &Gpu) {
    GPU.get_or_init(|| gpu.clone());
}

pub fn gpu() -> &'static Gpu {
    GPU.get_or_init(|| Gpu::open(None).unwrap())
}

#[derive(Clone)]
pub struct Plain {
    pub size: IVec2,
    pub texels: Vec<DVec4>,
}

impl Plain {
    pub fn new(size: IVec2, value: impl FnMut(IVec2) -> DVec4) -> Self {
        Self { size, texels: Self::cells(size).map(value).collect() }
    }

    pub fn cells(size: IVec2) -> impl Iterator<Item = IVec2> {
        (0..size.element_product()).map(move |index| IVec2::new(index % size.x, index / size.x))
    }

    /// Smooth waves between 0.1 and 0.9, different in each channel, about `length` texels long.
    pub fn waves(size: IVec2, length: f64, phase: f64) -> Self {
        Self::new(size, |cell| {
            let DVec2 { x, y } = cell.as_dvec2() * std::f64::consts::TAU / length;
            let wave = |c: f64| {
                0.5 + 0.2 * (x + 0.3 * c * y + phase).sin() + 0.2 * (0.8 * y - 0.2 * c * x + c + 2.0 * phase).cos()
            };
            DVec4::from_array([0.0, 1.0, 2.0, 3.0].map(wave))
        })
    }

    pub fn read(image: &Image) -> Self {
        let texels: Vec<Vec4> = gpu().record().run_and_read(image).unwrap();
        Self { size: image.size().as_ivec2(), texels: texels.into_iter().map(Vec4::as_dvec4).collect() }
    }

    pub fn upload(&self) -> Image {
        let texels: Vec<Vec4> = self.texels.iter().copied().map(DVec4::as_vec4).collect();
        crate::picture::upload_texels(gpu(), UVec2::try_from(self.size).unwrap(), &texels).unwrap()
    }

    pub fn holds(&self, cell: IVec2) -> bool {
        cell.cmpge(IVec2::ZERO).all() && cell.cmplt(self.size).all()
    }

    pub fn at(&self, cell: IVec2) -> DVec4 {
        let cell = cell.clamp(IVec2::ZERO, self.size - 1);
        self.texels[(cell.y * self.size.x + cell.x) as usize]
    }

    /// Texel centres are on halves.
    pub fn filtered(&self, place: DVec2, kernel: fn(f64) -> f64) -> DVec4 {
        let corner = (place - 0.5).floor().as_ivec2() - 1;
        let weighted =
            |cell: IVec2| self.at(cell) * (cell.as_dvec2() + 0.5 - place).abs().map(kernel).element_product();
        Self::cells(IVec2::splat(4)).map(|offset| weighted(corner + offset)).sum()
    }

    pub fn bilinear(&self, place: DVec2) -> DVec4 {
        self.filtered(place, |distance| (1.0 - distance).max(0.0))
    }

    pub fn catmull_rom(&self, place: DVec2) -> DVec4 {
        self.filtered(place, |d| {
            if d < 1.0 { 1.5 * d.powi(3) - 2.5 * d * d + 1.0 } else { -0.5 * d.powi(3) + 2.5 * d * d - 4.0 * d + 2.0 }
        })
    }

    #[track_caller]
    pub fn assert_within(&self, tolerance: f64, expected: &Self) {
        let distance = self.distance(expected);
        assert!(distance < tolerance, "off by {distance:.2e}, where {tolerance:.0e} is allowed");
    }

    pub fn distance(&self, other: &Self) -> f64 {
        assert_eq!(self.size, other.size);
        assert!(self.texels.iter().chain(&other.texels).all(|texel| texel.is_finite()));
        self.texels
            .iter()
            .zip(&other.texels)
            .map(|(own, other)| (*own - *other).abs().max_element())
            .fold(0.0, f64::max)
    }
}

/// A sum of squares over a grid: weight · |u(cell) − u(other) − wanted|², where no other cell means zero.
pub struct LeastSquares {
    size: IVec2,
    terms: Vec<(usize, Option<usize>, f64, DVec4)>,
}

impl LeastSquares {
    pub fn new(size: IVec2) -> Self {
        Self { size, terms: Vec::new() }
    }

    pub fn add(&mut self, cell: IVec2, other: Option<IVec2>, weight: f64, wanted: DVec4) {
        let index = |cell: IVec2| (cell.y * self.size.x + cell.x) as usize;
        self.terms.push((index(cell), other.map(index), weight, wanted));
    }

    /// Half the gradient, with the wanted values scaled by `pull`.
    fn gradient(&self, u: &[DVec4], pull: f64) -> Vec<DVec4> {
        let mut gradient = vec![DVec4::ZERO; u.len()];
        for &(cell, other, weight, wanted) in &self.terms {
            let miss = weight * (u[cell] - other.map_or(DVec4::ZERO, |other| u[other]) - pull * wanted);
            gradient[cell] += miss;
            other.into_iter().for_each(|other| gradient[other] -= miss);
        }
        gradient
    }

    /// By conjugate gradients, to convergence.
    pub fn minimum(&self) -> Plain {
        let dot = |first: &[DVec4], second: &[DVec4]| first.iter().zip(second).map(|(a, b)| a.dot(*b)).sum::<f64>();
        let mut u = vec![DVec4::ZERO; self.size.element_product() as usize];
        let mut gradient = self.gradient(&u, 1.0);
        let mut direction = gradient.clone();
        while let Some(squares) = Some(dot(&gradient, &gradient)).filter(|squares| *squares > 1e-22) {
            let product = self.gradient(&direction, 0.0);
            let length = squares / dot(&direction, &product);
            u.iter_mut().zip(&direction).for_each(|(u, direction)| *u -= length * direction);
            gradient.iter_mut().zip(&product).for_each(|(gradient, product)| *gradient -= length * product);
            let kept = dot(&gradient, &gradient) / squares;
            direction
                .iter_mut()
                .zip(&gradient)
                .for_each(|(direction, gradient)| *direction = gradient + kept * *direction);
        }
        Plain { size: self.size, texels: u }
    }
}

/// The same cases in every run. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` turn a test into a fuzzer.
#[cfg(test)]
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let mut config = proptest::test_runner::Config { failure_persistence: None, ..Default::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        (config.cases, config.rng_seed) = (cases, proptest::test_runner::RngSeed::Fixed(1));
    }
    config
}
