//! Measures of interaction.

use crate::analysis::Response;
use crate::error::{Result, error, increasing, require};
use crate::model::TransferMatrix;
use crate::numeric::{Complex64, ComplexDense, Dense, Matrix, invert, singular_values};

impl TransferMatrix {
    /// Bristol's relative gain array at rest: each channel's gain with the other loops open, over
    /// its gain with them perfectly closed. A diagonal near 1 means little interaction.
    pub fn relative_gains(&self) -> Result<Matrix> {
        let (gains, inverse) = self.static_inverse()?;
        Ok(Matrix(gains.component_mul(&inverse.transpose())))
    }

    /// The magnitude of `1 − det G / Π Gᵢᵢ` at each frequency, which for two loops is
    /// `G₁₂G₂₁ / (G₁₁G₂₂)`. It is 0 for one-way coupling, and 1 where the plant is singular.
    pub fn coupling(&self, frequencies: &[f64]) -> Result<Response> {
        self.require_square()?;
        self.over(frequencies, |gains| {
            Ok((1.0 - gains.clone().lu().determinant() / gains.diagonal().iter().product::<Complex64>())
                .norm())
        })
    }

    /// The largest over the smallest singular value at each frequency. Unlike the relative gains,
    /// it depends on the units of the inputs and outputs.
    pub fn condition_numbers(&self, frequencies: &[f64]) -> Result<Response> {
        self.over(frequencies, |gains| {
            singular_values(&gains).map(|values| values[0] / values[values.len() - 1])
        })
    }

    /// A measure of the gain matrix against frequency, which takes the place of time.
    fn over(&self, frequencies: &[f64], measure: impl Fn(ComplexDense) -> Result<f64>) -> Result<Response> {
        increasing("the frequencies", frequencies)?;
        let value = |&frequency: &f64| {
            let gains: ComplexDense = self.at(frequency);
            let value: f64 =
                if gains.iter().all(|gain| gain.is_finite()) { measure(gains)? } else { f64::NAN };
            require!(
                !value.is_nan(),
                Undefined,
                "the measure has no value at frequency {frequency}, where a channel has a pole or no gain"
            );
            Ok(value)
        };
        Ok(Response {
            times: frequencies.to_vec(),
            values: frequencies.iter().map(value).collect::<Result<_>>()?,
        })
    }

    pub(super) fn static_inverse(&self) -> Result<(Dense, Dense)> {
        self.require_square()?;
        let gains: Dense = self.static_gain()?.0;
        let inverse: Dense = invert(&gains).ok_or_else(|| {
            error!(
                Undefined,
                "the plant is singular at rest: its inputs cannot set its outputs independently"
            )
        })?;
        Ok((gains, inverse))
    }

    pub(super) fn require_square(&self) -> Result<()> {
        require!(
            self.input_count() == self.output_count(),
            Input,
            "this needs as many inputs as outputs, but the plant has {} and {}",
            self.input_count(),
            self.output_count()
        );
        Ok(())
    }
}
