//! Least squares step by step, and kept up to date as measurements arrive.

use super::{Observations, column, slopes};
use crate::analysis::Response;
use crate::error::{Result, error, positive, require};
use crate::numeric::{Dense, Solver, invert, linear_fit};
use serde::{Deserialize, Serialize};

const MAX_STEPS: usize = 100_000;

/// One step towards the least sum of squares `J`. Derivatives are numerical, and suit parameters
/// whose natural size is about 1 or more.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Descent {
    /// Against the gradient of `J`, times this factor.
    Gradient(f64),
    /// To the minimum for the linearised law, times this factor: 1 for the whole way.
    GaussNewton(f64),
    /// To the stationary point of the parabola with the gradient and curvature of `J`.
    Newton,
}

impl Observations {
    /// The parameters at the start and after each of `steps` steps.
    pub fn descend(
        &self,
        law: impl Fn(&[f64], &[f64]) -> f64,
        start: &[f64],
        method: Descent,
        steps: usize,
    ) -> Result<Vec<Vec<f64>>> {
        self.require_enough(start)?;
        require!(steps <= MAX_STEPS, Input, "take at most {MAX_STEPS} steps");
        let mut path: Vec<Vec<f64>> = vec![start.to_vec()];
        for step in 0..steps {
            let next = self
                .step(&law, &path[step], method)
                .map_err(|cause| cause.within(format!("step {}", step + 1)))?;
            path.push(next);
        }
        Ok(path)
    }

    /// Adaptive least squares: at each measurement, `steps` steps on the last `window` ones, from the
    /// previous estimate. Gives each parameter against the number of measurements seen.
    pub fn track(
        &self,
        law: impl Fn(&[f64], &[f64]) -> f64,
        start: &[f64],
        method: Descent,
        steps: usize,
        window: usize,
    ) -> Result<Vec<Response>> {
        require!(
            (1..=self.rows.len()).contains(&window),
            Input,
            "the window must hold 1 to {} measurements",
            self.rows.len()
        );
        let mut tracks: Vec<Response> = vec![Response { times: Vec::new(), values: Vec::new() }; start.len()];
        let mut estimate: Vec<f64> = start.to_vec();
        for (rows, seen) in self.rows.windows(window).zip(window..) {
            let path = Self { rows: rows.to_vec() }.descend(&law, &estimate, method, steps);
            estimate = path.map_err(|cause| cause.within(format!("measurement {seen}")))?.swap_remove(steps);
            for (track, &value) in tracks.iter_mut().zip(&estimate) {
                track.times.push(seen as f64);
                track.values.push(value);
            }
        }
        Ok(tracks)
    }

    fn step(&self, law: &dyn Fn(&[f64], &[f64]) -> f64, point: &[f64], method: Descent) -> Result<Vec<f64>> {
        let residuals = |at: &[f64]| self.residuals(law, at);
        let jacobian = |at: &[f64]| slopes(residuals, at, 1e-5);
        let gradient =
            |at: &[f64]| Ok((jacobian(at)?.tr_mul(&column(&residuals(at)?)) * 2.0).as_slice().to_vec());
        if let Descent::Gradient(factor) | Descent::GaussNewton(factor) = method {
            positive("the step's factor", factor)?;
        }
        let change: Dense = match method {
            Descent::Gradient(factor) => column(&gradient(point)?) * factor,
            Descent::GaussNewton(factor) => {
                column(&linear_fit(&jacobian(point)?, &column(&residuals(point)?), Solver::Qr)?) * factor
            }
            Descent::Newton => {
                let flat = || {
                    error!(
                        Undefined,
                        "the sum of squares has no curvature in some direction, so Newton's step is undefined"
                    )
                };
                invert(&slopes(gradient, point, 1e-4)?).ok_or_else(flat)? * column(&gradient(point)?)
            }
        };
        let next: Vec<f64> = (column(point) - change).as_slice().to_vec();
        residuals(&next).map(|_| next)
    }
}
