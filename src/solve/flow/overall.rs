//! What the whole frame shares: a change of exposure, and the camera's turn and zoom. Both are taken from a coarse level.

use glam::{Vec2, Vec3, Vec4};

use crate::solve::VectorGrid;

/// The second frame less the first is `slope` times their mean, plus `offset`, in each channel.
#[derive(Clone, Copy, Debug, Default)]
pub struct ExposureChange {
    pub slope: Vec3,
    pub offset: Vec3,
}

impl ExposureChange {
    /// Takes in what is left in the `differences`, by least absolute values, so that unmatched places count little.
    pub fn refitted(self, means: &[Vec4], differences: &[Vec4]) -> Self {
        const SAMPLES: usize = 1500;
        const NOISE: f32 = 0.002;
        /// Keeps the slope of a flat channel at zero.
        const LEAST_VARIANCE: f32 = 1e-4;
        let samples = || means.iter().zip(differences).step_by((means.len() / SAMPLES) | 1);
        let mut left = Self::default();
        for _ in 0..8 {
            let mut sums = [Vec3::splat(1e-9), Vec3::ZERO, Vec3::ZERO, Vec3::ZERO, Vec3::ZERO];
            for (mean, difference) in samples() {
                let (x, y) = (mean.truncate(), difference.truncate());
                let weight = difference.w / ((y - left.slope * x - left.offset).abs() + NOISE);
                sums.iter_mut().zip([Vec3::ONE, x, y, x * x, x * y]).for_each(|(sum, term)| *sum += weight * term);
            }
            let [_, x, y, xx, xy] = sums.map(|sum| sum / sums[0]);
            let slope = (xy - x * y) / (xx - x * x + LEAST_VARIANCE);
            left = Self { slope, offset: y - slope * x };
        }
        Self { slope: self.slope + left.slope, offset: self.offset + left.offset }
    }
}

fn weighted_median(mut samples: Vec<(f32, f32)>) -> f32 {
    samples.sort_unstable_by(|first, second| first.0.total_cmp(&second.0));
    let mut remaining = samples.iter().map(|sample| sample.1).sum::<f32>() / 2.0;
    let past_half = |sample: &&(f32, f32)| {
        remaining -= sample.1;
        remaining <= 0.0
    };
    samples.iter().find(past_half).map_or(0.0, |sample| sample.0)
}

/// The turn and scale, as a complex number, that most pairs of firm nodes agree on. An object that slides across the
/// background spoils only the pairs that straddle its outline.
pub fn trend(grid: &VectorGrid, firmness: &[f32]) -> Vec2 {
    const SAMPLES: usize = 1500;
    let (columns, apart) = (grid.nodes.x as usize, grid.nodes.max_element().div_ceil(6));
    let mut slopes = Vec::new();
    for index in (0..grid.values.len()).step_by((grid.values.len() / SAMPLES) | 1) {
        let has_partner = (grid.node(index) + apart).cmplt(grid.nodes);
        for (_, step) in [(has_partner.x, 1), (has_partner.y, columns)].into_iter().filter(|axis| axis.0) {
            let other = index + step * apart as usize;
            let (way, change) = (grid.place(other) - grid.place(index), grid.values[other] - grid.values[index]);
            let slope = Vec2::new(way.dot(change), way.perp_dot(change)) / way.length_squared();
            slopes.push((slope, firmness[index].min(firmness[other])));
        }
    }
    Vec2::from(
        [0, 1].map(|part| weighted_median(slopes.iter().map(|(slope, weight)| (slope[part], *weight)).collect())),
    )
}
