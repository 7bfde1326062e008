//! Delaunay triangles over the targets' halfway places, each warped by the affine map of its corners.

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2};
use spade::handles::{FaceHandle, PossiblyOuterTag};
use spade::{DelaunayTriangulation, HasPosition, Point2, PositionInTriangulation, Triangulation};

use super::nodes::{BandParams, Nodes, table};
use super::targets::{self, GuideTarget};
use crate::error::{Error, Result};
use crate::gpu::{Gpu, shaders};
use crate::progress::Progress;
use crate::solve::VectorGrid;

/// Nodes along each side of a tile that shares a first triangle.
const TILE: u32 = 8;
/// How far outside the frame and the targets the mesh ends.
const MARGIN: f32 = 0.5;
/// A generous length for the walk to a node's triangle.
const WALK: usize = 64;

type GuideMesh = DelaunayTriangulation<GuideTarget>;

pub fn point(place: Vec2) -> Point2<f64> {
    spade::mitigate_underflow(Point2::new(place.x.into(), place.y.into()))
}

impl HasPosition for GuideTarget {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        point(self.place)
    }
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct MeshParams {
    band: BandParams,
    tile: u32,
    tiles_across: u32,
    unused: UVec2,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Triangle {
    /// Each one's place and v.
    corners: [[Vec2; 2]; 3],
    opposite: [f32; 3],
    unused: f32,
}

/// The targets within a ring, so that triangles cover the frame.
pub fn triangulate(targets: &[GuideTarget], extent: Vec2) -> Result<GuideMesh> {
    let (low, high) = targets.iter().fold((Vec2::ZERO, extent), |(low, high), t| (low.min(t.place), high.max(t.place)));
    let vertices = targets::ring(targets, low - MARGIN, high + MARGIN).chain(targets.iter().copied());
    GuideMesh::bulk_load(vertices.collect())
        .map_err(|error| Error::Invalid(format!("the guides make no mesh: {error}")))
}

/// A triangle's place in the table. The outer face, which no node is in, is the library's face 0.
fn number<D, U, F>(face: FaceHandle<PossiblyOuterTag, GuideTarget, D, U, F>) -> f32 {
    face.fix().index().saturating_sub(1) as f32
}

fn triangle_at(mesh: &GuideMesh, place: Vec2) -> f32 {
    let edge = match mesh.locate(point(place)) {
        PositionInTriangulation::OnFace(face) => Some(mesh.face(face).adjacent_edge()),
        PositionInTriangulation::OnEdge(edge) => Some(mesh.directed_edge(edge)),
        PositionInTriangulation::OnVertex(vertex) => mesh.vertex(vertex).out_edge(),
        _ => None,
    };
    edge.map_or(0.0, |edge| number(edge.face()))
}

pub fn tabulate(gpu: &Gpu, nodes: Nodes, targets: &[GuideTarget], progress: Progress) -> Result<VectorGrid> {
    let mesh = triangulate(targets, nodes.extent)?;
    let triangles = mesh.inner_faces().map(|face| face.adjacent_edges()).map(|edges| Triangle {
        corners: edges.map(|edge| *edge.prev().from().data()).map(|corner| [corner.place, corner.v]),
        opposite: edges.map(|edge| number(edge.rev().face())),
        unused: 0.0,
    });
    let tiles = (nodes.count - 1) / TILE + 1;
    let start = |index: u32| {
        let middle = UVec2::new(index % tiles.x, index / tiles.x) * TILE + TILE / 2;
        [triangle_at(&mesh, middle.as_vec2() * nodes.spacing()); 4]
    };
    let starts: Vec<[f32; 4]> = (0..tiles.element_product()).map(start).collect();
    let tables = [&table(gpu, &triangles.collect::<Vec<Triangle>>())?, &table(gpu, &starts)?];
    let params = |band| MeshParams { band, tile: TILE, tiles_across: tiles.x, unused: UVec2::ZERO };
    nodes.tabulate(gpu, &shaders::SOLVE_MESH, params, &tables, WALK, progress)
}
