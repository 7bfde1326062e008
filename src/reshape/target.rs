//! Distances near a face's own that score higher.

use nalgebra::{DMatrix, DVector};

use super::least_squares;
use super::regression::{Score, Training};
use super::space::{self, FaceSpace};

/// A face moves at most this share of the usual distance between two examples, so that it stays nearest to itself.
pub const LONGEST_STEP: f64 = 0.42;

const NEIGHBOR_COUNTS: std::ops::RangeInclusive<usize> = 5..=10;
/// An example that is nearer than this share of the usual distance is the face itself, and must not outvote the rest.
const NEAREST: f64 = 0.25;
/// Neighbours that lead the face by fewer standard deviations are exaggerated, or the best faces could only lose.
const LEAST_GAIN: f64 = 1.5;
/// That adds at most this many times their difference from the mean.
const MOST_EXAGGERATION: f64 = 2.0;

/// The weight α of the likelihood. The score's is 1 - α.
const LIKELIHOOD_WEIGHT: f64 = 0.4;
/// The likelihood's Gaussian is centred this share of the way from the face to the mean. Centred on the mean, it
/// would lead every face to the same shape.
const TOWARD_MEAN: f64 = 0.05;
/// Above any prediction, so that the score can enter a sum of squares as the root of its shortfall.
const SCORE_CEILING: f64 = 100.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Toward the nearest examples that score well.
    Knn,
    /// Up the slope of the regression.
    Svr,
}

impl Method {
    pub const ALL: [Self; 2] = [Self::Knn, Self::Svr];

    pub fn name(self) -> &'static str {
        ["knn", "svr"][self as usize]
    }

    pub(super) fn target(self, training: &Training, score: &Score, own: &DVector<f64>) -> DVector<f64> {
        let ruler = Ruler::new(&training.distances);
        let step = match self {
            Self::Knn => toward_neighbors(training, score, own, &ruler),
            Self::Svr => up_the_slope(score, own),
        };
        own + &step * (LONGEST_STEP / ruler.length(&step)).min(1.0)
    }
}

/// Measures a change of distances, with the usual one between two examples as 1.
struct Ruler(DVector<f64>);

impl Ruler {
    fn new(distances: &DMatrix<f64>) -> Self {
        let weights = space::even_weights(distances);
        let variance = distances.column_variance().dot(&weights.component_mul(&weights));
        Self(weights / (2.0 * variance).sqrt())
    }

    fn length(&self, change: &DVector<f64>) -> f64 {
        change.component_mul(&self.0).norm()
    }
}

/// Each example that scores above the mean weighs that excess over its distance. The K heaviest are averaged, with the
/// K whose average is predicted to score best.
fn toward_neighbors(training: &Training, score: &Score, own: &DVector<f64>, ruler: &Ruler) -> DVector<f64> {
    let Training { distances, scores, .. } = training;
    let weight = |index: usize| scores[index] / ruler.length(&(distances.column(index) - own)).max(NEAREST);
    let mut neighbors: Vec<(usize, f64)> =
        (0..scores.len()).filter(|index| scores[*index] > 0.0).map(|index| (index, weight(index))).collect();
    neighbors.sort_by(|a, b| b.1.total_cmp(&a.1));
    let shares = |count: usize| {
        let mut weights = DVector::zeros(scores.len());
        neighbors.iter().take(count).for_each(|(index, weight)| weights[*index] = *weight);
        &weights / weights.sum()
    };
    let rated = NEIGHBOR_COUNTS.map(|count| (count, score.of_distances(&(distances * shares(count)))));
    let shares = shares(rated.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(1, |(count, _)| count));
    let (average, their_score) = (distances * &shares, scores.dot(&shares));
    let shortfall = LEAST_GAIN - (their_score - score.of_distances(own));
    let beyond = (&average - distances.column_mean()) * (shortfall / their_score).clamp(0.0, MOST_EXAGGERATION);
    // What the examples do not vary in, such as a smile among straight faces, stays the face's own.
    let space = FaceSpace::new(distances, &ruler.0);
    &space.to_distances * (space.components(&(average + beyond)) - space.components(own))
}

/// Minimises (α - 1)·score - α·log-likelihood over the principal components, each in its own standard deviations.
fn up_the_slope(score: &Score, own: &DVector<f64>) -> DVector<f64> {
    const NUDGE: f64 = 1e-4;
    let (space, start) = (score.space, score.space.components(own));
    let (count, center) = (start.len(), start.component_div(&space.spreads) * -TOWARD_MEAN);
    let stiffness = (LIKELIHOOD_WEIGHT / 2.0).sqrt();
    let shortfall = |step: &DVector<f64>| {
        let score = score.of_components(&(&start + step.component_mul(&space.spreads)));
        ((1.0 - LIKELIHOOD_WEIGHT) * (SCORE_CEILING - score).max(0.0)).sqrt()
    };
    let residuals = |step: &DVector<f64>| ((step - &center) * stiffness).push(shortfall(step));
    let jacobian = |step: &DVector<f64>| {
        let (mut slopes, here) = (DMatrix::identity(count + 1, count) * stiffness, shortfall(step));
        for index in 0..count {
            let mut nudged = step.clone();
            nudged[index] += NUDGE;
            slopes[(count, index)] = (shortfall(&nudged) - here) / NUDGE;
        }
        slopes
    };
    &space.to_distances * least_squares::minimize(count, &residuals, &jacobian).component_mul(&space.spreads)
}
