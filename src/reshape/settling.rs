//! Landmarks that the matches disagree on, placed as the examples' shapes suggest from the rest.
//!
//! The examples give a Gaussian prior, and each landmark's consensus is a measurement of it, as noisy as its votes.

use glam::DVec2;
use nalgebra::{DMatrix, DVector};

use super::face;

/// The solve grows with the cube of this.
const MOST_LANDMARKS: usize = 600;
/// Lengths are in radii of the face. So few examples tie landmarks that lie further apart only by chance.
const TIED_WITHIN: f64 = 0.8;
/// A smooth move of this size, over that distance, is likely even if no example shows it.
const UNSEEN_MOVE: [f64; 2] = [0.015, 0.3];
const LEAST_NOISE: f64 = 0.003;
/// The votes err together, so their consensus is less sure than their spread says.
const DOUBT: f64 = 5.0;
/// The median of a squared distance, in variances along one axis.
const MEDIAN_SQUARE: f64 = 1.39;

fn flattened(face: &[DVec2]) -> DVector<f64> {
    DVector::from_iterator(2 * face.len(), face.iter().flat_map(DVec2::to_array))
}

/// The likeliest face, given the `votes` and what they have `agreed`.
pub fn settled(agreed: Vec<DVec2>, votes: &[Vec<DVec2>], examples: &[&[DVec2]]) -> Vec<DVec2> {
    if agreed.len() > MOST_LANDMARKS {
        return agreed;
    }
    let (radius, count) = (face::radius(&agreed), examples.len() as f64);
    let shapes: Vec<_> = examples.iter().map(|example| flattened(&face::aligned(example, &agreed))).collect();
    let mean = shapes.iter().sum::<DVector<f64>>() / count;
    let deviations = DMatrix::from_columns(&shapes.iter().map(|shape| shape - &mean).collect::<Vec<_>>());
    let covariance = (&deviations * deviations.transpose()).map_with_location(|row, column, sum| {
        let squared = agreed[row / 2].distance_squared(agreed[column / 2]) / (radius * radius);
        let unseen = f64::from(row % 2 == column % 2) * (UNSEEN_MOVE[0] * radius).powi(2);
        sum / count * (-squared / TIED_WITHIN.powi(2)).exp() + unseen * (-squared / UNSEEN_MOVE[1].powi(2)).exp()
    });
    let noise = DVector::from_fn(mean.len(), |row, _| {
        let mut squares: Vec<f64> = votes.iter().map(|vote| vote[row / 2].distance_squared(agreed[row / 2])).collect();
        squares.sort_by(f64::total_cmp);
        DOUBT * (squares[squares.len() / 2] / MEDIAN_SQUARE + (LEAST_NOISE * radius).powi(2))
    });
    let Some(factor) = (&covariance + DMatrix::from_diagonal(&noise)).cholesky() else { return agreed };
    let likeliest = &covariance * factor.solve(&(flattened(&agreed) - &mean)) + mean;
    likeliest.as_slice().chunks(2).map(DVec2::from_slice).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_disputed_landmark_joins_the_rest_and_an_undisputed_oddity_stays() {
        let oval = |height: f64| -> Vec<DVec2> {
            (0..24)
                .map(|step| DVec2::from_angle(f64::from(15 * step).to_radians()) * DVec2::new(100.0, height))
                .collect()
        };
        let (examples, truth) = ([90.0, 100.0, 110.0, 130.0].map(oval), oval(120.0));
        let mut agreed = truth.clone();
        agreed[3].x += 12.0;
        agreed[15].x += 2.0;
        let vote = |turn: f64| {
            let mut vote = agreed.clone();
            vote[3] += 15.0 * DVec2::from_angle(turn);
            vote
        };
        let found = settled(agreed.clone(), &[0.0, 2.0, 4.0].map(vote), &examples.each_ref().map(Vec::as_slice));
        assert!(found[3].distance(truth[3]) < 2.0, "{}", found[3] - truth[3]);
        assert!(found[15].distance(agreed[15]) < found[15].distance(truth[15]), "{}", found[15] - truth[15]);
    }
}
