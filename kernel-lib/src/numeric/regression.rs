//! Nonlinear least squares by Levenberg-Marquardt, and confidence intervals.

use super::{Dense, invert};
use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DVector, Dyn, Owned};
use statrs::distribution::{ContinuousCDF, StudentsT};

/// Residuals at a point whose coordinates are all of order one; `None` where there are none.
pub(crate) type Residuals<'a> = &'a dyn Fn(&[f64]) -> Option<Vec<f64>>;

struct Problem<'a> {
    residuals: Residuals<'a>,
    point: DVector<f64>,
    count: usize,
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Problem<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, point: &DVector<f64>) {
        self.point.copy_from(point);
    }

    fn params(&self) -> DVector<f64> {
        self.point.clone()
    }

    /// Large residuals, not none, so that the solver shortens its step and goes on.
    fn residuals(&self) -> Option<DVector<f64>> {
        Some((self.residuals)(self.point.as_slice()).unwrap_or_else(|| vec![1e50; self.count]).into())
    }

    fn jacobian(&self) -> Option<Dense> {
        jacobian(self.residuals, self.point.as_slice())
    }
}

/// The point of least squared residuals that is reached from `start`, and that sum.
pub(crate) fn least_squares(residuals: Residuals, start: &[f64], patience: usize) -> Option<(Vec<f64>, f64)> {
    let problem = Problem { residuals, point: start.to_vec().into(), count: residuals(start)?.len() };
    let (solved, _) = LevenbergMarquardt::new()
        .with_ftol(1e-13)
        .with_xtol(1e-11)
        .with_stepbound(1.0)
        .with_patience(patience)
        .minimize(problem);
    let squares: f64 = residuals(solved.point.as_slice())?.iter().map(|residual| residual * residual).sum();
    squares.is_finite().then(|| (solved.point.as_slice().to_vec(), squares))
}

/// By forward differences.
pub(crate) fn jacobian(residuals: Residuals, point: &[f64]) -> Option<Dense> {
    const STEP: f64 = 1e-7;
    let base: Vec<f64> = residuals(point)?;
    let mut result = Dense::zeros(base.len(), point.len());
    for (index, mut column) in result.column_iter_mut().enumerate() {
        let mut moved: Vec<f64> = point.to_vec();
        moved[index] += STEP;
        column
            .iter_mut()
            .zip(residuals(&moved)?.iter().zip(&base))
            .for_each(|(slope, (after, before))| *slope = (after - before) / STEP);
    }
    Some(result)
}

/// Half-widths of the 95 % confidence intervals, for independent residuals of one variance.
/// `None` if the columns of the Jacobian are too nearly dependent.
pub(crate) fn confidence(jacobian: &Dense, squares: f64) -> Option<Vec<f64>> {
    let freedom: f64 = jacobian.nrows() as f64 - jacobian.ncols() as f64;
    let quantile: f64 = StudentsT::new(0.0, 1.0, freedom.min(1e5)).ok()?.inverse_cdf(0.975);
    let information: Dense = jacobian.tr_mul(jacobian);
    let covariance: Dense = invert(&information)?;
    let half_width = |index: usize| {
        let inflation: f64 = covariance[(index, index)] * information[(index, index)];
        (0.0..1e11)
            .contains(&inflation)
            .then(|| quantile * (covariance[(index, index)] * squares / freedom).sqrt())
    };
    (0..jacobian.ncols()).map(half_width).collect()
}
