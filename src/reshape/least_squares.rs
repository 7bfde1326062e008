//! Levenberg-Marquardt, for a problem that is given as two functions.

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, Owned};

/// The search ends when a step gains less than this share.
const TOLERANCE: f64 = 1e-6;

struct ResidualProblem<'a> {
    unknowns: DVector<f64>,
    residuals: &'a dyn Fn(&DVector<f64>) -> DVector<f64>,
    jacobian: &'a dyn Fn(&DVector<f64>) -> DMatrix<f64>,
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for ResidualProblem<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, unknowns: &DVector<f64>) {
        self.unknowns.copy_from(unknowns);
    }

    fn params(&self) -> DVector<f64> {
        self.unknowns.clone()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        Some((self.residuals)(&self.unknowns))
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        Some((self.jacobian)(&self.unknowns))
    }
}

/// The `count` unknowns, near zero, for which the sum of the residuals' squares is least.
pub fn minimize(
    count: usize,
    residuals: &dyn Fn(&DVector<f64>) -> DVector<f64>,
    jacobian: &dyn Fn(&DVector<f64>) -> DMatrix<f64>,
) -> DVector<f64> {
    let problem = ResidualProblem { unknowns: DVector::zeros(count), residuals, jacobian };
    LevenbergMarquardt::new().with_ftol(TOLERANCE).with_patience(1).minimize(problem).0.unknowns
}
