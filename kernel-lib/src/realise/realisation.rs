//! A discrete model in one structure and one precision.

use super::Precision;
use super::routine::{Routine, Slot};
use super::sections::{Section, cascade, parallel};
use crate::analysis::Response;
use crate::error::{Result, error, require};
use crate::model::{TransferFunction, TransferMatrix, channel_name};
use crate::numeric::{Complex64, Roots, significant};
use serde::{Deserialize, Serialize};
use std::fmt;

/// The largest share by which rounding may change an exported model's static gain.
const MAX_GAIN_ERROR: f64 = 0.05;

/// The structure of a discrete filter. All compute the same in exact arithmetic.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Form {
    /// One difference equation. Its poles are the most sensitive to rounding.
    Direct,
    /// A chain of first- and second-order sections.
    Cascade,
    /// A sum of first- and second-order sections.
    Parallel,
    /// A balanced state-space model that adds a small increment to each state.
    StateSpace,
}

impl fmt::Display for Form {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(["direct", "cascade", "parallel", "state-space"][*self as usize])
    }
}

/// A discrete model as a controller would hold it, with its coefficients rounded.
///
/// ```
/// use muffle::prelude::*;
/// let slow = TransferFunction::new(&[1.0], &[1e6, 3e4, 300.0, 1.0])?.discretise(0.1, Discretisation::ZeroOrderHold)?;
/// assert!(Realisation::new(&slow, Form::Direct, Precision::Single)?.fault()?.is_some());
/// assert!(Realisation::new(&slow, Form::StateSpace, Precision::Single)?.fault()?.is_none());
/// # Ok::<(), muffle::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Realisation {
    pub(crate) exact: TransferFunction,
    pub(crate) form: Form,
    pub(crate) precision: Precision,
    sections: Vec<Section>,
}

impl Realisation {
    /// Arranges a discrete model and rounds its coefficients. Dead time becomes a delay line.
    pub fn new(model: &TransferFunction, form: Form, precision: Precision) -> Result<Self> {
        require!(
            model.time.is_discrete(),
            Input,
            "a realisation needs a discrete model: discretise it first"
        );
        model.require_proper("a realisation")?;
        let core: TransferFunction = model.without_delay();
        let sections: Vec<Section> = match form {
            _ if core.numerator.is_zero() => vec![Section::recursion(&[], &[0.0], precision)?],
            Form::Direct => core.difference_equation().and_then(|equation| {
                Ok(vec![Section::recursion(&equation.outputs, &equation.inputs, precision)?])
            })?,
            Form::Cascade => cascade(&core, precision)?,
            Form::Parallel => parallel(&core, precision)?,
            Form::StateSpace => vec![Section::states(&core.state_space()?.balanced()?, precision)?],
        };
        Ok(Self { exact: model.clone(), form, precision, sections })
    }

    /// Each section as the model that its rounded coefficients make.
    pub fn sections(&self) -> Result<Vec<TransferFunction>> {
        self.sections.iter().map(|section| section.model(self.exact.time.tick(), |value| value)).collect()
    }

    /// The whole model after rounding.
    pub fn model(&self) -> Result<TransferFunction> {
        let sections: Vec<TransferFunction> = self.sections()?;
        let join =
            if self.form == Form::Parallel { TransferFunction::parallel } else { TransferFunction::series };
        sections[1..]
            .iter()
            .try_fold(sections[0].clone(), |whole, section| join(&whole, section))?
            .with_delay(self.exact.delay())
    }

    /// The poles after rounding.
    pub fn poles(&self) -> Result<Roots> {
        let poles: Vec<Roots> =
            self.sections()?.iter().map(TransferFunction::poles).collect::<Result<_>>()?;
        Ok(Roots::sorted(
            poles.iter().flat_map(|roots| roots.iter().map(|&root| Complex64::from(root))).collect(),
        ))
    }

    /// Whether every pole stays inside the unit circle, both as entered and as stored.
    pub fn is_stable(&self) -> Result<bool> {
        Ok(self.lasting_poles()?.is_empty())
    }

    /// The poles, in `z − 1`, that do not decay; of the entered and the stored values, the worse.
    fn lasting_poles(&self) -> Result<Vec<Complex64>> {
        let mut lists: [Vec<Complex64>; 2] = [Vec::new(), Vec::new()];
        for (list, precision) in lists.iter_mut().zip([Precision::Double, self.precision]) {
            for section in &self.sections {
                let poles: Roots =
                    section.model(self.exact.time.tick(), |value| precision.stored(value))?.poles()?;
                list.extend(
                    poles
                        .iter()
                        .map(|&pole| Complex64::from(pole) - 1.0)
                        .filter(|&pole| !self.exact.time.decays(pole)),
                );
            }
        }
        let [entered, stored] = lists;
        Ok(if stored.len() >= entered.len() { stored } else { entered })
    }

