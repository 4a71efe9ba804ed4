//! A family of PID loops whose coefficients lie in intervals.

use super::fuzzy_loop::controller_polynomials;
use super::interval::{add_aligned, convolve, corners};
use super::{Interval, IntervalPolynomial};
use crate::error::{Result, non_negative, require};
use crate::model::{Pid, TransferFunction};
use serde::{Deserialize, Serialize};

/// Every loop whose plant coefficients and gains lie in the given intervals, independently.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LoopFamily {
    /// The numerator's coefficients, the denominator's, then `kp`, `ki` and `kd`.
    pub(super) intervals: Vec<Interval>,
    numerator_length: usize,
    pub(super) delay: f64,
    filter_time: f64,
}

/// One loop of a family.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Member {
    /// Its plant.
    pub plant: TransferFunction,
    /// Its controller.
    pub controller: Pid,
}

impl Member {
    /// The controller in series with the plant.
    pub fn open_loop(&self) -> Result<TransferFunction> {
        self.controller.open_loop(&self.plant)
    }
}

pub(super) fn crisp(value: f64) -> Interval {
    Interval::new(value, value)
}

impl LoopFamily {
    /// A family from the plant's coefficients, from the highest power down, and `[kp, ki, kd]`.
    pub fn new(
        numerator: &[Interval],
        denominator: &[Interval],
        delay: f64,
        gains: [Interval; 3],
        filter_time: f64,
    ) -> Result<Self> {
        require!(
            !numerator.is_empty() && numerator.len() <= denominator.len(),
            Input,
            "the plant needs a numerator no longer than its denominator"
        );
        let intervals: Vec<Interval> = [numerator, denominator, &gains].concat();
        intervals.iter().try_for_each(|interval| interval.validate())?;
        non_negative("the dead time", delay)?;
        non_negative("the derivative filter's time", filter_time)?;
        Ok(Self { intervals, numerator_length: numerator.len(), delay, filter_time })
    }

    /// The family with every interval's width times `factor`, about the same middles.
    pub fn stretched(&self, factor: f64) -> Result<Self> {
        non_negative("the factor", factor)?;
        Ok(Self {
            intervals: self
                .intervals
                .iter()
                .map(|interval| Interval::around(interval.middle(), interval.radius() * factor))
                .collect(),
            ..self.clone()
        })
    }

    /// The loop in the middle of every interval.
    pub fn nominal(&self) -> Result<Member> {
        self.member(&self.middle())
    }

    /// Bounds on each coefficient of the characteristic polynomial. They forget that the
    /// coefficients move together, so Kharitonov's test on them is only sufficient.
    pub fn characteristic_bounds(&self) -> Result<IntervalPolynomial> {
        require!(
            self.delay == 0.0,
            Undefined,
            "a loop with dead time has no characteristic polynomial: use stability()"
        );
        let (open, fed_back) = self.characteristic_parts();
        Ok(IntervalPolynomial { coefficients: add_aligned(&open, &fed_back) })
    }

    /// Bounds on the open loop's denominator and numerator.
    pub(super) fn characteristic_parts(&self) -> (Vec<Interval>, Vec<Interval>) {
        let (numerator, denominator, gains) = self.split(&self.intervals);
        let (top, bottom) = self.controller(gains, crisp);
        (convolve(&bottom, denominator), convolve(&top, numerator))
    }

    pub(super) fn controller<T>(&self, gains: [T; 3], crisp: fn(f64) -> T) -> (Vec<T>, Vec<T>)
    where
        T: Copy + std::ops::Add<Output = T> + std::ops::Mul<Output = T>,
    {
        let used = |index: usize| self.split(&self.intervals).2[index].largest() > 0.0;
        controller_polynomials(gains, (used(1), used(2)), self.filter_time, crisp)
    }

    /// The numerator, denominator and gains of a list in the order of `intervals`.
    pub(super) fn split<'a, T: Copy>(&self, values: &'a [T]) -> (&'a [T], &'a [T], [T; 3]) {
        let (plant, gains) = values.split_at(values.len() - 3);
        (&plant[..self.numerator_length], &plant[self.numerator_length..], [gains[0], gains[1], gains[2]])
    }

    pub(super) fn middle(&self) -> Vec<f64> {
        self.intervals.iter().map(|interval| interval.middle()).collect()
    }

    pub(super) fn member(&self, values: &[f64]) -> Result<Member> {
        let (numerator, denominator, [kp, ki, kd]) = self.split(values);
        Ok(Member {
            plant: TransferFunction::new(numerator, denominator)?.with_delay(self.delay)?,
            controller: Pid::parallel(kp, ki, kd).with_filter(self.filter_time),
        })
    }

    /// The distinct corners of the box of gains.
    pub(super) fn gain_corners(&self) -> Vec<[f64; 3]> {
        let gains: [Interval; 3] = self.split(&self.intervals).2;
        let distinct = (0..8_usize)
            .filter(|bits| (0..3).all(|index| bits >> index & 1 == 0 || gains[index].radius() > 0.0));
        distinct.map(|bits| [0, 1, 2].map(|index| gains[index].at((bits >> index & 1) as f64))).collect()
    }

    /// Every Kharitonov numerator with every Kharitonov denominator and every corner of the gains.
    pub(super) fn extremes(&self) -> Vec<Vec<f64>> {
        let (numerator, denominator, _) = self.split(&self.intervals);
        let mut points: Vec<Vec<f64>> = Vec::new();
        for (top, bottom) in
            corners(numerator).iter().flat_map(|top| corners(denominator).map(|bottom| (top, bottom)))
        {
            for gains in self.gain_corners() {
                let point: Vec<f64> = [&top[..], &bottom, &gains].concat();
                if !points.contains(&point) {
                    points.push(point);
                }
            }
        }
        points
    }
}
