//! Feedforward by inverting a model along a set-point programme that is known in advance.

use super::network::{Network, sampled};
use crate::error::{Result, error, require};
use crate::model::{TransferFunction, TransferMatrix};
use crate::numeric::{Dense, Polynomial, invert};

/// A model whose rows are advanced in time until each answers within the sample.
pub(super) struct Planner {
    advanced: Network,
    inverse: Dense,
    /// How far ahead each output's set point must be read, in time units.
    pub preview: Vec<f64>,
}

impl Planner {
    pub fn new(model: &TransferMatrix, sample_time: f64) -> Result<Self> {
        let model: TransferMatrix = sampled(model, sample_time)?;
        let lag = |channel: &TransferFunction| {
            channel.numerator.first().delay + channel.order() as f64
                - channel.numerator.first().polynomial.degree() as f64
        };
        let lags: Vec<f64> = model
            .rows()
            .iter()
            .map(|row| {
                row.iter()
                    .filter(|channel| !channel.numerator.is_zero())
                    .map(lag)
                    .fold(f64::INFINITY, f64::min)
            })
            .collect();
        let singular = || {
            error!(
                Undefined,
                "the feedforward model's inputs cannot steer all its outputs at once, so it has no inverse"
            )
        };
        if lags.iter().any(|lag| lag.is_infinite()) {
            return Err(singular());
        }
        let advanced = TransferMatrix::build(model.output_count(), model.input_count(), |output, input| {
            let channel: &TransferFunction = &model.rows()[output][input];
            let numerator = channel.numerator.map(|term| {
                let absorbed: f64 = term.delay.min(lags[output]);
                (
                    &term.polynomial
                        * &Polynomial::linear(1.0, 1.0).power((lags[output] - absorbed) as usize),
                    term.delay - absorbed,
                )
            });
            TransferFunction::from_sums(numerator, channel.denominator.clone(), channel.time)
        })?;
        let network = Network::new(&advanced, sample_time)?;
        let inverse: Dense = invert(&network.feedthrough()).ok_or_else(singular)?;
        // The inverse's poles are the model's zeros. Its pulse response shows whether they decay.
        let planner =
            Self { advanced: network, inverse, preview: lags.iter().map(|lag| lag * sample_time).collect() };
        require!(
            planner.is_stable(),
            Undefined,
            "the feedforward model has an unstable inverse (a zero outside the unit circle): plan on a simpler model"
        );
        Ok(planner)
    }

    fn is_stable(&self) -> bool {
        const SAMPLES: usize = 20_000;
        let mut trial =
            Self { advanced: self.advanced.clone(), inverse: self.inverse.clone(), preview: Vec::new() };
        let size: usize = self.preview.len();
        let (mut inputs, limits) = (vec![0.0; size], vec![(f64::MIN, f64::MAX); size]);
        let mut peaks: [f64; 2] = [0.0; 2];
        for sample in 0..SAMPLES {
            let pulse: Vec<f64> = (0..size)
                .map(|output| if sample == 0 { (1.0 + output as f64).sqrt() } else { 0.0 })
                .collect();
            trial.plan(&pulse, &limits, &mut inputs);
            let peak: &mut f64 = &mut peaks[2 * sample / SAMPLES];
            *peak =
                inputs.iter().fold(
                    *peak,
                    |peak, input| if input.is_nan() { f64::INFINITY } else { peak.max(input.abs()) },
                );
        }
        peaks[1] <= peaks[0] && peaks[0] < 1e100
    }

    /// The inputs, within their limits, that bring the model's outputs to `targets`.
    pub fn plan(&mut self, targets: &[f64], limits: &[(f64, f64)], inputs: &mut [f64]) {
        let mut drift: Vec<f64> = vec![0.0; targets.len()];
        inputs.fill(0.0);
        self.advanced.peek(inputs, &mut drift);
        for (index, input) in inputs.iter_mut().enumerate() {
            let wanted: f64 = (0..targets.len())
                .map(|output| self.inverse[(index, output)] * (targets[output] - drift[output]))
                .sum();
            *input = wanted.clamp(limits[index].0, limits[index].1);
        }
        self.advanced.advance(inputs);
    }
}
