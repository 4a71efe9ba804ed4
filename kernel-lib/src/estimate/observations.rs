//! Fitting a static law to a batch of measurements.

use super::column;
use crate::error::{Result, error, finite, require, same_length};
use crate::numeric::regression::{confidence, jacobian, least_squares};
use crate::numeric::{Dense, Solver, linear_fit};
use serde::{Deserialize, Serialize};

/// Measured values, and the conditions under which each was taken.
///
/// A *law* is a function of its parameters and of one measurement's conditions.
///
/// ```
/// use muffle::prelude::*;
/// let data = Observations::new(&[&[1.0, 2.0, 3.0]], &[2.0, 8.0, 18.0])?;
/// let fit = data.fit(|parameters, x| parameters[0] * x[0].powf(parameters[1]), &[1.0, 1.0])?;
/// assert!((fit.parameters[1] - 2.0).abs() < 1e-6);
/// # Ok::<(), muffle::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Observations {
    /// The conditions and the value of each measurement.
    pub(crate) rows: Vec<(Vec<f64>, f64)>,
}

/// The parameters with the least sum of squared residuals.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Regression {
    /// The estimates.
    pub parameters: Vec<f64>,
    /// Half the width of each one's 95 % confidence interval.
    pub uncertainties: Vec<f64>,
    /// The sum of squared residuals.
    pub squares: f64,
    /// The scatter of one measurement: the root of that sum per degree of freedom.
    pub deviation: f64,
}

impl Observations {
    /// From a list for each condition, and the measured values.
    pub fn new(conditions: &[&[f64]], measured: &[f64]) -> Result<Self> {
        require!(
            !conditions.is_empty() && !measured.is_empty(),
            Input,
            "give at least one condition and one measurement"
        );
        finite("the measurements", measured)?;
        for values in conditions {
            same_length("each condition and the measurements", values, measured)
                .and(finite("the conditions", values))?;
        }
        let row =
            |(index, &value): (usize, &f64)| (conditions.iter().map(|values| values[index]).collect(), value);
        Ok(Self { rows: measured.iter().enumerate().map(row).collect() })
    }

    /// The sum of squared residuals of a law.
    pub fn squares(&self, law: impl Fn(&[f64], &[f64]) -> f64, parameters: &[f64]) -> Result<f64> {
        Ok(self.residuals(&law, parameters)?.iter().map(|residual| residual * residual).sum())
    }

    /// A constant, then a weight for each condition, by QR.
    pub fn fit_linear(&self) -> Result<Regression> {
        let count: usize = 1 + self.rows.first().map_or(0, |row| row.0.len());
        let regressors = Dense::from_fn(self.rows.len(), count, |row, index| {
            index.checked_sub(1).map_or(1.0, |index| self.rows[row].0[index])
        });
        let measured: Dense = column(&self.rows.iter().map(|row| row.1).collect::<Vec<f64>>());
        let parameters: Vec<f64> = linear_fit(&regressors, &measured, Solver::Qr)?;
        let squares: f64 = (&regressors * column(&parameters) - measured).norm_squared();
        Regression::new(&parameters, &vec![1.0; count], &regressors, squares)
    }

    /// Any law, by Levenberg-Marquardt. It finds the minimum nearest to `start`, whose sizes also
    /// set the parameters' scales.
    pub fn fit(&self, law: impl Fn(&[f64], &[f64]) -> f64, start: &[f64]) -> Result<Regression> {
        self.require_enough(start)?;
        self.residuals(&law, start)?;
        let scales: Vec<f64> =
            start.iter().map(|&value| if value == 0.0 { 1.0 } else { value.abs() }).collect();
        let residuals = |point: &[f64]| self.residuals(&law, &rescaled(point, &scales)).ok();
        let first: Vec<f64> = start.iter().zip(&scales).map(|(value, scale)| value / scale).collect();
        let failed = || error!(Numerical, "the fit did not converge: start nearer to the answer");
        let (point, squares) = least_squares(&residuals, &first, 500).ok_or_else(failed)?;
        Regression::new(&point, &scales, &jacobian(&residuals, &point).ok_or_else(failed)?, squares)
    }

    pub(super) fn require_enough(&self, start: &[f64]) -> Result<()> {
        require!(
            (1..self.rows.len()).contains(&start.len()),
            Input,
            "{} measurements cannot fit {} parameters: there must be more measurements",
            self.rows.len(),
            start.len()
        );
        finite("the starting parameters", start)
    }

    /// The law minus each measurement.
    pub(super) fn residuals(
        &self,
        law: &dyn Fn(&[f64], &[f64]) -> f64,
        parameters: &[f64],
    ) -> Result<Vec<f64>> {
        let residuals: Vec<f64> =
            self.rows.iter().map(|(conditions, value)| law(parameters, conditions) - value).collect();
        require!(
            residuals.iter().all(|residual| residual.abs() < 1e100),
            Numerical,
            "the law is undefined or diverges at the parameters {parameters:?}"
        );
        Ok(residuals)
    }
}

impl Regression {
    /// From a solution and its Jacobian, both in units of `scales`.
    fn new(point: &[f64], scales: &[f64], slopes: &Dense, squares: f64) -> Result<Self> {
        let widths: Vec<f64> = confidence(slopes, squares).ok_or_else(|| {
            error!(Undefined, "the measurements cannot tell the {} parameters apart", point.len())
        })?;
        let deviation: f64 = (squares / (slopes.nrows() - point.len()) as f64).sqrt();
        Ok(Self {
            parameters: rescaled(point, scales),
            uncertainties: rescaled(&widths, scales),
            squares,
            deviation,
        })
    }
}

fn rescaled(values: &[f64], scales: &[f64]) -> Vec<f64> {
    values.iter().zip(scales).map(|(value, scale)| value * scale).collect()
}
