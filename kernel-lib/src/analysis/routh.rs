//! The Routh-Hurwitz table.

use crate::error::{Result, require};
use crate::numeric::Polynomial;
use serde::{Deserialize, Serialize};

/// A Routh table and what it says of the roots.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RouthTable {
    /// The rows, from the highest power down.
    pub rows: Vec<Vec<f64>>,
    /// How many roots lie to the right of the imaginary axis.
    pub right_half_plane: usize,
    /// How many lie on it.
    pub on_axis: usize,
}

impl RouthTable {
    /// Whether every root lies to the left of the axis.
    pub fn is_stable(&self) -> bool {
        self.right_half_plane + self.on_axis == 0
    }
}

impl Polynomial {
    /// The Routh table. A row of zeros is replaced by the derivative of the row above. A row that
    /// starts with zeros has a shifted copy of itself added, which needs no small ε.
    pub fn routh(&self) -> Result<RouthTable> {
        require!(!self.is_zero(), Input, "the zero polynomial has no Routh table");
        let degree: usize = self.degree();
        let alternate =
            |skip: usize| self.coefficients().iter().skip(skip).step_by(2).copied().collect::<Vec<f64>>();
        let mut rows: Vec<Vec<f64>> = vec![alternate(0)];
        let mut first_auxiliary: Option<usize> = None;
        for index in 1..=degree {
            let above: &[f64] = &rows[index - 1];
            let mut row: Vec<f64> =
                if index == 1 { alternate(1) } else { eliminate(&rows[index - 2], above) };
            match row.iter().position(|&entry| entry != 0.0) {
                None => {
                    first_auxiliary.get_or_insert(index - 1);
                    row.iter_mut().enumerate().for_each(|(column, entry)| {
                        *entry = above[column] * (degree + 1 - index - 2 * column) as f64
                    });
                }
                Some(0) => {}
                Some(shift) => {
                    let sign: f64 = if shift % 2 == 0 { 1.0 } else { -1.0 };
                    row = (0..row.len())
                        .map(|column| row[column] + sign * row.get(column + shift).unwrap_or(&0.0))
                        .collect();
                }
            }
            require!(
                row.iter().all(|entry| entry.is_finite()),
                Numerical,
                "the Routh table overflows: rescale the time unit"
            );
            rows.push(row);
        }
        let changes = |from: usize| {
            rows[from..].windows(2).filter(|pair| (pair[0][0] < 0.0) != (pair[1][0] < 0.0)).count()
        };
        let on_axis: usize =
            first_auxiliary.map_or(0, |index| (degree - index).saturating_sub(2 * changes(index)));
        Ok(RouthTable { right_half_plane: changes(0), on_axis, rows })
    }
}

/// The next row from the two above it; an entry that cancels to rounding is zero.
fn eliminate(upper: &[f64], lower: &[f64]) -> Vec<f64> {
    let entry = |column: usize| {
        let difference: f64 = upper[column] - upper[0] / lower[0] * lower.get(column).unwrap_or(&0.0);
        if difference.abs() <= 1e-11 * upper[column].abs() { 0.0 } else { difference }
    };
    (1..upper.len()).map(entry).collect()
}
