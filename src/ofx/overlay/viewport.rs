//! Where the current view shows each picture, and how large a screen pixel is there.

use glam::DVec2;

use crate::guide::Side;
use crate::morph::Rates;
use crate::ofx::host::{CanonicalPoint, HostFraming, Region, ViewerPoint};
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
    framing: HostFraming,
    /// What is shown of each picture, if both are shown side by side.
    split: Option<Region>,
}

impl Viewport {
    pub fn new(settings: &Settings, frame: Option<Region>, framing: HostFraming, pixel: Option<DVec2>) -> Self {
        let shape = Rates::new(settings, None).shape.x;
        let is_one_picture = settings.is_one_picture() && !settings.view.is_split();
        Self {
            frame,
            pixel: pixel.unwrap_or(DVec2::ONE),
            view: settings.view,
            shape: if is_one_picture { shape } else { shape.clamp(0.0, 1.0) },
            is_one_picture,
            framing,
            split: framing.cell.or(frame).filter(|_| settings.view.is_split()),
        }
    }

    pub fn shows_shapes(&self) -> bool {
        !matches!(self.view, View::Gallery | View::Corners)
    }

    /// The bottom left of a picture's half and of what it shows, and its scale.
    fn half(&self, side: Side) -> Option<(DVec2, DVec2, f64)> {
        let (across, is_full_size) = (f64::from(side.alpha()), self.framing.cell.is_some());
        let (shift, scale) =
            if is_full_size { (DVec2::X * across, 1.0) } else { (DVec2::new(across / 2.0, 0.25), 0.5) };
        self.split.map(|shown| (shown.low + shown.size() * shift, shown.low, scale))
    }

    /// Of a place in a picture's own coordinates.
    pub fn show(&self, side: Side, own: CanonicalPoint) -> ViewerPoint {
        let CanonicalPoint(place) = self.framing.onto_frame(side, own);
        ViewerPoint(self.half(side).map_or(place, |(half, whole, scale)| half + (place - whole) * scale))
    }

    pub fn on_frame(&self, side: Side, point: ViewerPoint) -> CanonicalPoint {
        CanonicalPoint(self.half(side).map_or(point.0, |(half, whole, scale)| whole + (point.0 - half) / scale))
    }

    pub fn unshow(&self, side: Side, point: ViewerPoint) -> CanonicalPoint {
        self.framing.off_frame(side, self.on_frame(side, point))
    }

    /// The picture that a place mostly shows, and the shape that it has there.
    pub fn picture_at(&self, point: ViewerPoint) -> (Side, f32) {
        let shape = self.half(Side::To).map_or(self.shape, |(half, ..)| f32::from(point.0.x > half.x));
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
