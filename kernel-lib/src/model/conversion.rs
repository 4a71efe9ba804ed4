//! Between transfer functions and state space.

use super::quasi::Term;
use super::{StateSpace, Time, TransferFunction};
use crate::error::{Result, require};
use crate::numeric::{Complex64, ComplexDense, Dense, Polynomial, bounds, logspace, to_complex};
use std::f64::consts::TAU;

/// The most states that a discrete delay may be turned into.
const MAX_DELAY_STATES: usize = 600;

/// A rescaled observer form with one input for each numerator. None may exceed the denominator's
/// degree. The result is marked continuous: its A belongs to the internal variable.
pub(crate) fn observer_form(numerators: &[&Polynomial], denominator: &Polynomial) -> StateSpace {
    let order: usize = denominator.degree();
    let monic = |polynomial: &Polynomial, power: usize| polynomial.coefficient(power) / denominator.leading();
    let d = Dense::from_fn(1, numerators.len(), |_, input| monic(numerators[input], order));
    let b = Dense::from_fn(order, numerators.len(), |row, input| {
        monic(numerators[input], order - 1 - row) - d[(0, input)] * monic(denominator, order - 1 - row)
    });
    // States are measured in powers of the roots' typical size, which balancing cannot find for
    // the chain that leads from an integrator.
    let core: Polynomial = denominator.lowered(denominator.origin_roots());
    let size: f64 =
        ((core.coefficient(0) / core.leading()).abs().log2() / core.degree().max(1) as f64).round().exp2();
    let a = Dense::from_fn(order, order, |row, column| match column {
        0 => -monic(denominator, order - 1 - row) / size.powi(row as i32),
        _ => size * f64::from(column == row + 1),
    });
    let b = Dense::from_fn(order, numerators.len(), |row, input| b[(row, input)] / size.powi(row as i32));
    let c = Dense::from_fn(1, order, |_, column| f64::from(column == 0));
    StateSpace::from_dense(a, b, c, d, Time::Continuous).rescaled()
}

impl TransferFunction {
    /// A well-scaled state-space form. Discrete delay becomes states; continuous dead time has no
    /// finite state, so it is refused.
    pub fn state_space(&self) -> Result<StateSpace> {
        require!(
            self.time.is_discrete() || self.longest_delay() == 0.0,
            Undefined,
            "dead time has no state-space form in continuous time: discretise first, or set it aside with without_delay()"
        );
        let mut model: StateSpace = self.shift_register_form()?;
        model.a.0 += Dense::identity(model.order(), model.order()) * self.time.origin();
        model.time = self.time;
        Ok(model)
    }

    /// The model without its delays: input `i` takes the signal that term `i` delays, the
    /// numerator's terms (the input) first, then the denominator's (the output, fed back).
    pub(crate) fn delay_free_form(&self, purpose: &str) -> Result<StateSpace> {
        self.require_proper(purpose)?;
        let fed_back: Vec<Polynomial> =
            self.denominator.terms()[1..].iter().map(|term| &term.polynomial * -1.0).collect();
        let numerators: Vec<&Polynomial> =
            self.numerator.terms().iter().map(|term| &term.polynomial).chain(&fed_back).collect();
        let form: StateSpace = observer_form(&numerators, &self.denominator.first().polynomial);
        require!(
            form.a.0.iter().chain(&form.b.0).chain(&form.d.0).all(|entry| entry.is_finite()),
            Numerical,
            "the coefficients span too wide a range: rescale the time unit"
        );
        Ok(form)
    }

    /// State space in the internal variable, with a chain of states for the delays.
    pub(super) fn shift_register_form(&self) -> Result<StateSpace> {
        let core: StateSpace = self.delay_free_form("a state-space form")?;
        let (inputs, fed_back): (&[Term], &[Term]) = (self.numerator.terms(), &self.denominator.terms()[1..]);
        let order: usize = core.order();
        let (input_taps, output_taps) =
            (self.numerator.longest_delay() as usize, self.denominator.longest_delay() as usize);
        require!(
            input_taps + output_taps <= MAX_DELAY_STATES,
            Input,
            "this needs a state for each of {} samples of delay, above the limit of {MAX_DELAY_STATES}: use a longer sample time",
            input_taps + output_taps
        );
        // The last column stands for the input and the last row for the output.
        let size: usize = order + input_taps + output_taps;
        let mut system = Dense::zeros(size + 1, size + 1);
        system.view_mut((0, 0), (order, order)).copy_from(&core.a.0);
        system.view_mut((size, 0), (1, order)).copy_from(&core.c.0);
        let input_tap = |delay: usize| if delay == 0 { size } else { order + delay - 1 };
        let taps = inputs
            .iter()
            .map(|term| input_tap(term.delay as usize))
            .chain(fed_back.iter().map(|term| order + input_taps + term.delay as usize - 1));
        for (signal, tap) in taps.enumerate() {
            system.view_mut((0, tap), (order, 1)).copy_from(&core.b.0.column(signal));
            system[(size, tap)] = core.d[(0, signal)];
        }
        for state in order..size {
            if state == order + input_taps {
                let output = system.row(size).into_owned();
                system.set_row(state, &output);
            } else {
                system[(state, if state == order { size } else { state - 1 })] = 1.0;
            }
            system[(state, state)] -= 1.0;
        }
        let part =
            |start: (usize, usize), shape: (usize, usize)| -> Dense { system.view(start, shape).into() };
        Ok(StateSpace::from_dense(
            part((0, 0), (size, size)),
            part((0, size), (size, 1)),
            part((size, 0), (1, size)),
            part((size, size), (1, 1)),
            Time::Continuous,
        ))
    }
}