    /// Why this realisation must not be used, if so: it is unstable, or rounding has changed its
    /// static gain by more than 5 %. An integrator that the model itself has is no fault.
    pub fn fault(&self) -> Result<Option<String>> {
        let (lasting, (integrators, gain)) = (self.lasting_poles()?, self.exact.low_frequency_asymptote());
        let subject = format!("the {} form in {}", self.form, self.precision);
        if lasting.len() > integrators.max(0) as usize || lasting.iter().any(|pole| pole.norm() > 0.0) {
            let modulus: f64 = lasting.iter().map(|pole| (pole + 1.0).norm()).fold(0.0, f64::max);
            return Ok(Some(format!(
                "{subject} is unstable, with a pole of modulus {}",
                significant(modulus, 7)
            )));
        }
        let (kept, rounded) = self.model()?.low_frequency_asymptote();
        let wrong: bool = integrators >= 0
            && gain != 0.0
            && (kept != integrators || (rounded / gain - 1.0).abs() > MAX_GAIN_ERROR);
        Ok(wrong.then(|| {
            format!(
                "{subject} has lost its low-frequency gain: {} has become {}",
                significant(gain, 4),
                significant(rounded, 4)
            )
        }))
    }

    /// The code that computes it.
    pub fn routine(&self) -> Result<Routine> {
        Routine::of_matrix(&self.exact.clone().into(), self.form, self.precision)
    }

    /// The unit step response up to time `end`, in the realisation's own arithmetic. It stops early
    /// if the filter overflows.
    pub fn step_until(&self, end: f64) -> Result<Response> {
        let samples: f64 = end / self.exact.time.tick();
        require!(
            (0.0..=1e7).contains(&samples),
            Input,
            "the end time must lie between 0 and ten million samples"
        );
        let mut filter = self.routine()?.filter();
        let values: Vec<f64> =
            (0..=(samples + 1e-9) as usize).map_while(|_| Some(filter.step(&[1.0]).ok()?[0])).collect();
        Ok(Response {
            times: (0..values.len()).map(|sample| sample as f64 * self.exact.time.tick()).collect(),
            values,
        })
    }

    /// Appends the statements, and returns the terms whose sum is the output.
    fn write(&self, routine: &mut Routine, input: Slot) -> Vec<(f64, Slot)> {
        let input: Slot = routine.delayed(input, self.exact.numerator.first().delay as usize);
        match self.form {
            Form::Parallel => {
                self.sections.iter().map(|section| (1.0, section.write(routine, input))).collect()
            }
            _ => vec![(
                1.0,
                self.sections.iter().fold(input, |signal, section| section.write(routine, signal)),
            )],
        }
    }
}

impl Routine {
    /// The code of a discrete transfer matrix, such as a decoupler, with every channel in one form.
    pub fn of_matrix(model: &TransferMatrix, form: Form, precision: Precision) -> Result<Self> {
        let sample_time: f64 = model
            .time()
            .sample_time()
            .ok_or_else(|| error!(Input, "a realisation needs a discrete model: discretise it first"))?;
        let names = |letter: char, count: usize| {
            (1..=count).map(|number| format!("{letter}{number}")).collect::<Vec<String>>()
        };
        let description = format!("A linear filter in {form} form.");
        let mut routine = Self::new(
            description,
            sample_time,
            precision,
            names('u', model.input_count()),
            names('y', model.output_count()),
        );
        for (output, row) in model.rows().iter().enumerate() {
            let mut terms: Vec<(f64, Slot)> = Vec::new();
            for (input, channel) in row.iter().enumerate().filter(|(_, channel)| !channel.numerator.is_zero())
            {
                let realisation = Realisation::new(channel, form, precision)
                    .map_err(|cause| cause.within(channel_name(output, input)))?;
                routine.fault = routine.fault.take().or(realisation.fault()?.map(|fault| {
                    match model.output_count() * model.input_count() {
                        1 => fault,
                        _ => format!("{}: {fault}", channel_name(output, input)),
                    }
                }));
                terms.extend(realisation.write(&mut routine, Slot::Input(input)));
            }
            routine.assign(Slot::Output(output), terms);
        }
        Ok(routine)
    }
}
