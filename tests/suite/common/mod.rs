//! Pictures of the tests' own making, and ways to measure morphs of them.

pub mod animals;
pub mod portraits;
pub mod process;

use glam::{DVec2, Vec4};
use halfway::{Channels, Depth, Encoding, Picture, PixelFormat};

/// Premultiplied RGBA floats, top row first.
#[derive(Clone, PartialEq)]
pub struct Raster {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<Vec4>,
}

pub fn float_format() -> PixelFormat {
    let mut format = PixelFormat::new(Depth::F32, Channels::Rgba);
    format.encoding = Encoding::Display;
    format
}

impl Raster {
    /// Pixel centres are on whole numbers.
    pub fn new(width: usize, height: usize, color: impl Fn(DVec2) -> Vec4) -> Self {
        let place = |index: usize| DVec2::new((index % width) as f64, (index / width) as f64);
        Self { width, height, pixels: (0..width * height).map(|index| color(place(index))).collect() }
    }

    pub fn at(&self, x: usize, y: usize) -> Vec4 {
        self.pixels[y * self.width + x]
    }

    pub fn picture(&self, format: PixelFormat) -> Picture<&[u8]> {
        let bytes = bytemuck::cast_slice(&self.pixels);
        Picture::from_rows(bytes, self.width as u32, self.height as u32, 16 * self.width as isize, format).unwrap()
    }

    pub fn differences<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = f32> + 'a {
        assert_eq!((self.width, self.height), (other.width, other.height));
        let difference = |(own, other): (&Vec4, &Vec4)| {
            assert!(own.is_finite() && other.is_finite(), "a pixel is {own} or {other}");
            (*own - *other).abs().max_element()
        };
        self.pixels.iter().zip(&other.pixels).map(difference)
    }

    pub fn largest_difference(&self, other: &Self) -> f32 {
        self.differences(other).fold(0.0, f32::max)
    }

    pub fn mean_difference(&self, other: &Self) -> f32 {
        self.differences(other).sum::<f32>() / self.pixels.len() as f32
    }

    /// The middle and the area of what is brighter than any dissolve of a white shape with black.
    pub fn bright_spot(&self) -> (DVec2, f64) {
        let bright = (0..self.pixels.len()).filter(|&index| self.pixels[index].y > 0.8);
        let places: Vec<DVec2> = bright.map(|i| DVec2::new((i % self.width) as f64, (i / self.width) as f64)).collect();
        (places.iter().sum::<DVec2>() / places.len() as f64, places.len() as f64)
    }
}

/// Smooth coloured noise with features from about `size` pixels up, defined everywhere.
pub fn texture(seed: u64, size: f64) -> impl Fn(DVec2) -> Vec4 {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut wave = |index: usize| {
        let length = size * 1.16_f64.powi(index as i32);
        let direction = DVec2::from_angle(random.f64() * std::f64::consts::TAU) * std::f64::consts::TAU / length;
        let color = Vec4::new(0.5 + random.f32(), 1.0, 0.5 + random.f32(), 0.0) * 0.022;
        (direction, random.f64() * 7.0, color)
    };
    let waves: Vec<_> = (0..20).map(&mut wave).collect();
    move |place| {
        let sum = waves.iter().map(|(direction, phase, color)| *color * (direction.dot(place) + phase).sin() as f32);
        Vec4::new(0.5, 0.5, 0.5, 1.0) + sum.sum::<Vec4>()
    }
}

pub fn grey(value: f64) -> Vec4 {
    Vec4::new(value as f32, value as f32, value as f32, 1.0)
}

/// A white disc on black.
pub fn disc(center: DVec2, radius: f64) -> impl Fn(DVec2) -> Vec4 {
    move |place| grey((radius - place.distance(center) + 0.5).clamp(0.0, 1.0))
}
