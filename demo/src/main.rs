//! Draws the pair that `make demo` morphs, as from.png and to.png in the given folder. With `--guide` after the
//! folder, it also draws the titles and clips that the manual uses.

mod animal;
mod garden;
mod guide;
mod title;

use std::error::Error;
use std::fs::File;
use std::path::{Path, PathBuf};

use animal::{Animal, CAT, FOX};
use glam::{UVec2, Vec2, Vec4, uvec2};

type Outcome = Result<(), Box<dyn Error>>;

const SQUARE: UVec2 = uvec2(512, 512);
const USAGE: &str = "usage: draw-pair FOLDER [--guide]";

fn in_garden(animal: Animal) -> impl Fn(Vec2) -> Vec4 {
    move |place| animal.over(garden::color(place), place).extend(1.0)
}

/// `color` is given places that run from −1 to 1 across. An opaque picture is saved without alpha.
fn save(path: &Path, size: UVec2, color: impl Fn(Vec2) -> Vec4) -> Outcome {
    let pixel = |index: u32| {
        let center = uvec2(index % size.x, index / size.x).as_vec2() + 0.5;
        color((center * 2.0 - size.as_vec2()) / size.x as f32).to_array().map(|value| (value * 255.0 + 0.5) as u8)
    };
    let pixels: Vec<[u8; 4]> = (0..size.element_product()).map(pixel).collect();
    let is_opaque = pixels.iter().all(|pixel| pixel[3] == u8::MAX);
    let kind = if is_opaque { png::ColorType::Rgb } else { png::ColorType::Rgba };
    let bytes: Vec<u8> = pixels.iter().flat_map(|pixel| &pixel[..kind.samples()]).copied().collect();
    let mut encoder = png::Encoder::new(File::create(path)?, size.x, size.y);
    encoder.set_color(kind);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&bytes)?;
    Ok(writer.finish()?)
}

fn main() -> Outcome {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let (folder, with_guide) = match arguments.as_slice() {
        [folder] => (PathBuf::from(folder), false),
        [folder, flag] if flag == "--guide" => (PathBuf::from(folder), true),
        _ => return Err(USAGE.into()),
    };
    save(&folder.join("from.png"), SQUARE, in_garden(CAT))?;
    save(&folder.join("to.png"), SQUARE, in_garden(FOX))?;
    if with_guide { guide::draw(&folder) } else { Ok(()) }
}
