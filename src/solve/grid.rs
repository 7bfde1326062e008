//! Vectors at the corners of a grid of cells, bilinear between them.

use glam::{DVec2, Mat2, UVec2, Vec2, Vec4};

/// A turn with a scale, as a complex number, about `center`, and then a shift.
#[derive(Clone, Copy, Debug, Default)]
pub struct Similarity {
    pub center: Vec2,
    pub linear: Vec2,
    pub shift: Vec2,
}

impl Similarity {
    /// The least-squares fit to weighted values at places.
    pub fn fit(samples: impl Iterator<Item = (Vec2, Vec2, f32)>) -> Self {
        let (mut total, mut squares) = (0.0, 0.0);
        let [mut places, mut values, mut products] = [DVec2::ZERO; 3];
        for (place, value, weight) in samples {
            let (place, value, weight) = (place.as_dvec2(), value.as_dvec2(), f64::from(weight));
            total += weight;
            places += weight * place;
            values += weight * value;
            squares += weight * place.length_squared();
            products += weight * DVec2::new(place.dot(value), place.perp_dot(value));
        }
        let (center, shift) = (places / total, values / total);
        let spread = squares / total - center.length_squared();
        let covariance = products / total - DVec2::new(center.dot(shift), center.perp_dot(shift));
        let linear = if spread > 1e-9 { covariance / spread } else { DVec2::ZERO };
        Self { center: center.as_vec2(), linear: linear.as_vec2(), shift: shift.as_vec2() }
    }

    pub fn at(self, place: Vec2) -> Vec2 {
        self.shift + self.linear.rotate(place - self.center)
    }
}

/// The first node is at the origin and the last at `extent`.
#[derive(Clone, Debug)]
pub struct VectorGrid {
    pub nodes: UVec2,
    pub extent: Vec2,
    pub values: Vec<Vec2>,
}

impl VectorGrid {
    pub fn from_fn(nodes: UVec2, extent: Vec2, value: impl Fn(Vec2) -> Vec2) -> Self {
        let mut grid = Self { nodes, extent, values: Vec::new() };
        grid.values = (0..nodes.element_product() as usize).map(|index| value(grid.place(index))).collect();
        grid
    }

    pub fn at_rest(extent: Vec2) -> Self {
        Self::from_fn(UVec2::splat(9), extent, |_| Vec2::ZERO)
    }

    pub fn spacing(&self) -> Vec2 {
        self.extent / (self.nodes - 1).as_vec2()
    }

    pub fn node(&self, index: usize) -> UVec2 {
        UVec2::new(index as u32 % self.nodes.x, index as u32 / self.nodes.x)
    }

    pub fn place(&self, index: usize) -> Vec2 {
        self.node(index).as_vec2() * self.spacing()
    }

    /// Whether a node is on the edge and exactly at rest, as pins leave it.
    pub fn is_pinned(&self, index: usize) -> bool {
        self.values[index] == Vec2::ZERO && self.node(index).min(self.nodes - 1 - self.node(index)).min_element() == 0
    }

    /// A place outside the grid counts as the nearest one on its edge.
    pub fn at(&self, place: Vec2) -> Vec2 {
        let place = (place / self.spacing()).clamp(Vec2::ZERO, (self.nodes - 1).as_vec2());
        let cell = place.as_uvec2().min(self.nodes - 2);
        let t = place - cell.as_vec2();
        let row = |y: u32| {
            let index = (y * self.nodes.x + cell.x) as usize;
            self.values[index].lerp(self.values[index + 1], t.x)
        };
        row(cell.y).lerp(row(cell.y + 1), t.y)
    }

    /// Outside the grid the vectors go on by the turn and scale of `overall`.
    pub fn continued_at(&self, place: Vec2, overall: Similarity) -> Vec2 {
        self.at(place) + overall.linear.rotate(place - place.clamp(Vec2::ZERO, self.extent))
    }

    /// For an image with the vectors in red and green.
    pub fn texels(&self) -> Vec<Vec4> {
        self.values.iter().map(|value| value.extend(0.0).extend(0.0)).collect()
    }

    pub fn similarity(&self) -> Similarity {
        Similarity::fit(self.values.iter().enumerate().map(|(index, value)| (self.place(index), *value, 1.0)))
    }

    /// The Jacobian at the four corners of every cell. A bilinear cell that folds does so at a corner.
    pub fn corner_jacobians(&self) -> impl Iterator<Item = [Mat2; 4]> {
        let (columns, scale) = (self.nodes.x as usize, self.spacing().recip());
        let rows = self.values.chunks_exact(columns);
        rows.clone().zip(rows.skip(1)).flat_map(move |(upper, lower)| {
            upper.windows(2).zip(lower.windows(2)).map(move |(upper, lower)| {
                let (top, bottom) = ((upper[1] - upper[0]) * scale.x, (lower[1] - lower[0]) * scale.x);
                let (left, right) = ((lower[0] - upper[0]) * scale.y, (lower[1] - upper[1]) * scale.y);
                [(top, left), (top, right), (bottom, left), (bottom, right)].map(|(x, y)| Mat2::from_cols(x, y))
            })
        })
    }
}
