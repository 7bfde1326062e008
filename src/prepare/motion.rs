//! The map from the halfway domain to one frame, and its inverse on a grid.

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2, Vec4};

use super::beyond::Further;
use super::directed::Displacement;
use super::paths::{MotionPaths, PathGrids, path_factors};
use crate::error::Result;
use crate::gpu::{Passes, shaders};
use crate::solve::{Similarity, VectorGrid};

/// `Domain` of `shaders/prepare/domain.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct SearchDomain {
    pub outside: [Vec2; 2],
    pub extent: Vec2,
    pub tolerance: f32,
    pub margin: f32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct MotionParams {
    domain: SearchDomain,
    along: f32,
    bulge: f32,
    beyond_corner: Vec2,
    beyond_extent: Vec2,
    padding: UVec2,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct InverseParams {
    domain: SearchDomain,
    first: Vec2,
    spacing: Vec2,
    guess_linear: Vec2,
    guess_shift: Vec2,
}

/// The shape of one frame.
pub enum Pose {
    /// At this shape on the paths, moved further if it lies past an end.
    OnPaths(f32, Option<Further>),
    Directed(Displacement),
}

impl Pose {
    /// Where a halfway point is in the frame.
    pub fn place_of(&self, paths: &PathGrids, p: Vec2) -> Vec2 {
        match self {
            Self::OnPaths(shape, further) => {
                let place = paths.position(p, *shape);
                place + further.as_ref().map_or(Vec2::ZERO, |further| further.grid.at(place - further.corner))
            }
            Self::Directed(Displacement { grid, margin }) => p + grid.at(p + margin * paths.v.extent),
        }
    }
}

/// Each halfway node's displacement in one frame, and its v.
pub struct Motion<I> {
    pub image: I,
    extent: Vec2,
    margin: f32,
    /// The overall map: a turn with a scale, and where it takes the origin.
    linear: Vec2,
    origin: Vec2,
    /// The turn and scale in v.
    field_linear: Vec2,
}

impl<I> Motion<I> {
    pub fn new<P: Passes<Image = I>>(passes: &mut P, paths: &MotionPaths, pose: &Pose) -> Result<Self> {
        match pose {
            Pose::OnPaths(shape, further) => Self::on_paths(passes, paths, *shape, further.as_ref()),
            Pose::Directed(moved) => Self::displaced(passes, moved, &paths.grids.v, paths.grids.similarities[0]),
        }
    }

    /// `field` is the overall part of `v`.
    pub fn displaced<P: Passes<Image = I>>(
        passes: &mut P,
        Displacement { grid, margin }: &Displacement,
        v: &VectorGrid,
        field: Similarity,
    ) -> Result<Self> {
        let (overall, corner) = (grid.similarity(), *margin * v.extent);
        let texel =
            |(index, value): (usize, &Vec2)| Vec4::from((*value, v.continued_at(grid.place(index) - corner, field)));
        let image = passes.upload(grid.nodes, &grid.values.iter().enumerate().map(texel).collect::<Vec<Vec4>>())?;
        let (linear, origin) = (Vec2::X + overall.linear, overall.at(corner));
        Ok(Self { image, extent: v.extent, margin: *margin, linear, origin, field_linear: field.linear })
    }

    fn on_paths<P: Passes<Image = I>>(
        passes: &mut P,
        paths: &MotionPaths,
        shape: f32,
        further: Option<&Further>,
    ) -> Result<Self> {
        let (image, paths) = (&passes.adopt(&paths.image)?, &paths.grids);
        let (along, bulge) = path_factors(shape);
        let ([v, w], extent) = (paths.similarities, paths.v.extent);
        let mut linear = Vec2::X + along * v.linear + bulge * w.linear;
        let mut origin = along * v.at(Vec2::ZERO) + bulge * w.at(Vec2::ZERO);
        let margin = if further.is_some() { Further::MARGIN } else { 0.0 };
        let padding = ((paths.v.nodes - 1).as_vec2() * margin).as_uvec2();
        let domain = SearchDomain { outside: [v.linear, w.linear], extent, tolerance: 0.0, margin };
        let mut params =
            MotionParams { domain, along, bulge, beyond_corner: Vec2::ZERO, beyond_extent: Vec2::ONE, padding };
        let beyond = match further {
            Some(Further { corner, grid }) => {
                let overall = grid.similarity();
                linear += overall.linear.rotate(linear);
                origin += overall.at(origin - *corner);
                (params.beyond_corner, params.beyond_extent) = (*corner, grid.extent);
                passes.upload(grid.nodes, &grid.texels())?
            }
            None => passes.upload(UVec2::ONE, &[Vec4::ZERO])?,
        };
        let image = passes.paint(
            &shaders::PREPARE_MOTION,
            bytemuck::bytes_of(&params),
            &[image, &beyond],
            paths.v.nodes + 2 * padding,
        )?;
        Ok(Self { image, extent, margin, linear, origin, field_linear: v.linear })
    }

    /// A search ends within `tolerance`, in domain units.
    pub fn search_domain(&self, tolerance: f32) -> SearchDomain {
        SearchDomain {
            outside: [self.linear - Vec2::X, self.field_linear],
            extent: self.extent,
            tolerance,
            margin: self.margin,
        }
    }

    /// The motion of the halfway points at `size` places, `spacing` apart from `first`.
    pub fn inverse<P: Passes<Image = I>>(&self, passes: &mut P, first: Vec2, spacing: Vec2, size: UVec2) -> Result<I> {
        let guess_linear = Vec2::new(self.linear.x, -self.linear.y) / self.linear.length_squared().max(1e-6);
        let params = InverseParams {
            domain: self.search_domain(0.02 * spacing.max_element()),
            first,
            spacing,
            guess_linear,
            guess_shift: -guess_linear.rotate(self.origin),
        };
        Ok(passes.paint(&shaders::PREPARE_INVERSE, bytemuck::bytes_of(&params), &[&self.image], size)?)
    }
}
