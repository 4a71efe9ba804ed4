//! Decouplers, each checked to be causal, proper and stable.

use super::solve::{over_diagonal, solve};
use crate::error::{Result, require};
use crate::model::{TransferFunction, TransferMatrix};
use crate::numeric::Dense;
use serde::{Deserialize, Serialize};

/// Which matrix `D` is put before the plant `G`, so that `G·D` is diagonal.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Decoupling {
    /// Constant gains, `G(0)⁻¹·diag G(0)`: exact only at rest.
    Static,
    /// `G⁻¹·diag G`: each loop sees its own channel unchanged.
    Ideal,
    /// Ones on the diagonal: simpler elements, but each loop sees a changed channel.
    Simplified,
}

impl TransferMatrix {
    /// The decoupler in its lowest order. Refused, with the reason, if it would be non-causal,
    /// improper or unstable.
    pub fn decoupler(&self, kind: Decoupling) -> Result<Self> {
        self.require_square()?;
        let (size, time) = (self.output_count(), self.time());
        let design = || match kind {
            Decoupling::Static => {
                let (gains, inverse) = self.static_inverse()?;
                require!(
                    gains.diagonal().iter().all(|&gain| gain != 0.0),
                    Undefined,
                    "a diagonal channel has no gain: pair the inputs and outputs differently"
                );
                let matrix: Dense = inverse * Dense::from_diagonal(&gains.diagonal());
                Self::build(size, size, |row, column| {
                    Ok(TransferFunction::constant(matrix[(row, column)], time))
                })
            }
            Decoupling::Ideal => {
                let own: Vec<TransferFunction> =
                    (0..size).map(|index| self.rows()[index][index].clone()).collect();
                require!(
                    own.iter().all(|channel| !channel.numerator.is_zero()),
                    Undefined,
                    "a diagonal channel is zero: pair the inputs and outputs differently"
                );
                solve(self, &Self::diagonal(&own)?)
            }
            Decoupling::Simplified => {
                let columns: Vec<Vec<TransferFunction>> =
                    (0..size).map(|column| self.simplified_column(column)).collect::<Result<_>>()?;
                Self::build(size, size, |row, column| Ok(columns[column][row].clone()))
            }
        };
        design()
            .and_then(|decoupler| decoupler.map(realisable))
            .map_err(|cause| cause.within("this plant has no such decoupler"))
    }

    /// The elements `E = −Gᵢⱼ/Gᵢᵢ` of the inverted decoupler `u = v + E·u`, which feeds the plant's
    /// inputs back. It acts as the ideal one does, with elements as simple as the channels.
    pub fn inverted_decoupler(&self) -> Result<Self> {
        self.require_square()?;
        let elements: Self =
            self.inverted_elements().map_err(|cause| cause.within("this plant has no inverted decoupler"))?;
        if !self.is_diagonally_dominant() {
            self.decoupler(Decoupling::Ideal)?;
        }
        Ok(elements)
    }

    fn inverted_elements(&self) -> Result<Self> {
        over_diagonal(self, self, true)?.scaled(-1.0)?.map(realisable)
    }

    /// Whether each diagonal channel outweighs the rest of its row at every frequency. By the
    /// small-gain theorem, every kind of decoupler is then stable, whatever the plant's size.
    pub(super) fn is_diagonally_dominant(&self) -> bool {
        let is_weak = |row: &Vec<TransferFunction>| {
            row.iter().map(TransferFunction::peak_gain).sum::<Result<f64>>().is_ok_and(|gain| gain < 1.0)
        };
        self.inverted_elements().is_ok_and(|elements| elements.rows().iter().all(is_weak))
    }

    /// The ideal decoupler of two loops with every fraction multiplied out and nothing cancelled,
    /// as Lazoriv (2024) prints it. Use [`decoupler`](Self::decoupler) for anything but comparison.
    pub fn expanded_decoupler(&self) -> Result<Self> {
        require!(
            (self.output_count(), self.input_count()) == (2, 2),
            Input,
            "the expanded form is for two inputs and two outputs"
        );
        let rows = self.rows();
        let determinant: TransferFunction = ((&rows[0][0] * &rows[1][1]) - &(&rows[0][1] * &rows[1][0])?)?;
        Self::build(2, 2, |row, column| {
            let cofactor: TransferFunction =
                if row == column { rows[1 - row][1 - row].clone() } else { -&rows[row][column] };
            &cofactor * &rows[column][column] / &determinant
        })
    }

    /// A one on the diagonal, and the elements that keep the other outputs still.
    fn simplified_column(&self, column: usize) -> Result<Vec<TransferFunction>> {
        let others: Vec<usize> = (0..self.output_count()).filter(|&index| index != column).collect();
        let mut elements: Vec<TransferFunction> = Vec::new();
        if !others.is_empty() {
            let rest = Self::build(others.len(), others.len(), |row, input| {
                Ok(self.rows()[others[row]][others[input]].clone())
            })?;
            let leak = Self::build(others.len(), 1, |row, _| Ok(self.rows()[others[row]][column].clone()))?;
            elements.extend(solve(&rest, &leak)?.rows().iter().map(|row| -&row[0]));
        }
        elements.insert(column, TransferFunction::constant(1.0, self.time()));
        Ok(elements)
    }
}

fn realisable(element: &TransferFunction) -> Result<TransferFunction> {
    let fault: &str = if element.time.is_discrete() {
        "not causal: it needs future samples"
    } else {
        "improper: it differentiates its input"
    };
    require!(
        element.is_proper(),
        Undefined,
        "it would be {fault}, because a cross channel answers sooner than the channel that must cancel it"
    );
    require!(
        element.is_stable()?,
        Undefined,
        "it would be unstable, because it inverts a zero or a dead time of the plant that cannot be inverted; try the static decoupler"
    );
    Ok(element.clone())
}
