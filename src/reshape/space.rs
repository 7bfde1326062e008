//! The principal components of the examples' distances.

use nalgebra::{DMatrix, DVector};

const MOST_COMPONENTS: usize = 35;
/// A component with less than this share of the variance is only rounding.
const LEAST_VARIANCE: f64 = 1e-9;

/// The largest eigenvalues of a symmetric matrix, and their vectors as columns.
pub fn leading_eigenvectors(matrix: DMatrix<f64>, count: usize) -> (DVector<f64>, DMatrix<f64>) {
    let eigen = matrix.symmetric_eigen();
    let mut order: Vec<usize> = (0..eigen.eigenvalues.len()).collect();
    order.sort_by(|a, b| eigen.eigenvalues[*b].total_cmp(&eigen.eigenvalues[*a]));
    order.truncate(count);
    (eigen.eigenvalues.select_rows(&order), eigen.eigenvectors.select_columns(&order))
}

/// Each column less the mean of all.
pub fn centered(columns: &DMatrix<f64>) -> DMatrix<f64> {
    let mean = columns.column_mean();
    DMatrix::from_fn(columns.nrows(), columns.ncols(), |row, column| columns[(row, column)] - mean[row])
}

/// Weights under which long and short edges count about alike. One that hardly varies is not raised to a full voice.
pub fn even_weights(distances: &DMatrix<f64>) -> DVector<f64> {
    let spreads = distances.column_variance().map(|variance| variance.max(0.0).sqrt());
    spreads.add_scalar(0.5 * spreads.mean() + 1e-9).map(f64::recip)
}

/// The examples' components have a total variance of 1.
pub struct FaceSpace {
    mean: DVector<f64>,
    to_components: DMatrix<f64>,
    /// The change in the distances, for a change in the components.
    pub to_distances: DMatrix<f64>,
    /// The examples' standard deviation along each component.
    pub spreads: DVector<f64>,
}

impl FaceSpace {
    /// `distances` has a column for each example. The `weights` say how much each edge counts.
    pub fn new(distances: &DMatrix<f64>, weights: &DVector<f64>) -> Self {
        let (offsets, count) = (centered(distances), distances.ncols());
        let mut weighted = offsets.clone();
        weighted.column_iter_mut().for_each(|mut column| column.component_mul_assign(weights));
        let norm = weighted.norm().max(1e-9);
        weighted /= norm;
        // There are far fewer examples than edges, so each component is found as a mix of the examples.
        let (variances, mixes) = leading_eigenvectors(weighted.tr_mul(&weighted), MOST_COMPONENTS.min(count - 1));
        let spreads = variances.map(|variance| variance.max(LEAST_VARIANCE).sqrt());
        let (mixes, root) = (mixes * DMatrix::from_diagonal(&spreads.map(f64::recip)), (count as f64).sqrt());
        let mut to_components = (weighted * &mixes).transpose();
        to_components.column_iter_mut().zip(weights).for_each(|(mut column, weight)| column *= weight * root / norm);
        Self { mean: distances.column_mean(), to_components, to_distances: offsets * mixes / root, spreads }
    }

    pub fn components(&self, distances: &DVector<f64>) -> DVector<f64> {
        &self.to_components * (distances - &self.mean)
    }
}
