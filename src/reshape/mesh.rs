//! A face as the lengths of the Delaunay edges between its landmarks.

use glam::{DVec2, Vec2};
use nalgebra::DVector;
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::layout::FaceLayout;
use crate::guide::signed_area;

struct Vertex {
    place: DVec2,
    index: usize,
}

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        spade::mitigate_underflow(self.place.to_array().into())
    }
}

/// The triangulation of the mean face, so that every face has the same edges.
pub struct FaceMesh {
    pub layout: FaceLayout,
    /// Their ends count the layout's measured landmarks.
    pub edges: Vec<[usize; 2]>,
    /// The landmarks around all the measured ones, in order.
    hull: Vec<usize>,
}

impl FaceMesh {
    pub fn new(layout: FaceLayout, mean: &[DVec2]) -> Self {
        let mut triangles = DelaunayTriangulation::<Vertex>::new();
        for (index, place) in layout.measured_of(mean).into_iter().enumerate() {
            // Only a place that is huge or no number is refused, and the mean has a radius of 1.
            _ = triangles.insert(Vertex { place, index });
        }
        let edges = triangles.undirected_edges().map(|edge| edge.vertices().map(|end| end.data().index)).collect();
        let hull = triangles.convex_hull().map(|edge| layout.measured[edge.from().data().index]).collect();
        Self { layout, edges, hull }
    }

    fn signed_area(&self, face: &[DVec2]) -> f64 {
        signed_area(&self.hull.iter().map(|index| (face[*index] - face[0]).as_vec2()).collect::<Vec<Vec2>>()).into()
    }

    /// The root of the face's area.
    pub fn size(&self, face: &[DVec2]) -> f64 {
        self.signed_area(face).abs().sqrt()
    }

    /// In units of the face's size.
    pub fn distances(&self, face: &[DVec2]) -> DVector<f64> {
        let (places, size) = (self.layout.measured_of(face), self.size(face));
        DVector::from_iterator(self.edges.len(), self.edges.iter().map(|[a, b]| places[*a].distance(places[*b]) / size))
    }

    /// About how far a place lies outside the face. It is 0 within.
    pub fn distance_outside(&self, face: &[DVec2], place: DVec2) -> f64 {
        let (corners, sense) = (self.hull.iter().map(|index| face[*index]), self.signed_area(face).signum());
        let beyond = |(own, next): (DVec2, DVec2)| sense * (place - own).perp_dot((next - own).normalize_or_zero());
        corners.clone().zip(corners.cycle().skip(1)).map(beyond).fold(0.0, f64::max)
    }
}
