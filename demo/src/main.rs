//! Draws the pair that `make demo` morphs, as from.png and to.png in the given folder.

mod animal;
mod garden;

use std::error::Error;
use std::fs::File;
use std::path::{Path, PathBuf};

use animal::{Animal, CAT, FOX};
use glam::vec2;

const SIDE: u32 = 512;

fn save(animal: &Animal, path: &Path) -> Result<(), Box<dyn Error>> {
    let color = |index: u32| {
        let pixel = vec2((index % SIDE) as f32, (index / SIDE) as f32);
        let place = (pixel + 0.5) * 2.0 / SIDE as f32 - 1.0;
        animal.over(garden::color(place), place).to_array().map(|value| (value * 255.0 + 0.5) as u8)
    };
    let mut encoder = png::Encoder::new(File::create(path)?, SIDE, SIDE);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&(0..SIDE * SIDE).flat_map(color).collect::<Vec<u8>>())?;
    Ok(writer.finish()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("name a folder to draw into")?);
    save(&CAT, &folder.join("from.png"))?;
    save(&FOX, &folder.join("to.png"))
}
