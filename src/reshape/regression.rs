//! Predicting a score from a face's distances by support vector regression, and finding how well that works.

use nalgebra::{DMatrix, DVector};
use smartcore::linalg::basic::matrix::DenseMatrix;
use smartcore::svm::Kernels;
use smartcore::svm::svr::{SVR, SVRParameters};

use super::examples::ScoredFaces;
use super::mesh::FaceMesh;
use super::space::{self, FaceSpace};
use crate::error::{Error, Result};
use crate::progress::Progress;

const FOLDS: usize = 10;
/// The kernel's γ and the cost of a miss, among which cross-validation chooses: from nearly linear and trusting the
/// scores, to curved or doubting them.
const CANDIDATES: [(f64, f64); 5] = [(0.05, 100.0), (0.05, 10.0), (0.5, 10.0), (0.5, 1.0), (0.05, 1.0)];
/// A miss of this many standard deviations costs nothing.
const TOLERATED_MISS: f64 = 0.1;
/// Examples whose distances all vary by less than this share of a face have one shape.
const LEAST_SPREAD: f64 = 1e-4;

/// How well examples that were left out are predicted.
pub struct Validation {
    pub examples: usize,
    /// R²: the share of the scores' variance.
    pub explained: f64,
    /// The root mean square miss and the scores' standard deviation, in their given units.
    pub error: f64,
    pub spread: f64,
}

impl Validation {
    /// The fewer the examples, the more a random score seems explained.
    pub fn beats_chance(&self) -> bool {
        self.explained > 0.1 + 4.0 / self.examples as f64
    }
}

pub struct Training {
    /// A column for each example.
    pub distances: DMatrix<f64>,
    /// In standard deviations from their mean.
    pub scores: DVector<f64>,
    mean_score: f64,
    spread: f64,
}

impl Training {
    pub fn new(mesh: &FaceMesh, examples: &ScoredFaces) -> std::result::Result<Self, &'static str> {
        let columns: Vec<DVector<f64>> = examples.all.iter().map(|example| mesh.distances(&example.face)).collect();
        let distances = DMatrix::from_columns(&columns);
        if !distances.iter().all(|distance| distance.is_finite()) {
            return Err("the landmarks of an example do not span a face");
        }
        if space::centered(&distances).amax() < LEAST_SPREAD {
            return Err("all the examples have the same shape, so there is nothing to learn");
        }
        let given = DVector::from_iterator(columns.len(), examples.all.iter().map(|example| example.score));
        let offsets = given.add_scalar(-given.mean());
        let spread = offsets.norm() / (given.len() as f64).sqrt();
        Ok(Self { distances, scores: offsets / spread, mean_score: given.mean(), spread })
    }

    pub fn in_given_units(&self, score: f64) -> f64 {
        self.mean_score + score * self.spread
    }

    /// The candidate that predicts best, set up with all the examples.
    pub fn best_regression(&self, progress: Progress) -> Result<(Regression, Validation)> {
        let (count, mut misses) = (self.scores.len(), [0.0; CANDIDATES.len()]);
        let folds = FOLDS.min(count);
        for fold in 0..folds {
            progress.report(fold as f32 / folds as f32)?;
            // The examples are in the order of their scores, so each fold spans them.
            let (left_out, kept): (Vec<usize>, Vec<usize>) = (0..count).partition(|index| index % folds == fold);
            let mut regression =
                Regression::new(&self.distances.select_columns(&kept), &self.scores.select_rows(&kept))?;
            for (candidate, sum) in CANDIDATES.into_iter().zip(&mut misses) {
                regression = regression.with(candidate);
                let score = regression.fitted()?;
                let miss =
                    |index: &usize| score.of_distances(&self.distances.column(*index).into()) - self.scores[*index];
                *sum += left_out.iter().map(|index| miss(index).powi(2)).sum::<f64>() / count as f64;
            }
        }
        let best = (0..misses.len()).min_by(|a, b| misses[*a].total_cmp(&misses[*b])).unwrap_or(0);
        let (explained, error) = (1.0 - misses[best], misses[best].sqrt() * self.spread);
        let regression = Regression::new(&self.distances, &self.scores)?.with(CANDIDATES[best]);
        Ok((regression, Validation { examples: count, explained, error, spread: self.spread }))
    }
}

/// A few dozen examples cannot fix hundreds of edges, so each counts by the square of its correlation with the scores.
/// On portraits, that halves the variance that is left unexplained.
fn relevant_weights(distances: &DMatrix<f64>, scores: &DVector<f64>) -> DVector<f64> {
    let (offsets, scores) = (space::centered(distances), scores.add_scalar(-scores.mean()));
    let by_chance = 1.0 / scores.len() as f64;
    space::even_weights(distances).map_with_location(|edge, _, weight| {
        let own = offsets.row(edge).transpose();
        weight * (by_chance + (own.dot(&scores) / (own.norm() * scores.norm() + 1e-12)).powi(2))
    })
}

fn failure(cause: smartcore::error::Failed) -> Error {
    Error::Invalid(format!("the scores cannot be fitted: {cause}"))
}

pub struct Regression {
    space: FaceSpace,
    components: DenseMatrix<f64>,
    scores: Vec<f64>,
    parameters: SVRParameters<f64>,
}

impl Regression {
    fn new(distances: &DMatrix<f64>, scores: &DVector<f64>) -> Result<Self> {
        let space = FaceSpace::new(distances, &relevant_weights(distances, scores));
        let rows = distances.column_iter().map(|own| space.components(&own.into()).as_slice().to_vec()).collect();
        let components = DenseMatrix::from_2d_vec(&rows).map_err(failure)?;
        Ok(Self { space, components, scores: scores.as_slice().to_vec(), parameters: SVRParameters::default() })
    }

    fn with(self, (gamma, cost): (f64, f64)) -> Self {
        let parameters = self.parameters.with_kernel(Kernels::rbf().with_gamma(gamma));
        Self { parameters: parameters.with_c(cost).with_eps(TOLERATED_MISS), ..self }
    }

    pub fn fitted(&self) -> Result<Score<'_>> {
        let machine = SVR::fit(&self.components, &self.scores, &self.parameters).map_err(failure)?;
        Ok(Score { space: &self.space, machine })
    }
}

/// Predicts in standard deviations from the mean score.
pub struct Score<'a> {
    pub space: &'a FaceSpace,
    machine: SVR<'a, f64, DenseMatrix<f64>, Vec<f64>>,
}

impl Score<'_> {
    pub fn of_components(&self, components: &DVector<f64>) -> f64 {
        // Neither step can fail for one row and a fitted machine.
        let row = DenseMatrix::from_2d_array(&[components.as_slice()]);
        row.and_then(|row| self.machine.predict(&row)).map_or(f64::NAN, |scores| scores[0])
    }

    pub fn of_distances(&self, distances: &DVector<f64>) -> f64 {
        self.of_components(&self.space.components(distances))
    }
}
