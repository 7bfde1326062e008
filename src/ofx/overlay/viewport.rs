//! Where the current view shows each picture, and how large a screen pixel is there.

use glam::DVec2;

use crate::guide::Side;
use crate::morph::Rates;
use crate::ofx::host::{CanonicalPoint, Region, ViewerPoint};
use crate::settings::{Settings, View};

pub struct Viewport {
    /// A screen pixel's width and height, in canonical coordinates.
    pub pixel: DVec2,
    pub view: View,
    /// The shape on show, from 0 to 1. With one picture it may lie past them.
    pub shape: f32,
    /// Then the pen takes hold of a pair's goal, whatever the amount.
    pub is_one_picture: bool,
    pub frame: Option<Region>,
    /// The canvas, if both pictures are shown side by side on it.
    split: Option<Region>,
}

impl Viewport {
    pub fn new(settings: &Settings, frame: Option<Region>, pixel: Option<DVec2>) -> Self {
        let shape = Rates::new(settings, None).shape.x;
        let is_one_picture = settings.is_one_picture() && !settings.view.is_split();
        Self {
            frame,
            pixel: pixel.map(DVec2::abs).filter(|pixel| pixel.min_element() > 0.0).unwrap_or(DVec2::ONE),
            view: settings.view,
            shape: if is_one_picture { shape } else { shape.clamp(0.0, 1.0) },
            is_one_picture,
            split: frame.filter(|_| settings.view.is_split()),
        }
    }

    pub fn shows_shapes(&self) -> bool {
        !matches!(self.view, View::Gallery | View::Corners)
    }

    /// The bottom left of a picture's half, and the canvas's.
    fn corners(&self, side: Side) -> Option<[DVec2; 2]> {
        self.split
            .map(|canvas| [canvas.low + canvas.size() * DVec2::new(f64::from(side.alpha()) / 2.0, 0.25), canvas.low])
    }

    pub fn show(&self, side: Side, point: CanonicalPoint) -> ViewerPoint {
        ViewerPoint(self.corners(side).map_or(point.0, |[half, whole]| half + (point.0 - whole) / 2.0))
    }

    pub fn unshow(&self, side: Side, point: ViewerPoint) -> CanonicalPoint {
        CanonicalPoint(self.corners(side).map_or(point.0, |[half, whole]| whole + (point.0 - half) * 2.0))
    }

    /// The picture that a place mostly shows, and the shape that it has there.
    pub fn picture_at(&self, point: ViewerPoint) -> (Side, f32) {
        let shape = self.split.map_or(self.shape, |canvas| f32::from(point.0.x > canvas.low.x.midpoint(canvas.high.x)));
        (if shape > 0.5 || self.is_one_picture { Side::To } else { Side::From }, shape)
    }

    /// In screen pixels.
    pub fn distance_to_line(&self, [start, end]: [ViewerPoint; 2], point: ViewerPoint) -> f64 {
        let (along, offset) = ((end.0 - start.0) / self.pixel, (point.0 - start.0) / self.pixel);
        offset.distance(along * (offset.dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0))
    }

    /// In screen pixels.
    pub fn distance(&self, first: ViewerPoint, second: ViewerPoint) -> f64 {
        ((first.0 - second.0) / self.pixel).length()
    }
}
