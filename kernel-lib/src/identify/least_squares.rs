//! Least-squares fits of a step test, with a free gain and confidence intervals.

use super::area::require_structure;
use super::fit::Shape;
use super::{Fit, StepTest, Warning};
use crate::analysis::Response;
use crate::error::{Result, error, require};
use crate::numeric::Polynomial;
use crate::numeric::regression::{confidence, jacobian, least_squares};

/// Starting points are compared on at most about this many samples.
const SCREENING_SAMPLES: usize = 300;

/// How a shape maps to coordinates of order one: the gain, the zeros' coefficients, the logarithms
/// of the lags' coefficients, and perhaps the dead time.
struct Coordinates {
    zeros: usize,
    poles: usize,
    time_unit: f64,
    rise_unit: f64,
    step: f64,
}

impl Coordinates {
    fn point(&self, shape: &Shape, delayed: bool) -> Vec<f64> {
        let scaled = |values: &[f64]| {
            values
                .iter()
                .zip(1..)
                .map(|(value, power)| value / self.time_unit.powi(power))
                .collect::<Vec<f64>>()
        };
        let logarithms = scaled(&shape.lags).into_iter().map(f64::ln);
        [shape.gain * self.step / self.rise_unit]
            .into_iter()
            .chain(scaled(&shape.zeros))
            .chain(logarithms)
            .chain(delayed.then(|| shape.delay / self.time_unit))
            .collect()
    }

    fn shape(&self, point: &[f64]) -> Shape {
        let (zeros, rest) = point[1..].split_at(self.zeros);
        Shape {
            gain: point[0] * self.rise_unit / self.step,
            zeros: zeros.iter().zip(1..).map(|(value, power)| value * self.time_unit.powi(power)).collect(),
            lags: rest[..self.poles]
                .iter()
                .zip(1..)
                .map(|(value, power)| value.exp() * self.time_unit.powi(power))
                .collect(),
            delay: rest.get(self.poles).map_or(0.0, |delay| delay * self.time_unit),
        }
    }

    /// The dead time may be negative here, which keeps the problem smooth at zero.
    fn residuals(&self, point: &[f64], rise: &Response) -> Option<Vec<f64>> {
        let shape: Shape = self.shape(point);
        let times: Vec<f64> = rise.times.iter().map(|time| time - shape.delay).collect();
        let modelled: Vec<f64> = shape.without_delay().ok()?.step(&times).ok()?.values;
        Some(
            modelled
                .iter()
                .zip(&rise.values)
                .map(|(model, measured)| (model * self.step - measured) / self.rise_unit)
                .collect(),
        )
    }

    fn solve(&self, start: &[f64], rise: &Response, patience: usize) -> Option<(Vec<f64>, f64)> {
        let stable = |point: &[f64]| {
            self.shape(point).without_delay().and_then(|model| model.is_stable()).unwrap_or(false)
        };
        least_squares(&|point| self.residuals(point, rise), start, patience)
            .filter(|(point, _)| stable(point))
    }
}

impl StepTest {
    /// First order plus dead time, `K·e^(−Ls)/(Ts + 1)`.
    pub fn fit_first_order(&self) -> Result<Fit> {
        self.fit_with_delay(0, 1)
    }

    /// Second order plus dead time, `K·e^(−Ls)/(a₂s² + a₁s + 1)`, which may oscillate.
    pub fn fit_second_order(&self) -> Result<Fit> {
        self.fit_with_delay(0, 2)
    }

    /// The stable model of the given order with the least squared error. It refines the area
    /// method's model among other starts, and frees the gain, so the record need not have settled.
    pub fn fit_least_squares(&self, zeros: usize, poles: usize) -> Result<Fit> {
        self.fit_structure(zeros, poles, false)
    }

    /// Like [`fit_least_squares`](Self::fit_least_squares), with a dead time as well.
    pub fn fit_with_delay(&self, zeros: usize, poles: usize) -> Result<Fit> {
        let delayed: Fit = self.fit_structure(zeros, poles, true)?;
        if delayed.delay > 0.0 { Ok(delayed) } else { self.fit_least_squares(zeros, poles) }
    }

