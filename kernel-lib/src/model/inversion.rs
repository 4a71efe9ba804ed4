//! Running a discrete transfer matrix backwards: finding, sample by sample, the inputs that give
//! wanted outputs. A sample costs time in proportion to the number of channels.

use super::network::Network;
use super::{TransferFunction, TransferMatrix};
use crate::error::{Result, error, require};
use crate::numeric::{Dense, Polynomial, invert};

impl TransferFunction {
    /// The samples until a discrete model first answers; infinite if it never does.
    pub(crate) fn lag(&self) -> f64 {
        let first = self.numerator.first();
        if self.numerator.is_zero() {
            f64::INFINITY
        } else {
            first.delay + self.order() as f64 - first.polynomial.degree() as f64
        }
    }

    /// A discrete model that answers `samples` sooner.
    pub(crate) fn advanced(&self, samples: f64) -> Result<Self> {
        require!(
            samples <= self.lag(),
            Undefined,
            "it would not be causal: it needs its input {} samples ahead",
            samples - self.lag()
        );
        if self.numerator.is_zero() {
            return Ok(self.clone());
        }
        let numerator = self.numerator.map(|term| {
            let absorbed: f64 = term.delay.min(samples);
            (
                &term.polynomial * &Polynomial::linear(1.0, 1.0).power((samples - absorbed) as usize),
                term.delay - absorbed,
            )
        });
        Self::from_sums(numerator, self.denominator.clone(), self.time)
    }
}

/// A square model whose rows are advanced in time until each answers within the sample.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Inversion {
    advanced: Network,
    inverse: Dense,
    /// By how many samples each row is advanced.
    pub lags: Vec<f64>,
}

impl Inversion {
    pub fn new(model: &TransferMatrix) -> Result<Self> {
        let lags: Vec<f64> = model
            .rows()
            .iter()
            .map(|row| row.iter().map(TransferFunction::lag).fold(f64::INFINITY, f64::min))
            .collect();
        let advanced = TransferMatrix::build(model.output_count(), model.input_count(), |output, input| {
            model.rows()[output][input].advanced(lags[output])
        })?;
        let advanced = Network::new(&advanced, model.time().tick())?;
        let inverse: Dense = invert(&advanced.feedthrough()).ok_or_else(|| {
            error!(
                Undefined,
                "the model's inputs cannot steer all its outputs at once, so it has no causal inverse"
            )
        })?;
        Ok(Self { advanced, inverse, lags })
    }

    /// The inputs that bring the advanced outputs to `targets`. Changes nothing.
    pub fn solve(&self, targets: &[f64], inputs: &mut [f64]) {
        let mut drift: Vec<f64> = vec![0.0; targets.len()];
        inputs.fill(0.0);
        self.advanced.peek(inputs, &mut drift);
        for (index, input) in inputs.iter_mut().enumerate() {
            *input = (0..targets.len())
                .map(|output| self.inverse[(index, output)] * (targets[output] - drift[output]))
                .sum();
        }
    }

    /// Takes the inputs that were applied, and moves to the next sample.
    pub fn advance(&mut self, inputs: &[f64]) {
        self.advanced.advance(inputs);
    }

    /// Whether the inputs die away after a pulse of the targets.
    pub fn decays(&self) -> bool {
        const SAMPLES: usize = 20_000;
        let (mut trial, size) = (self.clone(), self.lags.len());
        let (mut inputs, mut peaks) = (vec![0.0; size], [0.0_f64; 2]);
        for sample in 0..SAMPLES {
            let pulse: Vec<f64> = (0..size)
                .map(|output| if sample == 0 { (1.0 + output as f64).sqrt() } else { 0.0 })
                .collect();
            trial.solve(&pulse, &mut inputs);
            trial.advance(&inputs);
            let peak: &mut f64 = &mut peaks[2 * sample / SAMPLES];
            *peak =
                inputs.iter().fold(
                    *peak,
                    |peak, input| if input.is_nan() { f64::INFINITY } else { peak.max(input.abs()) },
                );
        }
        peaks[1] <= peaks[0] && peaks[0] < 1e100
    }
}
