//! Power series that start with 1, given by their further coefficients from the lowest power up.

use super::{Dense, Matrix};
use crate::error::{Result, error};

/// The series of `1 / series`, to as many terms.
pub(crate) fn reciprocal(series: &[f64]) -> Vec<f64> {
    let mut result: Vec<f64> = Vec::new();
    for term in series {
        result.push(-term - result.iter().rev().zip(series).map(|(known, term)| known * term).sum::<f64>());
    }
    result
}

/// The coefficients b₁… and a₁… for which `A(s)/B(s)` starts with the given areas.
pub(crate) fn match_areas(areas: &[f64], zeros: usize) -> Result<(Vec<f64>, Vec<f64>)> {
    let poles: usize = areas.len() - zeros;
    let area = |index: usize| if index == 0 { 1.0 } else { areas[index - 1] };
    // Above the denominator's degree, the coefficients of B·F must vanish.
    let system = Matrix(Dense::from_fn(zeros, zeros, |row, column| area(poles + row - column)));
    let numerator: Vec<f64> =
        system.solve(&areas[poles..].iter().map(|value| -value).collect::<Vec<_>>()).map_err(|_| {
            error!(
                Undefined,
                "the areas do not determine a model of order ({zeros}, {poles}): lower the order"
            )
        })?;
    let lags = (1..=poles).map(|power| {
        area(power)
            + numerator
                .iter()
                .zip(1..=power)
                .map(|(coefficient, own)| coefficient * area(power - own))
                .sum::<f64>()
    });
    let lags: Vec<f64> = lags.collect();
    Ok((numerator, lags))
}
