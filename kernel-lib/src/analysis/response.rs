//! Responses in time: to a step, an impulse or any input, on any grid.

use super::flow;
use super::trajectory::{MAX_CELLS, Trajectory};
use crate::error::{Result, finite, increasing, non_negative, positive, require, same_length};
use crate::model::recursion::Recursion;
use crate::model::time::whole_samples;
use crate::model::{StateSpace, TransferFunction, observer_form};
use crate::numeric::{Dense, Polynomial, bounds, linspace};
use serde::{Deserialize, Serialize};

/// The most samples that one discrete response may run for.
pub(super) const MAX_SAMPLES: usize = 20_000_000;

/// What an input does between the times at which it is given.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Hold {
    /// It keeps its last value, as a controller's output does.
    Constant,
    /// It follows a straight line to the next value.
    Linear,
}

/// A signal over time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Response {
    /// The times, rising.
    pub times: Vec<f64>,
    /// The value at each time.
    pub values: Vec<f64>,
}

impl Response {
    /// Every value times `factor`: the response to a step of that size.
    pub fn scaled(&self, factor: f64) -> Self {
        Self { times: self.times.clone(), values: self.values.iter().map(|value| value * factor).collect() }
    }

    /// Every value plus `offset`, such as the room temperature.
    pub fn shifted(&self, offset: f64) -> Self {
        Self { times: self.times.clone(), values: self.values.iter().map(|value| value + offset).collect() }
    }

    /// The value at a time inside the response, along straight lines between its points.
    pub fn at(&self, time: f64) -> Result<f64> {
        self.validate()?;
        let (first, last) = (self.times[0], self.times[self.times.len() - 1]);
        require!(
            (first..=last).contains(&time),
            Input,
            "time {time} lies outside the response, which runs from {first} to {last}"
        );
        Ok(Input { times: &self.times, values: &self.values, hold: Hold::Linear }.value(time))
    }

    /// The part from `start` to `end`, both included.
    pub fn between(&self, start: f64, end: f64) -> Result<Self> {
        let (times, values): (Vec<f64>, Vec<f64>) =
            self.times.iter().zip(&self.values).filter(|(time, _)| (start..=end).contains(time)).unzip();
        require!(!times.is_empty(), Input, "the response has no point between {start} and {end}");
        Ok(Self { times, values })
    }

    /// This signal minus another on the same times.
    pub fn minus(&self, other: &Self) -> Result<Self> {
        require!(self.times == other.times, Input, "the two responses must share their times");
        Ok(Self {
            times: self.times.clone(),
            values: self.values.iter().zip(&other.values).map(|(a, b)| a - b).collect(),
        })
    }

    /// The largest value.
    pub fn highest(&self) -> f64 {
        bounds(self.values.iter().copied()).1
    }

    /// The smallest value.
    pub fn lowest(&self) -> f64 {
        bounds(self.values.iter().copied()).0
    }

    /// The largest distance from zero.
    pub fn largest_magnitude(&self) -> f64 {
        self.highest().max(-self.lowest())
    }

    fn computed(times: &[f64], values: Vec<f64>) -> Result<Self> {
        require!(
            values.iter().all(|value| value.is_finite()),
            Numerical,
            "the response overflows: shorten the time span"
        );
        Ok(Self { times: times.to_vec(), values })
    }

    pub(crate) fn validate(&self) -> Result<()> {
        increasing("the times", &self.times)?;
        same_length("the times and the values", &self.times, &self.values)?;
        finite("the values", &self.values)
    }
}

/// An input that is zero before its first time and keeps its last value.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Input<'a> {
    pub times: &'a [f64],
    pub values: &'a [f64],
    pub hold: Hold,
}

impl Input<'_> {
    pub(super) const STEP: Input<'static> = Input { times: &[0.0], values: &[1.0], hold: Hold::Constant };

    pub fn value(&self, time: f64) -> f64 {
        let count: usize = self.times.partition_point(|&knot| knot <= time + 1e-13 * time.abs());
        count
            .checked_sub(1)
            .map_or(0.0, |knot| self.values[knot] + self.slope(knot) * (time - self.times[knot]))
    }

    /// The slope from a knot to the next.
    pub(super) fn slope(&self, knot: usize) -> f64 {
        match self.hold {
            Hold::Linear if knot + 1 < self.times.len() => {
                (self.values[knot + 1] - self.values[knot]) / (self.times[knot + 1] - self.times[knot])
            }
            _ => 0.0,
        }
    }

    pub(super) fn changes_at(&self, knot: usize) -> bool {
        knot == 0
            || match self.hold {
                Hold::Constant => self.values[knot] != self.values[knot - 1],
                Hold::Linear => {
                    (self.slope(knot) - self.slope(knot - 1)).abs() > 1e-12 * self.slope(knot).abs()
                }
            }
    }
}

impl TransferFunction {
    /// The response to a unit step at time 0, at the given times, which may be uneven.
    pub fn step(&self, times: &[f64]) -> Result<Response> {
        self.respond(Input::STEP, times)
    }

