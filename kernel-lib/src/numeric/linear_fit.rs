//! Linear least squares by three methods, none of which returns a singular fit.

use super::{Dense, decompose};
use crate::error::{Result, error, require};
use serde::{Deserialize, Serialize};

/// The condition number above which the regressors count as dependent.
const SINGULAR: f64 = 1e10;
/// The normal equations square the condition number; above this they keep under four digits.
const SINGULAR_WHEN_SQUARED: f64 = 1e6;

/// How to solve a least-squares problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Solver {
    /// Cramer's rule on the normal equations.
    Cramer,
    /// Gaussian elimination on the normal equations.
    Gauss,
    /// A QR factorisation of the regressors, which keeps twice as many digits.
    Qr,
}

/// The weights of the columns of `regressors` that come closest to `targets`, a single column.
pub(crate) fn linear_fit(regressors: &Dense, targets: &Dense, solver: Solver) -> Result<Vec<f64>> {
    let (rows, count) = regressors.shape();
    require!(rows > count, Input, "{rows} equations are too few for {count} coefficients");
    let sizes: Vec<f64> =
        regressors.column_iter().map(|column| column.norm().max(f64::MIN_POSITIVE)).collect();
    let scaled = Dense::from_fn(rows, count, |row, column| regressors[(row, column)] / sizes[column]);
    let factors = scaled.clone().qr();
    let values: Vec<f64> = decompose(&factors.r())?.1;
    let condition: f64 = values[0] / values[count - 1];
    let singular = || {
        error!(
            Undefined,
            "the fit is singular: the data cannot tell its {count} coefficients apart. Lower the order, or use a richer input"
        )
    };
    if condition.is_nan() || condition > SINGULAR {
        return Err(singular());
    }
    require!(
        solver == Solver::Qr || condition <= SINGULAR_WHEN_SQUARED,
        Numerical,
        "the normal equations are too nearly singular (condition {:.0e}): solve by QR",
        condition * condition
    );
    let normal = || (scaled.tr_mul(&scaled), scaled.tr_mul(targets));
    let solution: Option<Dense> = match solver {
        Solver::Qr => {
            let mut rotated: Dense = targets.clone();
            factors.q_tr_mul(&mut rotated);
            factors.r().solve_upper_triangular(&rotated.rows(0, count))
        }
        Solver::Gauss => Some(normal()).and_then(|(matrix, right)| matrix.lu().solve(&right)),
        Solver::Cramer => {
            let (matrix, right) = normal();
            let replaced = |column: usize| {
                Dense::from_fn(
                    count,
                    count,
                    |row, own| if own == column { right[row] } else { matrix[(row, own)] },
                )
            };
            Some(Dense::from_fn(count, 1, |column, _| {
                replaced(column).lu().determinant() / matrix.clone().lu().determinant()
            }))
        }
    };
    Ok(solution
        .filter(|weights| weights.iter().all(|weight| weight.is_finite()))
        .ok_or_else(singular)?
        .iter()
        .zip(sizes)
        .map(|(weight, size)| weight / size)
        .collect())
}
