//! Portraits with published landmarks, reframed and regraded at random.

use std::error::Error;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use glam::{DAffine2, DVec2, DVec3};
use image::imageops::{self, FilterType};
use image::{Rgb, RgbImage};

pub const SIDE: u32 = 512;
/// Photographs are first brought to this width, which leaves room to turn and shift them.
const WORKING_WIDTH: u32 = 675;

#[derive(Clone)]
pub struct Face {
    pub image: RgbImage,
    pub landmarks: Vec<DVec2>,
}

fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

pub fn photos(folder: &Path) -> Result<Vec<PathBuf>, Box<dyn Error>> {
    let entries = std::fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    let mut photos: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    photos.retain(|path| path.extension().is_some_and(|extension| extension == "jpg"));
    photos.sort();
    Ok(photos)
}

/// The landmarks of `name.jpg`, from its `name.tem`.
pub fn template(photo: &Path) -> Result<Vec<DVec2>, Box<dyn Error>> {
    let text = std::fs::read_to_string(photo.with_extension("tem"))?;
    let numbers: Vec<f64> = text.split_whitespace().map_while(|word| word.parse().ok()).collect();
    let (count, coordinates) = numbers.split_first().ok_or("a template is empty")?;
    Ok(coordinates.chunks_exact(2).take(*count as usize).map(DVec2::from_slice).collect())
}

pub fn read_all(folder: &Path) -> Result<Vec<Face>, Box<dyn Error>> {
    photos(folder)?.iter().map(|path| Face::read(path)).collect()
}

impl Face {
    fn read(photo: &Path) -> Result<Self, Box<dyn Error>> {
        let image = image::open(photo)?.into_rgb8();
        let scale = f64::from(WORKING_WIDTH) / f64::from(image.width());
        let height = (f64::from(image.height()) * scale).round() as u32;
        Ok(Self {
            image: imageops::resize(&image, WORKING_WIDTH, height, FilterType::Triangle),
            landmarks: template(photo)?.into_iter().map(|place| (place + 0.5) * scale - 0.5).collect(),
        })
    }

    /// At a `spread` of 1: turned by up to 8°, scaled by up to a tenth, and shifted by up to 25 pixels.
    pub fn reframed(&self, random: &mut Rng, spread: f64) -> Self {
        let mut vary = |amount: f64| spread * between(random, -amount, amount);
        let (angle, scale) = (vary(8.0).to_radians(), 0.9 * (1.0 + vary(0.1)));
        let middle = DVec2::splat(f64::from(SIDE - 1) / 2.0) + DVec2::new(vary(25.0), vary(25.0));
        let last = DVec2::new(f64::from(self.image.width()), f64::from(self.image.height())) - 1.0;
        let framing = DAffine2::from_scale_angle_translation(DVec2::splat(scale), angle, middle)
            * DAffine2::from_translation(-last / 2.0);
        let back = framing.inverse();
        let pixel = |x: u32, y: u32| {
            let place = back.transform_point2(DVec2::new(x.into(), y.into())).clamp(DVec2::ZERO, last).as_vec2();
            imageops::interpolate_bilinear(&self.image, place.x, place.y).unwrap_or(Rgb([0; 3]))
        };
        let landmarks = self.landmarks.iter().map(|place| framing.transform_point2(*place)).collect();
        Self { image: RgbImage::from_fn(SIDE, SIDE, pixel), landmarks }
    }

    /// Gives each channel another gamma, under light that falls off across the frame.
    pub fn regrade(&mut self, random: &mut Rng) {
        let falloff = 0.45 * DVec2::from_angle(between(random, 0.0, std::f64::consts::TAU));
        let gamma = DVec3::from_array([(); 3].map(|()| between(random, 0.6, 2.0)));
        for (x, y, pixel) in self.image.enumerate_pixels_mut() {
            let light = 0.65 + falloff.dot(DVec2::new(x.into(), y.into()) / f64::from(SIDE) - 0.5);
            pixel.0 = [0, 1, 2].map(|c| (255.0 * light * (f64::from(pixel[c]) / 255.0).powf(gamma[c])) as u8);
        }
    }
}
