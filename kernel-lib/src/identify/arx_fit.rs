//! A fitted ARX model, and the checks of its residuals.

use super::estimators::all_pole;
use super::{ArxModel, Experiment};
use crate::analysis::Response;
use crate::error::{Result, error, require};
use crate::numeric::regression::confidence;
use crate::numeric::scalar::find_root;
use serde::{Deserialize, Serialize};
use statrs::distribution::{ChiSquared, ContinuousCDF, FisherSnedecor, Normal};

/// An ARX model and how well it explains its experiment.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ArxFit {
    /// The method, in words.
    pub method: String,
    /// The model.
    pub model: ArxModel,
    /// Half the width of each coefficient's 95 % interval, if the method's assumption on the noise
    /// holds; the residual check tells whether it does.
    pub uncertainties: Option<Vec<f64>>,
    /// The error of predicting one sample ahead. It flatters a slow plant.
    pub one_step_rmse: f64,
    /// The error of the model run by itself on the inputs; infinite if it overflows.
    pub simulation_rmse: f64,
    /// The measured output at the samples that were fitted.
    pub measured: Response,
    /// What the method minimised: the error of the one-step prediction or of the simulation.
    pub residuals: Response,
    /// The inputs at the same samples.
    inputs: Vec<Vec<f64>>,
}

/// Fisher's test of whether a model explains more than the output's mean does.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Adequacy {
    /// The output's variance over the residuals'.
    pub ratio: f64,
    /// The ratio that chance alone would exceed at the significance level.
    pub critical: f64,
    /// The degrees of freedom of the two variances.
    pub freedom: (usize, usize),
}

impl Adequacy {
    /// Whether the ratio exceeds the critical value. It is a weak test, which poor models pass.
    pub fn is_adequate(&self) -> bool {
        self.ratio > self.critical
    }
}

/// Whether the residuals look like noise that the model could not have explained.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ResidualCheck {
    /// The residuals' correlation with themselves 1, 2, … samples earlier.
    pub autocorrelations: Vec<f64>,
    /// The chance that white noise would look this correlated (Ljung and Box, 1978).
    pub whiteness: f64,
    /// The largest correlation with any input at any of those lags.
    pub input_correlation: f64,
    /// The most that chance would give that, at a significance level of 1 %.
    pub input_limit: f64,
}

impl ResidualCheck {
    /// Whether both tests pass at the 1 % level.
    pub fn passes(&self) -> bool {
        self.whiteness > 0.01 && self.input_correlation <= self.input_limit
    }
}

/// The value that Fisher's ratio exceeds with the chance `significance`.
pub fn fisher_critical(significance: f64, first_freedom: usize, second_freedom: usize) -> Result<f64> {
    require!(
        (1e-6..=0.5).contains(&significance),
        Input,
        "the significance level must lie between 1e-6 and 0.5, not {significance}"
    );
    let law = FisherSnedecor::new(first_freedom as f64, second_freedom as f64)
        .map_err(|_| error!(Input, "both degrees of freedom must be at least 1"))?;
    Ok(find_root(|logarithm| law.sf(logarithm.exp()) - significance, -5.0, 40.0).exp())
}

fn squares(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(|value| value * value).sum()
}

fn centred(values: &[f64]) -> Vec<f64> {
    let mean: f64 = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| value - mean).collect()
}

