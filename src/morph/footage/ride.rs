//! How one thing in a picture travels over several frames.
//!
//! The flow smears a subject's motion into its set, and the set's into the subject. So only places well inside one of
//! them are followed, and their travel is continued over the rest.

use std::hash::{Hash, Hasher};

use glam::{DMat3, DVec3, IVec2, UVec2, Vec2};

use super::Shot;
use super::anchors::way;
use super::carry::{self, FrameMotion};
use super::flow::DirectedFlow;
use crate::error::Result;
use crate::guide::Side;
use crate::morph::plan::LayerId;
use crate::morph::stage::{Run, Stage};
use crate::picture::{Canvas, Raster, smoothstep};
use crate::solve::VectorGrid;

/// Along the frame's longer side.
const CELLS: u32 = 64;
/// In domain units: a place that strays from the rest by less than this is never doubted.
const LEAST_STRAY: f32 = 0.002;

/// How much of each cell of the frame a thing covers.
#[derive(Clone)]
pub struct Cover(Raster);

impl Cover {
    pub fn new(canvas: Canvas, cover: impl Fn(Vec2) -> f32) -> Self {
        let cells = canvas.size_with_side(CELLS).max(UVec2::splat(2));
        Self(Raster::from_fn(cells, |cell| cover((cell.as_vec2() + 0.5) / cells.as_vec2() * canvas.extent())))
    }

    pub fn rest(&self) -> Self {
        Self(Raster::from_fn(self.0.size, |cell| 1.0 - self.0.of(cell)))
    }
}

impl Hash for Cover {
    fn hash<H: Hasher>(&self, state: &mut H) {
        bytemuck::cast_slice::<f32, u8>(&self.0.values).hash(state);
    }
}

struct TravelSample {
    place: Vec2,
    travel: Vec2,
    weight: f32,
}

/// The affine travel that fits best. Too few places give a mere shift.
fn fitted(samples: &[TravelSample], weights: &[f32]) -> impl Fn(Vec2) -> Vec2 + use<> {
    let (mut normal, mut sums) = (DMat3::ZERO, [DVec3::ZERO; 2]);
    for (TravelSample { place, travel, .. }, weight) in samples.iter().zip(weights) {
        let row = place.as_dvec2().extend(1.0);
        let weighed = f64::from(*weight) * row;
        normal += DMat3::from_cols(weighed * row.x, weighed * row.y, weighed);
        sums = [0, 1].map(|axis| sums[axis] + weighed * f64::from(travel[axis]));
    }
    let ridge = DMat3::from_diagonal(DVec3::new(1e-4, 1e-4, 0.0) * normal.z_axis.z + 1e-9);
    let rows = sums.map(|sum| ((normal + ridge).inverse() * sum).as_vec3());
    move |place| Vec2::from(rows.map(|row| row.dot(place.extend(1.0))))
}

fn travel_of(Cover(cover): &Cover, motions: &[FrameMotion], extent: Vec2) -> VectorGrid {
    let depths = cover.blurred(1.5);
    let sample = |index: usize| {
        let place = cover.middle(cover.cell(index)) * extent;
        // A thin limb has no inside, and goes by its own places all the same.
        let weight =
            smoothstep(cover.values[index], [0.5, 1.0]) * (0.02 + smoothstep(depths.values[index], [0.8, 1.0]));
        let moved = motions.iter().filter(|_| weight > 0.0).fold(place, |place, motion| place + motion.travel(place));
        TravelSample { place, travel: moved - place, weight }
    };
    let samples: Vec<TravelSample> = (0..cover.values.len()).map(sample).collect();
    let mut weights: Vec<f32> = samples.iter().map(|own| own.weight).collect();
    // What has been covered on the way has gone off with what covered it.
    for _ in 0..4 {
        let overall = fitted(&samples, &weights);
        let stray = |own: &TravelSample| own.travel.distance(overall(own.place));
        let mut strays: Vec<f32> = samples.iter().filter(|own| own.weight > 0.0).map(stray).collect();
        strays.sort_unstable_by(f32::total_cmp);
        let usual = (2.0 * strays.get(strays.len() / 2).unwrap_or(&0.0)).max(LEAST_STRAY);
        weights = samples.iter().map(|own| own.weight / (1.0 + (stray(own) / usual).powi(2)).powi(2)).collect();
    }
    let overall = fitted(&samples, &weights);
    let weighed = |part: usize, cell: IVec2| {
        let (own, weight) = (&samples[cover.index(cell)], weights[cover.index(cell)]);
        weight * (own.travel - overall(own.place)).extend(1.0)[part]
    };
    let spreads = [4.0, 1.5]
        .map(|width| [0, 1, 2].map(|part| Raster::from_fn(cover.size, |cell| weighed(part, cell)).blurred(width)));
    VectorGrid::from_fn(cover.size + 1, extent, |place| {
        const FAINT: f32 = 0.02;
        let refined = |wider: Vec2, sums: &[Raster; 3]| {
            let [x, y, weight] = sums.each_ref().map(|sum| sum.at(place / extent));
            (Vec2::new(x, y) + FAINT * wider) / (weight + FAINT)
        };
        overall(place) + spreads.iter().fold(Vec2::ZERO, refined)
    })
}

/// How far each place of one input goes from a frame to another.
#[derive(Hash)]
pub struct Ride<'a> {
    flows: Vec<DirectedFlow<'a>>,
    canvas: Canvas,
    /// At the first of the frames: what all places go along with. Without it, each goes by its own flow.
    thing: Option<Cover>,
}

impl<'a> Ride<'a> {
    pub fn new(shot: &'a Shot<'a>, frames: [f64; 2], side: Side, layer: LayerId, thing: Option<Cover>) -> Result<Self> {
        let flow = |step: &[f64]| DirectedFlow::new(shot, [step[0], step[1]], side, Some(layer)).transpose();
        let flows = way(frames[0], frames[1]).windows(2).filter_map(flow).collect::<Result<_>>()?;
        Ok(Self { flows, canvas: shot.known_digest(frames[0])?.canvas, thing })
    }

    pub fn is_still(&self) -> bool {
        self.flows.is_empty()
    }
}

impl Stage for Ride<'_> {
    type Output = VectorGrid;

    fn make(&self, run: Run) -> Result<VectorGrid> {
        let motion = |(index, flow): (usize, &DirectedFlow)| flow.motion(run.nth(index, self.flows.len()));
        let (motions, extent) =
            (self.flows.iter().enumerate().map(motion).collect::<Result<Vec<FrameMotion>>>()?, self.canvas.extent());
        Ok(self.thing.as_ref().map_or_else(|| carry::chained(&motions, extent), |own| travel_of(own, &motions, extent)))
    }

    fn bytes(travel: &VectorGrid) -> usize {
        size_of_val(&travel.values[..])
    }
}
