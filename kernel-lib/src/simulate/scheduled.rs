//! A PID that is retuned at every sample from the physics of its plant.

use super::controller::Loop;
use super::{AntiWindup, Controller, Programme, Run, VaryingLag};
use crate::error::{Result, positive, require};
use crate::model::Pid;
use crate::tune::Kopelovich;
use serde::{Deserialize, Serialize};

const MAX_SAMPLES: f64 = 5e6;
/// The derivative time over the time constant of its filter.
const FILTER_RATIO: f64 = 10.0;

/// A nonlinear plant under gain scheduling, which Lisienko calls deterministic adaptation: the rule
/// is applied to the plant's [`frozen`](VaryingLag::frozen) model at the measured point. The
/// derivative is filtered and sees only the measurement, and the integral does not wind up.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[must_use = "each method returns a changed copy"]
pub struct ScheduledLoop {
    plant: VaryingLag,
    rule: Kopelovich,
    limits: (f64, f64),
    sample_time: f64,
    fixed_point: Option<f64>,
}

impl ScheduledLoop {
    /// A loop whose input stays within `limits`. The dead time must be a whole number of samples.
    pub fn new(plant: &VaryingLag, rule: Kopelovich, limits: (f64, f64), sample_time: f64) -> Self {
        Self { plant: *plant, rule, limits, sample_time, fixed_point: None }
    }

    /// Turns the schedule off: the PID keeps the settings for the plant at rest at this output.
    pub fn fixed_at(&self, output: f64) -> Self {
        Self { fixed_point: Some(output), ..*self }
    }

    /// Runs from rest at the set point's first value.
    pub fn run(&self, set_point: &Programme, duration: f64) -> Result<Run> {
        let (plant, step, (low, high)) = (&self.plant, self.sample_time, self.limits);
        positive("the sample time", step)
            .and(positive("the duration", duration))
            .and(set_point.validate())?;
        require!(duration / step <= MAX_SAMPLES, Input, "the run would take more than {MAX_SAMPLES} samples");
        let lag: f64 = plant.delay() / step;
        require!(
            (lag - lag.round()).abs() < 1e-6,
            Input,
            "the dead time {} must be a whole number of samples of {step}",
            plant.delay()
        );
        let at_rest = |output: f64| plant.coefficients(output, output).map(|(gain, _)| output / gain);
        let start: f64 = set_point.at(-1.0);
        let bias: f64 = at_rest(start)?;
        require!(
            low <= bias && bias <= high,
            Input,
            "resting at {start} takes an input of {bias}, outside the limits"
        );
        let fixed: Option<Pid> =
            self.fixed_point.map(|output| self.tuned(at_rest(output)?, output)).transpose()?;

        let mut controller = Loop::new(Controller::Manual, step, self.limits)?;
        let (mut times, mut targets, mut outputs, mut inputs) = (vec![], vec![], vec![], vec![]);
        let (mut output, mut acting) = (start, bias);
        for sample in 0..=(duration / step + 1e-9) as usize {
            let time: f64 = (sample as f64 * step).min(duration);
            let pid: Pid = fixed.map_or_else(|| self.tuned(acting, output), Ok)?;
            controller.retune(Controller::PidOnMeasurement(pid));
            let wanted: f64 = bias + controller.command(set_point.at(time), output, start);
            let input: f64 = wanted.clamp(low, high);
            controller.limited(wanted - input, AntiWindup::BackCalculation);
            times.push(time);
            targets.push(set_point.at(time));
            outputs.push(output);
            inputs.push(input);
            acting = sample.checked_sub(lag.round() as usize).map_or(bias, |past| inputs[past]);
            output = self.advance(acting, output).map_err(|cause| cause.within(format!("at time {time}")))?;
        }
        Ok(Run { times, set_points: vec![targets], outputs: vec![outputs], inputs: vec![inputs] })
    }

    fn tuned(&self, input: f64, output: f64) -> Result<Pid> {
        let (gain, time_constant) = self.plant.coefficients(input, output)?;
        let pid: Pid = self.rule.settings(gain, time_constant, self.plant.delay())?;
        Ok(pid.with_filter(pid.derivative_time() / FILTER_RATIO))
    }

    /// The output one sample later, by the classical Runge-Kutta rule.
    fn advance(&self, input: f64, output: f64) -> Result<f64> {
        let (step, time_constant) = (self.sample_time, self.plant.coefficients(input, output)?.1);
        require!(
            step <= 0.25 * time_constant,
            Input,
            "the time constant has fallen to {time_constant}: sample at least four times within it"
        );
        let first: f64 = self.plant.rate(input, output)?;
        let second: f64 = self.plant.rate(input, output + 0.5 * step * first)?;
        let third: f64 = self.plant.rate(input, output + 0.5 * step * second)?;
        let fourth: f64 = self.plant.rate(input, output + step * third)?;
        Ok(output + step * (first + 2.0 * (second + third) + fourth) / 6.0)
    }
}
