//! Moves of landmarks that vary smoothly over a face, as a Gaussian process. Places are in units of the face's size.

use glam::DVec2;
use nalgebra::DMatrix;

use super::space::leading_eigenvectors;

pub struct Coherence {
    /// Landmarks that are much nearer than this move together.
    pub reach: f64,
    /// The variance of a landmark's own slip, which no other follows.
    pub slack: f64,
}

impl Coherence {
    /// Matérn's, of order 3/2.
    fn covariance(&self, rows: &[DVec2], columns: &[DVec2]) -> DMatrix<f64> {
        DMatrix::from_fn(rows.len(), columns.len(), |row, column| {
            let gap = rows[row].distance(columns[column]) / self.reach;
            (1.0 + gap) * (-gap).exp()
        })
    }

    /// How much of each `leading` landmark's move each of the `following` takes, a row for each of those.
    fn influence(&self, following: &[DVec2], leading: &[DVec2]) -> DMatrix<f64> {
        let among = self.covariance(leading, leading) + DMatrix::identity(leading.len(), leading.len()) * self.slack;
        let between = self.covariance(leading, following);
        among.cholesky().map_or_else(|| &between * 0.0, |among| among.solve(&between)).transpose()
    }

    /// The moves of the `following` places, when the `leading` ones make these.
    pub fn follow(&self, following: &[DVec2], leading: &[DVec2], moves: &[DVec2]) -> Vec<DVec2> {
        let influence = self.influence(following, leading);
        influence.row_iter().map(|shares| shares.iter().zip(moves).map(|(share, step)| step * *share).sum()).collect()
    }

    /// The `count` likeliest ways for landmarks to move while others are `held`, each a column as large as it is likely.
    pub fn modes(&self, moving: &[DVec2], held: &[DVec2], count: usize) -> DMatrix<f64> {
        let free = self.covariance(moving, moving) - self.influence(moving, held) * self.covariance(held, moving);
        let (variances, patterns) = leading_eigenvectors(free, count);
        patterns * DMatrix::from_diagonal(&variances.map(|variance| variance.max(0.0).sqrt()))
    }
}
