//! Recursive least squares.

use crate::error::{Result, finite, positive, require};
use crate::numeric::{Dense, Matrix};
use serde::{Deserialize, Serialize};

/// An estimate of linear weights that is updated by each new measurement.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RecursiveLeastSquares {
    estimate: Matrix,
    /// A square root of the covariance, which rounding cannot make indefinite (Potter's form).
    root: Matrix,
    forgetting: f64,
    /// The covariance's first size, beyond which forgetting does not inflate it.
    ceiling: f64,
}

impl RecursiveLeastSquares {
    /// Starts from zero weights with `variance` on each, which should be large. Each sample's weight
    /// shrinks by the factor `forgetting` with every later one.
    pub fn new(count: usize, variance: f64, forgetting: f64) -> Result<Self> {
        positive("the initial variance", variance)?;
        require!(
            (1..=1000).contains(&count) && forgetting > 0.0 && forgetting <= 1.0,
            Input,
            "give 1 to 1000 weights, and a forgetting factor above 0 and at most 1"
        );
        let root: Dense = Dense::identity(count, count) * variance.sqrt();
        Ok(Self {
            estimate: Matrix(Dense::zeros(count, 1)),
            ceiling: root.norm(),
            root: Matrix(root),
            forgetting,
        })
    }

    /// Takes one measurement and its regressors, and returns the new estimate.
    pub fn update(&mut self, regressors: &[f64], measured: f64) -> Result<Vec<f64>> {
        require!(
            regressors.len() == self.estimate.row_count(),
            Input,
            "{} regressors were given for {} weights",
            regressors.len(),
            self.estimate.row_count()
        );
        finite("the regressors", regressors)?;
        finite("the measurement", &[measured])?;
        let (row, root) = (Dense::from_column_slice(regressors.len(), 1, regressors), &mut self.root.0);
        // Without new information, forgetting would inflate the covariance until it overflowed.
        if root.norm() < self.ceiling {
            *root /= self.forgetting.sqrt();
        }
        let projected: Dense = root.tr_mul(&row);
        let (spread, direction): (f64, Dense) = (1.0 + projected.norm_squared(), &*root * &projected);
        self.estimate.0 += &direction * ((measured - row.dot(&self.estimate.0)) / spread);
        *root -= direction * projected.transpose() / (spread + spread.sqrt());
        Ok(self.estimate.0.as_slice().to_vec())
    }
}