    /// The unit step response from 0 to `end`, on a grid fine enough to draw.
    pub fn step_until(&self, end: f64) -> Result<Response> {
        positive("the end time", end)?;
        self.step(&linspace(0.0, end, 1001))
    }

    /// The step response as the classical Runge-Kutta method gives it with one step from each time
    /// to the next. Use it to retrace a publication; [`step`](Self::step) is exact.
    pub fn step_by_runge_kutta(&self, times: &[f64]) -> Result<Response> {
        self.time.require_continuous("the Runge-Kutta method")?;
        increasing("the times", times)?;
        non_negative("the first time", times[0])?;
        let form: StateSpace = self.state_space()?;
        let (a, b, c, d) = form.parts();
        let (mut state, mut now) = (Dense::zeros(form.order(), 1), 0.0);
        let mut values: Vec<f64> = Vec::new();
        for &time in times {
            // On a linear model, the four stages are four terms of the exponential's series.
            let (step, slope): (f64, Dense) = (time - now, a * &state + b);
            state += [4.0, 3.0, 2.0]
                .iter()
                .fold(slope.clone(), |inner, divisor| &slope + a * inner * (step / divisor))
                * step;
            now = time;
            values.push((c * &state + d)[(0, 0)]);
        }
        Response::computed(times, values)
    }

    /// The response to a unit impulse at time 0; in discrete time, to one sample of height 1.
    pub fn impulse(&self, times: &[f64]) -> Result<Response> {
        if let Some(sample_time) = self.time.sample_time() {
            return self.respond(
                Input { times: &[0.0, sample_time], values: &[1.0, 0.0], hold: Hold::Constant },
                times,
            );
        }
        let derivative = Self::from_sums(
            self.numerator.map(|term| (term.polynomial.raised(1), term.delay)),
            self.denominator.clone(),
            self.time,
        )?;
        require!(
            derivative.is_proper(),
            Undefined,
            "this model passes an impulse straight to its output, where it has no finite value: subtract the feedthrough, or use step()"
        );
        derivative.step(times)
    }

    /// The response to any input, from rest at the first time. A discrete model reads the input at
    /// its own samples and holds its output between them.
    pub fn response(&self, times: &[f64], inputs: &[f64], hold: Hold) -> Result<Response> {
        same_length("the times and the inputs", times, inputs)?;
        finite("the inputs", inputs)?;
        increasing("the times", times)?;
        let elapsed: Vec<f64> = times.iter().map(|time| time - times[0]).collect();
        let values: Vec<f64> =
            self.respond(Input { times: &elapsed, values: inputs, hold }, &elapsed)?.values;
        Ok(Response { times: times.to_vec(), values })
    }

    /// The input starts at time 0.
    fn respond(&self, input: Input, times: &[f64]) -> Result<Response> {
        increasing("the times", times)?;
        self.require_proper("a time response")?;
        let end: f64 = times[times.len() - 1];
        let mut values: Vec<f64> = vec![0.0; times.len()];
        if let Some(sample_time) = self.time.sample_time() {
            require!(
                end / sample_time <= MAX_SAMPLES as f64,
                Input,
                "the response would run for more than {MAX_SAMPLES} samples: shorten it"
            );
            let (mut recursion, mut done, mut output) = (Recursion::new(self)?, 0.0, 0.0);
            for (value, time) in values.iter_mut().zip(times) {
                let last: f64 = whole_samples(time / sample_time).unwrap_or((time / sample_time).floor());
                while done <= last {
                    output = recursion.step(input.value(done * sample_time));
                    done += 1.0;
                }
                *value = output;
            }
        } else if self.denominator.is_single() {
            let denominator: &Polynomial = &self.denominator.first().polynomial;
            for term in self.numerator.terms() {
                let earlier: Vec<f64> = times
                    .iter()
                    .map(|time| {
                        if (time - term.delay).abs() <= 1e-14 * term.delay { 0.0 } else { time - term.delay }
                    })
                    .collect();
                let part: Vec<f64> =
                    flow::respond(&observer_form(&[&term.polynomial], denominator), &input, &earlier)?;
                values.iter_mut().zip(part).for_each(|(value, part)| *value += part);
            }
        } else {
            let mut trajectory = Trajectory::new(self, input, MAX_CELLS)?;
            trajectory.extend(end)?;
            values = times.iter().map(|&time| trajectory.value(time)).collect();
        }
        Response::computed(times, values)
    }
}

impl StateSpace {
    /// The unit step response of a model with one input and one output, straight from its states.
    pub fn step(&self, times: &[f64]) -> Result<Response> {
        if self.time.is_discrete() || self.d.0.len() > 1 {
            return self.transfer_function()?.step(times);
        }
        increasing("the times", times)?;
        Response::computed(times, flow::respond(&self.rescaled(), &Input::STEP, times)?)
    }
}
