//! Handles, lines and numbers, drawn into a view.

use glam::{UVec2, Vec2};
use tiny_skia::{LineCap, Paint, PathBuilder, Pixmap, Rect, Stroke, Transform};

use super::letters;
use crate::error::Result;
use crate::gpu::{Gpu, Image};
use crate::guide::Side;
use crate::picture::{self, Canvas, Channels, Depth, Picture, PixelFormat, Reduction};

/// From's and To's. Orange and blue stay apart for colour-blind eyes, and so do their handles' shapes.
pub const SIDES: [[f32; 4]; 2] = [[1.0, 0.6, 0.1, 1.0], [0.25, 0.75, 1.0, 1.0]];
pub const WHITE: [f32; 4] = [1.0; 4];
/// A frame of this many pixels a side has marks of a viewer's size.
const USUAL_SIDE: f32 = 1100.0;

/// Places are in the canvas's pixels.
pub struct Marks {
    pixmap: Pixmap,
    /// The canvas's pixels to one of a mark's.
    scale: Vec2,
}

fn paint([red, green, blue, alpha]: [f32; 4]) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color(tiny_skia::Color::from_rgba(red, green, blue, alpha).expect("the colours are in range"));
    paint
}

impl Marks {
    pub fn new(canvas: Canvas) -> Self {
        let (UVec2 { x, y }, scale) =
            (canvas.size, canvas.pixels_per_unit() / canvas.side().min(USUAL_SIDE as u32) as f32);
        Self { pixmap: Pixmap::new(x, y).expect("a canvas is never empty"), scale }
    }

    pub fn lines(&mut self, color: [f32; 4], lines: impl Iterator<Item = [Vec2; 2]>) {
        let mut path = PathBuilder::new();
        for [start, end] in lines {
            path.move_to(start.x, start.y);
            path.line_to(end.x, end.y);
        }
        let Some(path) = path.finish() else { return };
        for (color, width) in [([0.0, 0.0, 0.0, 0.55], 3.5), (color, 1.5)] {
            let stroke = Stroke { width: width * self.scale.y, line_cap: LineCap::Round, ..Stroke::default() };
            self.pixmap.stroke_path(&path, &paint(color), &stroke, Transform::identity(), None);
        }
    }

    pub fn polygon(&mut self, color: [f32; 4], place: Vec2, corners: u32, radius: f32) {
        let radius = radius * self.scale;
        let corner = |index: u32| {
            place + radius * Vec2::from_angle((index as f32 + 0.5) * std::f32::consts::TAU / corners as f32)
        };
        self.lines(color, (0..corners).map(|index| [corner(index), corner(index + 1)]));
    }

    /// A square on From, and a ring on To.
    pub fn handle(&mut self, side: Side, place: Vec2, size: f32) {
        let (corners, radius) = if side == Side::From { (4, 1.3) } else { (16, 1.5) };
        self.polygon(SIDES[side as usize], place, corners, radius * size);
    }

    /// It stands on black, above and to the right of a mark with this radius, and stays within the frame.
    pub fn number(&mut self, color: [f32; 4], place: Vec2, radius: f32, number: usize) {
        const MARGIN: f32 = 3.0;
        let (lines, scale) = (letters::lines(&number.to_string()), self.scale);
        let width = lines.as_flattened().iter().fold(0.0, |right, end| end.x.max(right)) as f32;
        let size = (Vec2::new(width, letters::HEIGHT as f32) + 2.0 * MARGIN) * scale;
        let room = UVec2::new(self.pixmap.width(), self.pixmap.height()).as_vec2() - size;
        let corner = (place + Vec2::new(radius, -radius) * scale - size * Vec2::Y).min(room).max(Vec2::ZERO).round();
        if let Some(plate) = Rect::from_xywh(corner.x, corner.y, size.x.round(), size.y.round()) {
            let black = Paint { anti_alias: false, ..paint([0.0, 0.0, 0.0, 1.0]) };
            self.pixmap.fill_rect(plate, &black, Transform::identity(), None);
        }
        let placed = |end: glam::DVec2| {
            corner + Vec2::new(end.x as f32 + MARGIN / 2.0, (letters::HEIGHT - end.y) as f32 + MARGIN) * scale
        };
        self.lines(color, lines.into_iter().map(|ends| ends.map(placed)));
    }

    /// Premultiplied, and as floats, which are all that OpenGL takes over.
    pub fn upload(&self, gpu: &Gpu) -> Result<Image> {
        let (width, format) = (self.pixmap.width(), PixelFormat::new(Depth::U8, Channels::Rgba));
        let pixels = Picture::from_rows(self.pixmap.data(), width, self.pixmap.height(), 4 * width as isize, format)?;
        let (bytes, mut recording) = (picture::upload(gpu, &pixels)?, gpu.record());
        let floats = Reduction::AVERAGE.record(&mut recording, &bytes, bytes.size())?;
        recording.run()?;
        Ok(floats)
    }
}
