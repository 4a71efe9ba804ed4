//! A list of assignments that runs once every sample, and the interpreter that runs it.

use super::Precision;
use crate::error::{Result, finite, require};
use serde::{Deserialize, Serialize};

/// A variable of a routine.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Slot {
    Input(usize),
    Output(usize),
    /// Kept from one sample to the next.
    State(usize),
    /// Written before it is read within a sample.
    Work(usize),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) enum Statement {
    /// A weighted sum, added from left to right.
    Sum(Slot, Vec<(f64, Slot)>),
    /// Limits a variable in place.
    Clamp(Slot, f64, f64),
    /// The target takes the oldest entry of a delay line, and the source replaces it.
    Delay { target: Slot, source: Slot, line: usize },
}

/// The code of a controller or filter. Run it with [`filter`](Self::filter), or write it out with
/// [`export`](Self::export).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Routine {
    pub(super) description: String,
    pub(super) sample_time: f64,
    pub(super) precision: Precision,
    pub(super) inputs: Vec<String>,
    pub(super) outputs: Vec<String>,
    pub(super) state_count: usize,
    pub(super) work_count: usize,
    /// The length of each delay line.
    pub(super) lines: Vec<usize>,
    pub(super) statements: Vec<Statement>,
    /// Why it must not be exported, if so.
    pub(super) fault: Option<String>,
}

impl Routine {
    pub(super) fn new(
        description: String,
        sample_time: f64,
        precision: Precision,
        inputs: Vec<String>,
        outputs: Vec<String>,
    ) -> Self {
        Self {
            description,
            sample_time,
            precision,
            inputs,
            outputs,
            state_count: 0,
            work_count: 0,
            lines: Vec::new(),
            statements: Vec::new(),
            fault: None,
        }
    }

    pub(super) fn states(&mut self, count: usize) -> Vec<Slot> {
        self.state_count += count;
        (self.state_count - count..self.state_count).map(Slot::State).collect()
    }

    fn work(&mut self) -> Slot {
        self.work_count += 1;
        Slot::Work(self.work_count - 1)
    }

    pub(super) fn assign(&mut self, target: Slot, terms: impl IntoIterator<Item = (f64, Slot)>) {
        self.statements
            .push(Statement::Sum(target, terms.into_iter().filter(|term| term.0 != 0.0).collect()));
    }

    /// A new working variable that holds the sum.
    pub(super) fn sum(&mut self, terms: impl IntoIterator<Item = (f64, Slot)>) -> Slot {
        let target: Slot = self.work();
        self.assign(target, terms);
        target
    }

    /// `source` times `factor`, which is `source` itself for a factor of one.
    pub(super) fn scaled(&mut self, factor: f64, source: Slot) -> Slot {
        if factor == 1.0 { source } else { self.sum([(factor, source)]) }
    }

    pub(super) fn delayed(&mut self, source: Slot, samples: usize) -> Slot {
        if samples == 0 {
            return source;
        }
        let target: Slot = self.work();
        self.statements.push(Statement::Delay { target, source, line: self.lines.len() });
        self.lines.push(samples);
        target
    }

    /// How many multiplications one sample takes.
    pub fn multiplications(&self) -> usize {
        let count = |statement: &Statement| {
            if let Statement::Sum(_, terms) = statement {
                terms.iter().filter(|term| term.0.abs() != 1.0).count()
            } else {
                0
            }
        };
        self.statements.iter().map(count).sum()
    }

    /// The routine at rest, ready to be stepped in its own arithmetic.
    pub fn filter(&self) -> Filter {
        let values: Vec<f64> =
            vec![0.0; self.inputs.len() + self.outputs.len() + self.state_count + self.work_count];
        Filter {
            routine: self.clone(),
            values,
            lines: self.lines.iter().map(|&length| vec![0.0; length]).collect(),
            sample: 0,
        }
    }

    fn position(&self, slot: Slot) -> usize {
        match slot {
            Slot::Input(index) => index,
            Slot::Output(index) => self.inputs.len() + index,
            Slot::State(index) => self.inputs.len() + self.outputs.len() + index,
            Slot::Work(index) => self.inputs.len() + self.outputs.len() + self.state_count + index,
        }
    }
}

/// A running routine.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Filter {
    routine: Routine,
    values: Vec<f64>,
    lines: Vec<Vec<f64>>,
    sample: usize,
}

impl Filter {
    /// Takes one sample of every input and returns every output.
    pub fn step(&mut self, inputs: &[f64]) -> Result<Vec<f64>> {
        let Self { routine, values, lines, sample } = self;
        require!(
            inputs.len() == routine.inputs.len(),
            Input,
            "this filter takes the inputs {:?}, but was given {} values",
            routine.inputs,
            inputs.len()
        );
        finite("the inputs", inputs)?;
        // Rounding a 64-bit sum or product of 32-bit numbers gives exactly the 32-bit result.
        let round = |value: f64| routine.precision.stored(value);
        values.iter_mut().zip(inputs).for_each(|(value, &input)| *value = round(input));
        for statement in &routine.statements {
            let read = |slot: Slot| values[routine.position(slot)];
            let (target, value): (Slot, f64) = match statement {
                Statement::Sum(target, terms) => (
                    *target,
                    terms
                        .iter()
                        .fold(0.0, |sum, &(weight, slot)| round(sum + round(round(weight) * read(slot)))),
                ),
                Statement::Clamp(target, low, high) => {
                    (*target, read(*target).max(round(*low)).min(round(*high)))
                }
                Statement::Delay { target, source, line } => (
                    *target,
                    std::mem::replace(&mut lines[*line][*sample % routine.lines[*line]], read(*source)),
                ),
            };
            values[routine.position(target)] = value;
        }
        *sample += 1;
        let outputs: &[f64] = &values[inputs.len()..inputs.len() + routine.outputs.len()];
        require!(
            outputs.iter().all(|output| output.is_finite()),
            Numerical,
            "the filter overflowed at sample {sample}: it is unstable in {}",
            routine.precision
        );
        Ok(outputs.to_vec())
    }
}
