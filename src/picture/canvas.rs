//! The frame that both pictures are placed on, and the coordinate spaces around it. In all of them y points down.

use std::hash::{Hash, Hasher};

use glam::{DVec2, UVec2, Vec2};

/// A place in one picture's own pixels, with pixel centres on whole numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PixelPoint(pub DVec2);

/// A place in the canvas's pixels, with the origin at its top left corner and pixel centres on halves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CanvasPoint(pub DVec2);

/// A place in square units, in which the canvas's longer side is 1. Fields live here, free of any resolution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DomainPoint(pub Vec2);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Canvas {
    pub size: UVec2,
    /// A pixel's width over its height.
    pub pixel_aspect: f64,
}

impl Canvas {
    pub fn square_pixels(size: UVec2) -> Self {
        Self { size, pixel_aspect: 1.0 }
    }

    /// Width and height in domain units.
    pub fn extent(self) -> Vec2 {
        let shape = self.size.as_dvec2() * DVec2::new(self.pixel_aspect, 1.0);
        (shape / shape.max_element()).as_vec2()
    }

    pub fn pixels_per_unit(self) -> Vec2 {
        self.size.as_vec2() / self.extent()
    }

    pub fn to_domain(self, point: CanvasPoint) -> DomainPoint {
        DomainPoint((point.0 / self.pixels_per_unit().as_dvec2()).as_vec2())
    }

    pub fn to_canvas(self, point: DomainPoint) -> CanvasPoint {
        CanvasPoint(point.0.as_dvec2() * self.pixels_per_unit().as_dvec2())
    }

    /// The size of a picture of the whole canvas with square pixels, `side` of them along its longer side.
    pub fn size_with_side(self, side: u32) -> UVec2 {
        (self.extent() * side as f32).round().as_uvec2().max(UVec2::ONE)
    }

    /// The canvas's own resolution along its longer side.
    pub fn side(self) -> u32 {
        self.pixels_per_unit().max_element().round() as u32
    }
}

impl Hash for DomainPoint {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_array().map(f32::to_bits).hash(state);
    }
}

impl Hash for Canvas {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.size, self.pixel_aspect.to_bits()).hash(state);
    }
}

/// Where a picture lies on the canvas: its top left corner, and the size of its pixels, both in canvas pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub corner: DVec2,
    pub scale: DVec2,
}

impl Placement {
    /// A picture of `size` at this scale, in the middle of the canvas.
    pub fn centered(size: UVec2, scale: DVec2, canvas: Canvas) -> Self {
        Self { corner: (canvas.size.as_dvec2() - size.as_dvec2() * scale) / 2.0, scale }
    }

    /// Mirrored about the upright line through `x`. Its corner is then on its right.
    pub fn flopped(self, x: f64) -> Self {
        Self { corner: self.corner.with_x(2.0 * x - self.corner.x), scale: self.scale.with_x(-self.scale.x) }
    }

    pub fn to_canvas(self, point: PixelPoint) -> CanvasPoint {
        CanvasPoint(self.corner + (point.0 + 0.5) * self.scale)
    }

    pub fn to_pixels(self, point: CanvasPoint) -> PixelPoint {
        PixelPoint((point.0 - self.corner) / self.scale - 0.5)
    }
}

impl Hash for Placement {
    fn hash<H: Hasher>(&self, state: &mut H) {
        [self.corner, self.scale].map(|pair| pair.to_array().map(f64::to_bits)).hash(state);
    }
}
