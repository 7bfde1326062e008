//! The shape of a frame whose rates differ from place to place or from band to band (equation 8 of Liao et al. 2016).

use glam::{Mat2, UVec2, Vec2, Vec3};

use super::bands::ShapeBands;
use super::beyond::Further;
use super::limit;
use super::paths::{PathGrids, path_factors};
use crate::error::Result;
use crate::solve::VectorGrid;

/// The frames past each end that the shapes between are blended from.
const FRAMES_BEYOND: usize = 4;

/// A shape as one on the paths, and a further warp if it lies past an end.
pub type PoseAt<'a> = &'a dyn Fn(f32) -> Result<(f32, Option<Further>)>;

/// Each halfway node's displacement. It never folds.
#[derive(Clone)]
pub struct Displacement {
    /// Its origin lies `margin` of the domain before the domain's.
    pub grid: VectorGrid,
    pub margin: f32,
}

/// Frames at even steps from one end to the furthest shape past it.
struct Overrun {
    end: f32,
    furthest: f32,
    frames: Vec<(f32, Option<Further>)>,
}

impl Overrun {
    fn new(end: f32, furthest: f32, reach: PoseAt) -> Result<Self> {
        let steps = if furthest == end { 0 } else { FRAMES_BEYOND };
        let frames = (0..=steps).map(|step| reach(end + (furthest - end) * step as f32 / FRAMES_BEYOND as f32));
        Ok(Self { end, furthest, frames: frames.collect::<Result<_>>()? })
    }

    fn position(&self, paths: &PathGrids, p: Vec2, shape: f32) -> Vec2 {
        let in_frame = |(shape, further): &(f32, Option<Further>)| {
            let place = paths.position(p, *shape);
            place + further.as_ref().map_or(Vec2::ZERO, |further| further.grid.at(place - further.corner))
        };
        let steps = ((shape - self.end) / (self.furthest - self.end) * FRAMES_BEYOND as f32).max(0.0);
        let step = (steps as usize).min(FRAMES_BEYOND - 1);
        match &self.frames[..] {
            [only] => in_frame(only),
            frames => in_frame(&frames[step]).lerp(in_frame(&frames[step + 1]), steps - step as f32),
        }
    }
}

/// The least and the most speed of the points at a node, in the halfway domain, as the shape runs from 0 to 1.
fn speeds(paths: &PathGrids, p: Vec2) -> [Vec2; 2] {
    let step = paths.v.spacing();
    let jacobian = |grid: &VectorGrid| {
        let slope = |axis: Vec2| (grid.at(p + axis) - grid.at(p - axis)) / (2.0 * axis.length());
        Mat2::from_cols(slope(step * Vec2::X), slope(step * Vec2::Y))
    };
    let (v, w, dv, dw) = (paths.v.at(p), paths.w.at(p), jacobian(&paths.v), jacobian(&paths.w));
    [0.0, 0.5, 1.0].into_iter().fold([Vec2::ZERO; 2], |[least, most], shape| {
        let (along, bulge) = path_factors(shape);
        let speed = (Mat2::IDENTITY + dv * along + dw * bulge).inverse_or_zero() * (2.0 * v - 4.0 * along * w);
        [least.min(limit::per_axis(speed)), most.max(limit::per_axis(speed))]
    })
}

impl Displacement {
    /// `rates` gives the three shape rates at a halfway point, which lie within `range`.
    pub fn new(
        paths: &PathGrids,
        rates: impl Fn(Vec2) -> Vec3,
        [least, most]: [f32; 2],
        bands: Option<&ShapeBands>,
        reach: PoseAt,
    ) -> Result<Self> {
        let margin = if least < 0.0 || most > 1.0 { Further::MARGIN } else { 0.0 };
        let padding: UVec2 = ((paths.v.nodes - 1).as_vec2() * margin).as_uvec2();
        let (nodes, extent) = (paths.v.nodes + 2 * padding, paths.v.extent * (1.0 + 2.0 * margin));
        let places = VectorGrid::from_fn(nodes, extent, |place| place - margin * paths.v.extent);
        let rates: Vec<Vec3> = places.values.iter().map(|p| rates(*p)).collect();
        let overruns = [Overrun::new(0.0, least.min(0.0), reach)?, Overrun::new(1.0, most.max(1.0), reach)?];
        let moved = |shapes: &[f32]| {
            let displacement = |(p, shape): (&Vec2, &f32)| match *shape {
                0.0..=1.0 => paths.position(*p, *shape) - *p,
                _ => overruns[usize::from(*shape > 1.0)].position(paths, *p, *shape) - *p,
            };
            VectorGrid { values: places.values.iter().zip(shapes).map(displacement).collect(), ..places }
        };

        let lows: Vec<f32> = rates.iter().map(|rates| rates.x).collect();
        let mean = (lows.iter().map(|low| f64::from(*low)).sum::<f64>() / lows.len() as f64) as f32;
        let mut grid = moved(&vec![mean; lows.len()]);
        if least < most {
            let speeds: Vec<[Vec2; 2]> = places.values.iter().map(|p| speeds(paths, *p)).collect();
            grid = limit::unfolded(&grid, moved(&limit::softened(&lows, &speeds, nodes, places.spacing())));
        }
        if let Some(ShapeBands { detail: [from, to], .. }) = bands {
            let mut wanted = grid.clone();
            for ((value, p), rates) in wanted.values.iter_mut().zip(&places.values).zip(&rates) {
                *value += (rates.z - rates.x) * from.at(*p) + (rates.y - rates.x) * to.at(*p);
            }
            grid = limit::unfolded(&grid, wanted);
        }
        Ok(Self { grid, margin })
    }
}
