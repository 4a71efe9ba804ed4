//! The mean squared error under a random disturbance.

use crate::error::{Result, non_negative, require};
use crate::model::TransferFunction;
use crate::numeric::schur::Schur;

impl TransferFunction {
    /// The stationary mean square of the output, when the input is white noise of this intensity.
    pub fn mean_square(&self, intensity: f64) -> Result<f64> {
        non_negative("the noise's intensity", intensity)?;
        self.time.require_continuous("the mean square")?;
        require!(
            self.is_stable()?,
            Undefined,
            "the model is not stable, so noise drives its output ever further"
        );
        let model = self.without_delay().state_space()?.rescaled();
        let (a, b, c, d) = model.parts();
        require!(
            d[(0, 0)] == 0.0,
            Undefined,
            "white noise passes straight through this model, so the mean square is infinite"
        );
        Ok(if a.is_empty() { 0.0 } else { intensity * (c * Schur::new(a)?.gramian_factor(b)).norm_squared() })
    }
}
