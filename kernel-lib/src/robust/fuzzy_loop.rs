//! A PID loop whose coefficients are Gaussian fuzzy numbers.

use super::fuzzy_number::reach;
use super::interval::{add_aligned, convolve};
use super::{GaussianFit, GaussianNumber, Interval, LoopFamily};
use crate::error::{Result, non_negative, require};
use crate::model::{Pid, Rational, TransferFunction};
use serde::{Deserialize, Serialize};

/// A plant and a controller with fuzzy coefficients. Dead time and filter time stay crisp.
///
/// Widths are the bases of triangular numbers, as shares of their coefficients: 0.2 means ±10 %.
/// Each triangle is replaced by its closest Gaussian.
///
/// ```
/// use muffle::prelude::*;
/// let plant = TransferFunction::new(&[1.0], &[1.0, 2.0, 2.0, 1.0])?;
/// let fuzzy = FuzzyLoop::new(&plant, Pid::pi(1.0, 0.0))?.plant_width(0.2)?;
/// assert!(fuzzy.cut(0.25)?.stability()?.is_stable());
/// # Ok::<(), muffle::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FuzzyLoop {
    /// The plant's numerator, from the highest power down.
    pub numerator: Vec<GaussianNumber>,
    /// The plant's denominator, from the highest power down.
    pub denominator: Vec<GaussianNumber>,
    /// `kp`, `ki` and `kd`.
    pub gains: [GaussianNumber; 3],
    /// The plant's dead time.
    pub delay: f64,
    /// The derivative's filter time.
    pub filter_time: f64,
}

/// The controller's numerator and denominator in any arithmetic. `used` says whether it has an
/// integral and a derivative; `crisp` makes a plain number.
pub(super) fn controller_polynomials<T>(
    [kp, ki, kd]: [T; 3],
    used: (bool, bool),
    filter_time: f64,
    crisp: fn(f64) -> T,
) -> (Vec<T>, Vec<T>)
where
    T: Copy + std::ops::Add<Output = T> + std::ops::Mul<Output = T>,
{
    let lag: Vec<T> =
        if used.1 && filter_time > 0.0 { vec![crisp(filter_time), crisp(1.0)] } else { vec![crisp(1.0)] };
    let (direct, derivative, integrator) = if used.0 {
        (vec![kp, ki], vec![kd, crisp(0.0), crisp(0.0)], vec![crisp(1.0), crisp(0.0)])
    } else {
        (vec![kp], vec![kd, crisp(0.0)], vec![crisp(1.0)])
    };
    (
        add_aligned(&convolve(&direct, &lag), if used.1 { &derivative } else { &[] }),
        convolve(&lag, &integrator),
    )
}

fn widened(numbers: &[GaussianNumber], widths: &[f64]) -> Result<Vec<GaussianNumber>> {
    require!(
        widths.len() == numbers.len(),
        Input,
        "{} widths were given for {} coefficients",
        widths.len(),
        numbers.len()
    );
    widths.iter().try_for_each(|&width| non_negative("a width", width))?;
    // The sampling of the source's own fit.
    let per_width: f64 = GaussianFit::new(0.5, 0.01)?.spread_per_width;
    Ok(numbers
        .iter()
        .zip(widths)
        .map(|(number, width)| GaussianNumber::new(number.mode, per_width * width * number.mode))
        .collect())
}

fn crisp(value: f64) -> GaussianNumber {
    GaussianNumber::new(value, 0.0)
}

impl FuzzyLoop {
    /// A loop with crisp coefficients, to be widened.
    pub fn new(plant: &TransferFunction, controller: Pid) -> Result<Self> {
        plant.time.require_continuous("a fuzzy loop")?;
        controller.validate()?;
        let Rational { numerator, denominator, delay } = plant.rational("a fuzzy loop")?;
        let [numerator, denominator] = [numerator, denominator]
            .map(|polynomial| polynomial.coefficients().iter().copied().map(crisp).collect());
        Ok(Self {
            numerator,
            denominator,
            gains: [controller.kp, controller.ki, controller.kd].map(crisp),
            delay,
            filter_time: controller.filter_time,
        })
    }

    /// One width for every coefficient of the plant.
    pub fn plant_width(&self, width: f64) -> Result<Self> {
        self.plant_widths(&vec![width; self.numerator.len()], &vec![width; self.denominator.len()])
    }

    /// A width for each coefficient of the plant, from the highest power down.
    pub fn plant_widths(&self, numerator: &[f64], denominator: &[f64]) -> Result<Self> {
        Ok(Self {
            numerator: widened(&self.numerator, numerator)?,
            denominator: widened(&self.denominator, denominator)?,
            ..self.clone()
        })
    }

    /// A width for each of the controller's gains.
    pub fn gain_widths(&self, kp: f64, ki: f64, kd: f64) -> Result<Self> {
        let gains: Vec<GaussianNumber> = widened(&self.gains, &[kp, ki, kd])?;
        Ok(Self { gains: [gains[0], gains[1], gains[2]], ..self.clone() })
    }

    /// The open loop of the dissertation's formula (3.76): `B/A + r·(A·β + B·α)/A²`, where `β` and
    /// `α` are the polynomials of the spreads and `r` is the reach of the cut.
    ///
    /// It is one system, shifted one way. Its stability says nothing certain about the members of
    /// the cut; use [`cut`](Self::cut) for that.
    pub fn shifted_open_loop(&self, gamma: f64) -> Result<TransferFunction> {
        self.cut(gamma)?;
        let used = |index: usize| self.gains[index] != crisp(0.0);
        let (top, bottom) = controller_polynomials(self.gains, (used(1), used(2)), self.filter_time, crisp);
        let split = |numbers: Vec<GaussianNumber>| {
            numbers.iter().map(|number| (number.mode, number.spread)).unzip::<f64, f64, Vec<f64>, Vec<f64>>()
        };
        let ((top, top_spreads), (bottom, bottom_spreads)) =
            (split(convolve(&top, &self.numerator)), split(convolve(&bottom, &self.denominator)));
        let spreads: Vec<f64> =
            add_aligned(&convolve(&bottom, &top_spreads), &convolve(&top, &bottom_spreads));
        let numerator: Vec<f64> =
            add_aligned(&convolve(&top, &bottom), &convolve(&spreads, &[reach(gamma)?]));
        TransferFunction::new(&numerator, &convolve(&bottom, &bottom))?
            .without_common_integrators()
            .with_delay(self.delay)
    }

    /// All loops whose every coefficient has a membership of at least `gamma`.
    pub fn cut(&self, gamma: f64) -> Result<LoopFamily> {
        let cut = |numbers: &[GaussianNumber]| {
            numbers.iter().map(|number| number.cut(gamma)).collect::<Result<Vec<Interval>>>()
        };
        let gains: Vec<Interval> = cut(&self.gains)?;
        LoopFamily::new(
            &cut(&self.numerator)?,
            &cut(&self.denominator)?,
            self.delay,
            [gains[0], gains[1], gains[2]],
            self.filter_time,
        )
    }
}