    fn fit_structure(&self, zeros: usize, poles: usize, delayed: bool) -> Result<Fit> {
        require_structure(zeros, poles)?;
        let (samples, unknowns) = (self.rise.times.len(), 1 + zeros + poles + usize::from(delayed));
        require!(
            samples > unknowns + 1,
            Input,
            "{samples} samples are too few for {unknowns} parameters: lower the order"
        );
        let stride: usize = samples.div_ceil(SCREENING_SAMPLES);
        let thinned = |values: &[f64]| values.iter().copied().step_by(stride).collect::<Vec<f64>>();
        let screen = Response { times: thinned(&self.rise.times), values: thinned(&self.rise.values) };
        let coordinates = Coordinates {
            zeros,
            poles,
            time_unit: self.time_to(0.63),
            rise_unit: self.rise.largest_magnitude(),
            step: self.step,
        };

        let starts: Vec<Shape> = self.starting_shapes(zeros, poles, delayed);
        let screened = starts
            .iter()
            .filter_map(|shape| coordinates.solve(&coordinates.point(shape, delayed), &screen, 25));
        let (point, squares) = screened
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .and_then(|(point, _)| coordinates.solve(&point, &self.rise, 100))
            .ok_or_else(|| {
                error!(
                    Undefined,
                    "no stable model of order ({zeros}, {poles}) fits this record: lower the order"
                )
            })?;
        let mut shape: Shape = coordinates.shape(&point);
        shape.delay = shape.delay.max(0.0);
        let method = format!(
            "least squares, order ({zeros}, {poles}){}",
            if delayed { " with dead time" } else { "" }
        );
        let mut fit: Fit = shape.into_fit(self, method)?;

        match jacobian(&|point| coordinates.residuals(point, &self.rise), &point)
            .and_then(|slopes| confidence(&slopes, squares))
        {
            Some(widths) => {
                for (index, (parameter, width)) in fit.parameters.iter_mut().zip(widths).enumerate() {
                    let is_logarithm: bool = (zeros + 1..=zeros + poles).contains(&index);
                    parameter.uncertainty =
                        Some((width * parameter.value / if is_logarithm { 1.0 } else { point[index] }).abs());
                }
                let residuals: &[f64] = &fit.residuals.values;
                let correlation: f64 = residuals.windows(2).map(|pair| pair[0] * pair[1]).sum::<f64>()
                    / (fit.rmse.powi(2) * samples as f64);
                if correlation > 0.5 && fit.rmse > 1e-5 * coordinates.rise_unit {
                    fit.warnings.push(Warning::CorrelatedResiduals { correlation });
                }
            }
            None => fit.warnings.push(Warning::Indeterminate),
        }
        Ok(fit)
    }

    /// When the rise first reaches `share` of its last value.
    fn time_to(&self, share: f64) -> f64 {
        let below: usize =
            self.rise.values.iter().take_while(|&&rise| rise / self.last_rise() < share).count();
        self.rise.times[below.clamp(1, self.rise.times.len() - 1)]
    }

    /// The area model, and chains of lags of several spreads with the zeros between them.
    fn starting_shapes(&self, zeros: usize, poles: usize, delayed: bool) -> Vec<Shape> {
        let mut shapes: Vec<Shape> = self.area_shape(zeros, poles).into_iter().collect();
        let rise_time: f64 = self.time_to(0.63);
        let delays: Vec<f64> = if delayed {
            vec![0.03 * rise_time, 0.8 * self.time_to(0.15), 0.7 * rise_time]
        } else {
            vec![0.0]
        };
        for delay in delays {
            for (stretch, ratio) in [(1.0, 0.6), (1.0, 0.15), (3.0, 0.3), (0.3, 1.0)] {
                let chain = |count: usize, offset: f64| -> Vec<f64> {
                    let lags = (0..count)
                        .map(|index| stretch * (rise_time - delay) * f64::powf(ratio, index as f64 + offset));
                    let product = lags.fold(Polynomial::constant(1.0), |product, lag| {
                        &product * &Polynomial::linear(lag, 1.0)
                    });
                    (1..=count).map(|power| product.coefficient(power)).collect()
                };
                shapes.push(Shape {
                    gain: self.last_rise() / self.step,
                    zeros: chain(zeros, 0.5),
                    lags: chain(poles, 0.0),
                    delay,
                });
            }
        }
        shapes
    }
}