impl Experiment {
    pub(super) fn judge(&self, model: ArxModel, method: &str, on_simulation: bool) -> Result<ArxFit> {
        let (first, simulated) = (self.first_row(&model.order), model.run(&self.inputs));
        let samples = || first..self.output.len();
        let one_step: Vec<f64> = samples()
            .map(|sample| self.output[sample] - model.predict(&self.output, &self.inputs, sample))
            .collect();
        let free_running: Vec<f64> =
            samples().map(|sample| self.output[sample] - simulated[sample]).collect();
        let rmse = |gaps: &[f64]| {
            Some((squares(gaps.iter().copied()) / gaps.len() as f64).sqrt())
                .filter(|rmse| !rmse.is_nan())
                .unwrap_or(f64::INFINITY)
        };
        let (one_step_rmse, simulation_rmse) = (rmse(&one_step), rmse(&free_running));
        require!(
            !on_simulation || simulation_rmse.is_finite(),
            Numerical,
            "{method} gave an unstable model: lower the order"
        );
        // A simulated output's slopes are its own regressors, filtered by the model's poles.
        let (slopes, residuals) = if on_simulation {
            let filter = |signal: &Vec<f64>| all_pole(&model.coefficients[..model.order.outputs], signal);
            (
                self.equations(
                    &model.order,
                    &filter(&simulated),
                    &self.inputs.iter().map(filter).collect::<Vec<_>>(),
                )?
                .0,
                free_running,
            )
        } else {
            (self.equations(&model.order, &self.output, &self.inputs)?.0, one_step)
        };
        let times: Vec<f64> = samples().map(|sample| sample as f64 * self.sample_time).collect();
        Ok(ArxFit {
            method: method.to_owned(),
            uncertainties: confidence(&slopes, squares(residuals.iter().copied())),
            one_step_rmse,
            simulation_rmse,
            measured: Response { times: times.clone(), values: self.output[first..].to_vec() },
            residuals: Response { times, values: residuals },
            inputs: self.inputs.iter().map(|input| input[first..].to_vec()).collect(),
            model,
        })
    }
}

impl ArxFit {
    /// Fisher's adequacy test at a significance level such as 0.01.
    pub fn adequacy(&self, significance: f64) -> Result<Adequacy> {
        let first: usize = self.measured.values.len().saturating_sub(1);
        let freedom: (usize, usize) = (first, first.saturating_sub(self.model.coefficients.len()));
        let critical: f64 = fisher_critical(significance, freedom.0, freedom.1)?;
        let ratio: f64 = squares(centred(&self.measured.values))
            / freedom.0 as f64
            / (squares(self.residuals.values.iter().copied()) / freedom.1 as f64);
        require!(!ratio.is_nan(), Undefined, "the output never changes, so there is nothing to explain");
        Ok(Adequacy { ratio, critical, freedom })
    }

    /// Tests the residuals against themselves and against the inputs, up to 20 samples back.
    pub fn residual_check(&self) -> Result<ResidualCheck> {
        let residuals: Vec<f64> = centred(&self.residuals.values);
        let (count, lags) = (residuals.len() as f64, (residuals.len() / 4).min(20));
        let correlation = |other: &[f64], lag: usize| {
            let scale: f64 = (squares(residuals.iter().copied()) * squares(other.iter().copied())).sqrt();
            if scale > 0.0 {
                residuals[lag..].iter().zip(other).map(|(late, early)| late * early).sum::<f64>() / scale
            } else {
                0.0
            }
        };
        let autocorrelations: Vec<f64> = (1..=lags).map(|lag| correlation(&residuals, lag)).collect();
        let statistic: f64 = autocorrelations
            .iter()
            .zip(1..)
            .map(|(value, lag)| count * (count + 2.0) * value * value / (count - f64::from(lag)))
            .sum();
        let law = ChiSquared::new(lags as f64)
            .map_err(|_| error!(Input, "a residual check needs at least four residuals"))?;
        let with_inputs: Vec<f64> = self
            .inputs
            .iter()
            .map(|input| centred(input))
            .flat_map(|input| (0..=lags).map(|lag| correlation(&input, lag).abs()).collect::<Vec<f64>>())
            .collect();
        Ok(ResidualCheck {
            autocorrelations,
            whiteness: law.sf(statistic),
            input_limit: Normal::standard().inverse_cdf(1.0 - 0.005 / with_inputs.len() as f64)
                / count.sqrt(),
            input_correlation: with_inputs.into_iter().fold(0.0, f64::max),
        })
    }
}
