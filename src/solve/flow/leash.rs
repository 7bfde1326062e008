//! Keeping the flow near a rough field, wherever that already brings the frames' shapes together.
//!
//! A face that has turned has other shading. The flow compares colours, and would tear it up to match those.

use glam::Vec2;

use crate::error::Result;
use crate::gpu::Gpu;
use crate::picture::Raster;
use crate::solve::VectorGrid;
use crate::solve::pyramid::Level;

/// Shapes are compared on a level that is at most this wide.
pub const SIDE: u32 = 128;
/// In domain units of v, where the rough field is fully trusted.
const LENGTH: f32 = 0.003;
/// The correlation at which trust begins, and at which it is full.
const TRUSTED: [f32; 2] = [0.4, 0.6];
/// The same for v beside the frame's mean. What has moved less keeps its shading, and small things may cross it.
const MOVED: [f32; 2] = [0.008, 0.016];

pub struct Leash {
    trust: Raster<f32>,
}

impl Leash {
    pub fn new(gpu: &Gpu, level: &Level, rough: &VectorGrid) -> Result<Self> {
        let (size, extent) = (level.size(), level.extent);
        let [from, to] = level.read(gpu)?.map(|values| Raster { size, values });
        let lumas = Raster::new(size, |_, place| {
            let v = rough.at(place * extent) / extent;
            Vec2::new(from.at(place - v).x, to.at(place + v).x)
        });
        let (correlation, overall) =
            (lumas.correlation(), rough.values.iter().sum::<Vec2>() / rough.values.len() as f32);
        let ramp = |value: f32, [low, high]: [f32; 2]| ((value - low) / (high - low)).clamp(0.0, 1.0);
        let trust = Raster::new(size, |index, place| {
            ramp(correlation.values[index], TRUSTED) * ramp(rough.at(place * extent).distance(overall), MOVED)
        });
        Ok(Self { trust })
    }

    pub fn hold(&self, grid: &mut VectorGrid, rough: &VectorGrid) {
        let (columns, spacing) = (grid.nodes.x, grid.spacing());
        for (node, v) in (0..).zip(&mut grid.values) {
            let place = Vec2::new((node % columns) as f32, (node / columns) as f32) * spacing;
            let (own, trust) = (rough.at(place), self.trust.at(place / grid.extent));
            *v = own + (*v - own).clamp_length_max(LENGTH / trust.max(1e-6));
        }
    }
}
