//! The host's coordinates, in which y points up.

use glam::{DVec2, IVec2, UVec2};

/// A place in the host's full-resolution square pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CanonicalPoint(pub DVec2);

/// A place in the viewer, in canonical coordinates. Side by side, it is not the picture's own place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ViewerPoint(pub DVec2);

impl ViewerPoint {
    /// For a view that is not split.
    pub fn as_canonical(self) -> CanonicalPoint {
        CanonicalPoint(self.0)
    }
}

/// A rectangle in canonical coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    pub low: DVec2,
    pub high: DVec2,
}

impl Region {
    /// From left, bottom, right and top. None if it is empty.
    pub fn new([left, bottom, right, top]: [f64; 4]) -> Option<Self> {
        (left < right && bottom < top).then(|| Self { low: DVec2::new(left, bottom), high: DVec2::new(right, top) })
    }

    pub fn edges(self) -> [f64; 4] {
        [self.low.x, self.low.y, self.high.x, self.high.y]
    }

    pub fn size(self) -> DVec2 {
        self.high - self.low
    }

    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// A generator's region can be infinite. Such edges stop at the project's.
    pub fn bounded_by(self, project: Self) -> Option<Self> {
        const INFINITE: f64 = 1e6;
        let (own, project) = (self.edges(), project.edges());
        Self::new(std::array::from_fn(|edge| if own[edge].abs() < INFINITE { own[edge] } else { project[edge] }))
    }

    /// How far across and down the point is, from 0 to 1.
    pub fn share(self, point: CanonicalPoint) -> DVec2 {
        DVec2::new(point.0.x - self.low.x, self.high.y - point.0.y) / self.size()
    }

    pub fn at_share(self, share: DVec2) -> CanonicalPoint {
        let offset = share * self.size();
        CanonicalPoint(DVec2::new(self.low.x + offset.x, self.high.y - offset.y))
    }
}

/// Of a rectangle of pixels, given as left, bottom, right and top.
pub fn size_of_bounds([left, bottom, right, top]: [i32; 4]) -> UVec2 {
    UVec2::new(right.abs_diff(left), top.abs_diff(bottom))
}

/// The overlap of two rectangles of pixels, each as left, bottom, right and top.
pub fn overlap(first: [i32; 4], second: [i32; 4]) -> Option<[i32; 4]> {
    let edges: [i32; 4] =
        std::array::from_fn(|i| if i < 2 { first[i].max(second[i]) } else { first[i].min(second[i]) });
    (edges[0] < edges[2] && edges[1] < edges[3]).then_some(edges)
}

/// The pixels of one clip at one render scale.
#[derive(Clone, Copy, Debug)]
pub struct PixelGrid {
    pub scale: DVec2,
    pub aspect: f64,
}

impl PixelGrid {
    pub(super) fn pixels_per_unit(self) -> DVec2 {
        self.scale / DVec2::new(self.aspect, 1.0)
    }

    /// The pixels that a region touches, by more than rounding.
    pub fn bounds(self, region: Region) -> [i32; 4] {
        let low = (region.low * self.pixels_per_unit() + 1e-3).floor().as_ivec2();
        let high = (region.high * self.pixels_per_unit() - 1e-3).ceil().as_ivec2().max(low.saturating_add(IVec2::ONE));
        [low.x, low.y, high.x, high.y]
    }

    pub fn region(self, [left, bottom, right, top]: [i32; 4]) -> Region {
        let corner = |x: i32, y: i32| IVec2::new(x, y).as_dvec2() / self.pixels_per_unit();
        Region { low: corner(left, bottom), high: corner(right, top) }
    }
}
