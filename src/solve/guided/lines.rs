//! Line pairs (Beier and Neely 1992). Each pair's transform is an affine field, and v is their weighted mean.

use bytemuck::{Pod, Zeroable};
use glam::{Mat2, Vec2};

use super::nodes::{BandParams, Nodes, table};
use super::pins;
use super::targets::{self, GuideTarget};
use crate::error::Result;
use crate::gpu::{Gpu, shaders};
use crate::guide::Guide;
use crate::progress::Progress;
use crate::settings::{Pin, Settings};
use crate::solve::VectorGrid;

/// A line shorter than this in either picture has no direction.
const SHORTEST: f32 = 1e-5;
/// The cosine of the furthest turn. A line that turns right round would shrink to nothing on the way.
const FURTHEST_TURN: f32 = -0.95;
/// Every line pulls on every node. Past this many pulls, the nodes are thinned.
const MOST_TERMS: usize = 1 << 28;

/// A line's weight is (lengthᵖ / (a + distance))ᵇ.
#[derive(Clone, Copy)]
pub struct Weighting {
    pub a: f64,
    pub b: f64,
    pub p: f64,
}

impl Weighting {
    /// From 0 to 1: how far neighbours may draw a guide off its goal. That is only what a softer a, or a slower b,
    /// than the usual asks for.
    pub fn looseness(self) -> f32 {
        let usual = Settings::default();
        ((self.a / usual.line_a - 1.0) / 4.0).max(usual.line_b - self.b).clamp(0.0, 1.0) as f32
    }
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct LinesParams {
    band: BandParams,
    a: f32,
    b: f32,
    count: u32,
    unused: u32,
}

/// A line in the halfway picture, and the field of its pair alone.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct HalfwayLine {
    start: Vec2,
    way: Vec2,
    slopes: [Vec2; 2],
    v_at_start: Vec2,
    /// log₂ lengthᵖ.
    strength: f32,
    inverse_squared_length: f32,
}

impl HalfwayLine {
    /// A place keeps its share of the way along the line and its distance from it, in both pictures.
    fn of(ends: &[Guide; 2], p: f32) -> Option<Self> {
        let [start, end] = ends.each_ref().map(GuideTarget::of);
        let (way, change) = (end.place - start.place, end.v - start.v);
        let [from, to] = [way - change, way + change];
        let [from_normal, to_normal] = [from, to].map(|way| way.normalize_or_zero().perp());
        (from.length().min(to.length()) >= SHORTEST && from_normal.dot(to_normal) > FURTHEST_TURN).then(|| {
            let frame = Mat2::from_cols(way, from_normal.midpoint(to_normal));
            let slopes = Mat2::from_cols(change, (to_normal - from_normal) / 2.0) * frame.inverse();
            Self {
                start: start.place,
                way,
                slopes: [slopes.x_axis, slopes.y_axis],
                v_at_start: start.v,
                strength: p * way.length().log2(),
                inverse_squared_length: way.length_squared().recip(),
            }
        })
    }
}

/// Points and pins weigh as much as an average line. A point has no direction, so it takes the turn and scale of
/// all the points.
fn lines_and_points(pairs: &[[Guide; 2]], points: &[GuideTarget], pinned: &[[Vec2; 2]], p: f32) -> Vec<HalfwayLine> {
    let mut lines: Vec<HalfwayLine> = pairs.iter().filter_map(|pair| HalfwayLine::of(pair, p)).collect();
    let strength = lines.iter().map(|line| line.strength).sum::<f32>() / lines.len().max(1) as f32;
    let linear = targets::similarity(points).linear;
    let dot = HalfwayLine { slopes: [linear, linear.perp()], strength, ..HalfwayLine::zeroed() };
    lines.extend(points.iter().map(|point| HalfwayLine { start: point.place, v_at_start: point.v, ..dot }));
    lines.extend(pinned.iter().map(|&[start, way]| HalfwayLine {
        start,
        way,
        strength,
        inverse_squared_length: way.length_squared().max(1e-12).recip(),
        ..HalfwayLine::zeroed()
    }));
    lines
}

pub fn tabulate(
    gpu: &Gpu,
    nodes: Nodes,
    pairs: &[[Guide; 2]],
    points: &[GuideTarget],
    pin: Pin,
    Weighting { a, b, p }: Weighting,
    progress: Progress,
) -> Result<VectorGrid> {
    let lines = lines_and_points(pairs, points, &pins::segments(pin, nodes.extent), p as f32);
    let mut summed = nodes;
    while summed.count.element_product() as usize * lines.len() > MOST_TERMS && summed.count.max_element() > 65 {
        summed = Nodes::across(summed.count.max_element() / 2, nodes.extent);
    }
    let params = |band| LinesParams { band, a: a as f32, b: b as f32, count: lines.len() as u32, unused: 0 };
    let grid = summed.tabulate(gpu, &shaders::SOLVE_LINES, params, &[&table(gpu, &lines)?], lines.len(), progress)?;
    Ok(if summed.count == nodes.count { grid } else { nodes.grid(|place| grid.at(place)) })
}
