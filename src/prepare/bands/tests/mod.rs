//! What the bands promise.

mod color;
mod shape;

use glam::{DVec2, DVec4, IVec2};

use super::ColorBands;
use crate::picture::{Canvas, Encoding, Plate};
use crate::progress::Progress;
use crate::reference::{Plain, gpu};

/// An antialiased picture of colours at places in domain units.
fn painted(size: IVec2, color: impl Fn(DVec2) -> DVec4) -> Plain {
    let sample = |place: DVec2| color(place / f64::from(size.max_element()));
    let mean =
        |cell: IVec2| Plain::cells(IVec2::splat(4)).map(move |part| cell.as_dvec2() + (part.as_dvec2() + 0.5) / 4.0);
    Plain::new(size, |cell| mean(cell).map(sample).sum::<DVec4>() / 16.0)
}

fn gray(level: f64) -> DVec4 {
    DVec4::new(level, level, level, 1.0)
}

fn canvas(picture: &Plain) -> Canvas {
    Canvas::square_pixels(picture.size.as_uvec2())
}

fn color_bands(picture: &Plain, encoding: Encoding, size: f32) -> ColorBands {
    let plate = Plate { image: picture.upload(), encoding };
    ColorBands::new(gpu(), &plate, canvas(picture), size, Progress::none()).unwrap()
}
