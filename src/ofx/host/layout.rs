//! The way from the host's coordinates to the canvas.

use glam::{DVec2, IVec2};

use super::framing::HostFraming;
use super::geometry::{CanonicalPoint, PixelGrid, Region, size_of_bounds};
use crate::error::Result;
use crate::guide::Side;
use crate::morph::Spread;
use crate::picture::{Canvas, CanvasPoint, DomainPoint, Placement, Window, check_size};
use crate::settings::View;

/// The canvas among the output clip's pixels.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub canvas: Canvas,
    pub bounds: [i32; 4],
    pub framing: HostFraming,
    grid: PixelGrid,
}

impl Layout {
    pub fn new(grid: PixelGrid, bounds: [i32; 4], framing: HostFraming) -> Result<Self> {
        let size = size_of_bounds(bounds);
        check_size(size.x, size.y)?;
        let pixel = grid.pixels_per_unit().recip();
        Ok(Self { canvas: Canvas { size, pixel_aspect: pixel.x / pixel.y }, bounds, framing, grid })
    }

    pub fn region(self) -> Region {
        self.grid.region(self.bounds)
    }

    pub fn to_canvas(self, point: CanonicalPoint) -> CanvasPoint {
        let pixel = point.0 * self.grid.pixels_per_unit();
        CanvasPoint(DVec2::new(pixel.x - f64::from(self.bounds[0]), f64::from(self.bounds[3]) - pixel.y))
    }

    pub fn to_domain(self, point: CanonicalPoint) -> DomainPoint {
        self.canvas.to_domain(self.to_canvas(point))
    }

    /// The canvas's pixels to one at full resolution.
    pub fn proxy_scale(self) -> f64 {
        self.grid.scale.y
    }

    pub fn to_canonical(self, point: DomainPoint) -> CanonicalPoint {
        self.region().at_share(self.canvas.to_canvas(point).0 / self.canvas.size.as_dvec2())
    }

    /// Of a place in one side's own coordinates.
    pub fn own_to_domain(self, side: Side, own: CanonicalPoint) -> DomainPoint {
        self.to_domain(self.framing.onto_frame(side, own))
    }

    pub fn domain_to_own(self, side: Side, point: DomainPoint) -> CanonicalPoint {
        self.framing.off_frame(side, self.to_canonical(point))
    }

    pub fn spread(self) -> Option<Spread> {
        self.framing.cell.map(|cell| Spread {
            seam: self.to_canvas(CanonicalPoint(cell.high)).0.x as f32,
            pitch: (cell.size().x * self.grid.pixels_per_unit().x).round().max(1.0) as f32,
        })
    }

    /// With the bounds of all that this view draws.
    pub fn drawn_in(mut self, view: View) -> Self {
        self.bounds[2] += self.spread().filter(|_| view.is_split()).map_or(0, |spread| spread.pitch as i32);
        self
    }

    /// The top left of a rectangle of output pixels, on the canvas.
    pub fn corner_of(self, window: [i32; 4]) -> IVec2 {
        IVec2::new(window[0] - self.bounds[0], self.bounds[3] - window[3])
    }

    /// Where an input's image lies. One with the output's pixel aspect lands exactly on whole pixels, unless it is
    /// fitted.
    pub fn placement(self, side: Side, aspect: f64, bounds: [i32; 4]) -> Placement {
        if self.framing.moves(side) {
            let Region { low, high } =
                self.framing.region_on_frame(side, PixelGrid { aspect, ..self.grid }.region(bounds));
            let [first, last] =
                [low.with_y(high.y), high.with_y(low.y)].map(|end| self.to_canvas(CanonicalPoint(end)).0);
            // At a reduced scale the canvas is rounded up, which would leave a transparent line.
            let size = self.canvas.size.as_dvec2();
            let first = DVec2::select(first.cmplt(DVec2::ONE), first.min(DVec2::ZERO), first);
            let last = DVec2::select(last.cmpgt(size - 1.0), last.max(size), last);
            return Placement { corner: first, scale: (last - first) / size_of_bounds(bounds).as_dvec2() };
        }
        let scale = DVec2::new(aspect / self.grid.aspect, 1.0);
        let left = f64::from(bounds[0]) * scale.x - f64::from(self.bounds[0]);
        Placement { corner: DVec2::new(left, f64::from(self.bounds[3]) - f64::from(bounds[3])), scale }
    }

    /// A clip's `format` among the pixels of its image.
    pub fn window(self, format: Region, aspect: f64, bounds: [i32; 4]) -> Window {
        let [left, bottom, right, top] = PixelGrid { aspect, ..self.grid }.bounds(format);
        let pixel = |x: i32, y: i32| IVec2::new(x.saturating_sub(bounds[0]), bounds[3].saturating_sub(y));
        Window { low: pixel(left, top), high: pixel(right, bottom) }
    }
}
