//! Values at scattered places, continued over the plane: an affine fit, and what it misses by inverse distances.

use glam::{Mat2, Vec2, Vec4, Vec4Swizzles};

pub struct Scatter {
    /// The mean place, the mean value, and how the value changes across and down.
    middle: Vec2,
    mean: Vec4,
    slopes: [Vec4; 2],
    misses: Vec<(Vec2, Vec4)>,
    /// The square of the distance within which places are not told apart.
    blur: f32,
}

impl Scatter {
    /// Each value is two vectors. Of many samples, about `most` are used. `blur` is a distance.
    pub fn new(samples: &[(Vec2, Vec4)], most: usize, blur: f32) -> Self {
        let samples: Vec<(Vec2, Vec4)> = samples.iter().step_by(samples.len().div_ceil(most).max(1)).copied().collect();
        let count = samples.len().max(1) as f32;
        let middle = samples.iter().map(|own| own.0).sum::<Vec2>() / count;
        let mean = samples.iter().map(|own| own.1).sum::<Vec4>() / count;
        let (mut spread, mut trends) = (Mat2::IDENTITY * (count * blur * blur), [Vec4::ZERO; 2]);
        for (way, change) in samples.iter().map(|(place, value)| (*place - middle, *value - mean)) {
            spread += Mat2::from_cols(way * way.x, way * way.y);
            trends = [trends[0] + way.x * change, trends[1] + way.y * change];
        }
        let inverse = spread.inverse();
        let slopes = [inverse.x_axis, inverse.y_axis].map(|own| own.x * trends[0] + own.y * trends[1]);
        let fit = Self { middle, mean, slopes, misses: Vec::new(), blur: blur * blur };
        Self { misses: samples.into_iter().map(|(place, value)| (place, value - fit.at(place))).collect(), ..fit }
    }

    pub fn at(&self, place: Vec2) -> Vec4 {
        let (sum, total) = self.misses.iter().fold((Vec4::ZERO, 1e-20), |(sum, total), (own, miss)| {
            let weight = (self.blur / (own.distance_squared(place) + self.blur)).powi(2);
            (sum + weight * *miss, total + weight)
        });
        let way = place - self.middle;
        self.mean + way.x * self.slopes[0] + way.y * self.slopes[1] + sum / total
    }

    /// The first of the two vectors.
    pub fn first_at(&self, place: Vec2) -> Vec2 {
        self.at(place).xy()
    }
}