impl StateSpace {
    /// The transfer function of a model with one input and one output.
    pub fn transfer_function(&self) -> Result<TransferFunction> {
        require!(
            self.d.0.len() == 1,
            Input,
            "this model has several inputs or outputs: pick one with channel(), or use transfer_matrix()"
        );
        let poles: Vec<Complex64> = self.internal_poles()?;
        let internal = Self { a: crate::numeric::Matrix(self.internal_a()), ..self.clone() };
        let numerator: Polynomial = internal.rescaled().numerator_over(&poles);
        TransferFunction::from_polynomials(numerator, Polynomial::with_roots(&poles), 0.0, self.time)
    }

    /// The numerator of `c(xI − A)⁻¹b + d` over the monic polynomial of A's eigenvalues, `poles`.
    ///
    /// Samples on a circle give all coefficients by a Fourier sum, but only those that dominate
    /// at its radius accurately. So each comes from the circle with the least rounding error, and
    /// is zero if it does not rise above that error.
    pub(super) fn numerator_over(&self, poles: &[Complex64]) -> Polynomial {
        let (a, b, c, d) = self.parts();
        let (order, count) = (self.order(), self.order() + 1);
        if order == 0 {
            return Polynomial::constant(d[(0, 0)]);
        }
        let (slowest, fastest) =
            bounds(poles.iter().map(|pole| pole.norm()).chain([a.amax()]).filter(|&size| size > 0.0));
        let (low, high) = if fastest > 0.0 {
            (slowest * 1e-3, (fastest * 1e3).max(self.time.origin() * 10.0))
        } else {
            (1.0, 1.0)
        };
        let (complex_a, complex_b, complex_c, sizes_a) =
            (to_complex(a), to_complex(b), to_complex(c), a.abs());
        let mut best: Vec<(f64, f64)> = vec![(0.0, f64::INFINITY); count];
        for radius in logspace(low, high, ((high / low).log10() * 1.5) as usize + 1) {
            let angles: Vec<f64> =
                (0..count).map(|index| TAU * (index as f64 + 0.37) / count as f64).collect();
            let sample = |&angle: &f64| -> Option<(Complex64, f64)> {
                let point = Complex64::from_polar(radius, angle);
                let resolvent =
                    (ComplexDense::identity(order, order) * point - &complex_a).lu().try_inverse()?;
                let (right, left) = (&resolvent * &complex_b, &complex_c * &resolvent);
                let scale: Complex64 = poles.iter().map(|pole| point - pole).product();
                let value: Complex64 = ((&complex_c * &right)[(0, 0)] + d[(0, 0)]) * scale;
                let (right, left): (Dense, Dense) =
                    (right.map(|entry| entry.norm()), left.map(|entry| entry.norm()));
                let size: f64 = (left * (&sizes_a * &right + &right * radius))[(0, 0)] + d[(0, 0)].abs();
                (value.is_finite() && scale.norm() > 0.0)
                    .then_some((value, f64::EPSILON * size * scale.norm()))
            };
            let Some(samples) = angles.iter().map(sample).collect::<Option<Vec<_>>>() else { continue };
            let noise: f64 = samples.iter().map(|sample| sample.1).fold(0.0, f64::max);
            for (power, entry) in best.iter_mut().enumerate() {
                let weight: f64 = radius.powi(power as i32);
                if noise / weight < entry.1 && weight.is_normal() {
                    let sum: Complex64 = samples
                        .iter()
                        .zip(&angles)
                        .map(|(sample, angle)| sample.0 * Complex64::cis(-angle * power as f64))
                        .sum();
                    *entry = (sum.re / count as f64 / weight, noise / weight);
                }
            }
        }
        best[order] = (d[(0, 0)], 0.0);
        Polynomial::trimmed(
            best.iter()
                .rev()
                .map(|&(value, noise)| if value.abs() <= 50.0 * noise { 0.0 } else { value })
                .collect(),
        )
    }
}
