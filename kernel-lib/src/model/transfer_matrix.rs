//! Plants with several inputs and outputs, as a grid of transfer functions.

use super::algebra::model_operator;
use super::state_space::require_channel;
use super::{Discretisation, StateSpace, Time, TransferFunction};
use crate::error::{Error, Result, require};
use crate::numeric::{ComplexDense, Dense, Matrix};
use serde::{Deserialize, Serialize};

/// A transfer function from every input to every output, each with its own dead time.
/// Row `i`, column `j` leads from input `j` to output `i`.
///
/// `&a * &b` multiplies like matrices, so the signal passes `b` first.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<Vec<TransferFunction>>")]
pub struct TransferMatrix(Vec<Vec<TransferFunction>>);

impl TransferMatrix {
    /// A matrix from its rows, one for each output.
    pub fn new(rows: Vec<Vec<TransferFunction>>) -> Result<Self> {
        let inputs: usize = rows.first().map_or(0, Vec::len);
        require!(inputs > 0, Input, "a transfer matrix needs at least one channel");
        for (index, row) in rows.iter().enumerate() {
            require!(
                row.len() == inputs,
                Input,
                "row {} has {} channels, but row 1 has {inputs}",
                index + 1,
                row.len()
            );
            row.iter().try_for_each(|channel| channel.time.agree(rows[0][0].time))?;
        }
        Ok(Self(rows))
    }

    /// Independent channels on the diagonal, and zero elsewhere.
    pub fn diagonal(channels: &[TransferFunction]) -> Result<Self> {
        Self::build(channels.len(), channels.len(), |output, input| {
            Ok(if output == input {
                channels[output].clone()
            } else {
                TransferFunction::constant(0.0, channels[output].time)
            })
        })
    }

    pub(crate) fn build(
        outputs: usize,
        inputs: usize,
        channel: impl Fn(usize, usize) -> Result<TransferFunction>,
    ) -> Result<Self> {
        let placed = |output: usize, input: usize| {
            channel(output, input).map_err(|cause| cause.within(channel_name(output, input)))
        };
        Self::new(
            (0..outputs)
                .map(|output| (0..inputs).map(|input| placed(output, input)).collect())
                .collect::<Result<_>>()?,
        )
    }

    /// Applies `change` to every channel.
    pub fn map(&self, change: impl Fn(&TransferFunction) -> Result<TransferFunction>) -> Result<Self> {
        Self::build(self.output_count(), self.input_count(), |output, input| change(&self.0[output][input]))
    }

    /// The number of outputs, or rows.
    pub fn output_count(&self) -> usize {
        self.0.len()
    }

    /// The number of inputs, or columns.
    pub fn input_count(&self) -> usize {
        self.0[0].len()
    }

    /// Continuous or discrete.
    pub fn time(&self) -> Time {
        self.0[0][0].time
    }

    /// The channel from one input to one output, both counted from 0.
    pub fn channel(&self, output: usize, input: usize) -> Result<TransferFunction> {
        require_channel(output, input, self.output_count(), self.input_count())?;
        Ok(self.0[output][input].clone())
    }

    pub(crate) fn rows(&self) -> &[Vec<TransferFunction>] {
        &self.0
    }

    pub(crate) fn at(&self, frequency: f64) -> ComplexDense {
        ComplexDense::from_fn(self.output_count(), self.input_count(), |output, input| {
            self.0[output][input].at(frequency)
        })
    }

    /// The gain matrix at zero frequency. Refused if a channel integrates.
    pub fn static_gain(&self) -> Result<Matrix> {
        let gains = Dense::from_fn(self.output_count(), self.input_count(), |output, input| {
            self.0[output][input].static_gain()
        });
        require!(
            gains.iter().all(|gain| gain.is_finite()),
            Undefined,
            "a channel integrates, so its static gain is infinite"
        );
        Ok(Matrix(gains))
    }

    /// Every channel times a number.
    pub fn scaled(&self, factor: f64) -> Result<Self> {
        self.map(|channel| channel.scaled(factor))
    }

    /// Every channel discretised.
    pub fn discretise(&self, sample_time: f64, method: Discretisation) -> Result<Self> {
        self.map(|channel| channel.discretise(sample_time, method))
    }

    /// This model followed by `next`.
    pub fn series(&self, next: &Self) -> Result<Self> {
        require!(
            self.output_count() == next.input_count(),
            Input,
            "{} outputs cannot feed {} inputs",
            self.output_count(),
            next.input_count()
        );
        Self::build(next.output_count(), self.input_count(), |output, input| {
            (0..self.output_count()).try_fold(TransferFunction::constant(0.0, self.time()), |sum, middle| {
                let path: TransferFunction = self.0[middle][input].series(&next.0[output][middle])?;
                if path.numerator.is_zero() { Ok(sum) } else { sum.parallel(&path) }
            })
        })
    }

    /// The sum of two models' outputs.
    pub fn parallel(&self, other: &Self) -> Result<Self> {
        require!(
            (self.output_count(), self.input_count()) == (other.output_count(), other.input_count()),
            Input,
            "models in parallel need the same numbers of inputs and outputs"
        );
        Self::build(self.output_count(), self.input_count(), |output, input| {
            self.0[output][input].parallel(&other.0[output][input])
        })
    }

    /// Negative feedback through `path`, worked out in state space. For continuous dead time,
    /// discretise first or run a simulation.
    pub fn feedback(&self, path: &Self) -> Result<Self> {
        self.state_space()?.feedback(&path.state_space()?)?.transfer_matrix()
    }

    /// One state-space model with the states of every channel side by side.
    pub fn state_space(&self) -> Result<StateSpace> {
        let (outputs, inputs) = (self.output_count(), self.input_count());
        let mut total = StateSpace::from_gain(Dense::zeros(outputs, inputs), self.time());
        for (output, row) in self.0.iter().enumerate() {
            for (input, channel) in row.iter().enumerate() {
                let part: StateSpace =
                    channel.state_space().map_err(|cause| cause.within(channel_name(output, input)))?;
                let (a, b, c, d) = part.parts();
                let pick = Dense::from_fn(1, inputs, |_, column| f64::from(column == input));
                let place = Dense::from_fn(outputs, 1, |row, _| f64::from(row == output));
                // Share the channel's gain evenly between its input and output sides.
                let even: f64 =
                    Some((b.norm() / c.norm()).sqrt()).filter(|ratio| ratio.is_normal()).unwrap_or(1.0);
                total = total.parallel(&StateSpace::from_dense(
                    a.clone(),
                    b * &pick / even,
                    &place * c * even,
                    &place * d * pick,
                    self.time(),
                ))?;
            }
        }
        Ok(total)
    }
}

/// A channel as messages name it, counting from 1 as publications do.
pub(crate) fn channel_name(output: usize, input: usize) -> String {
    format!("the channel from input {} to output {}", input + 1, output + 1)
}

impl StateSpace {
    /// Every channel as a minimal transfer function.
    pub fn transfer_matrix(&self) -> Result<TransferMatrix> {
        TransferMatrix::build(self.output_count(), self.input_count(), |output, input| {
            self.channel(output, input)?.minimal().transfer_function()
        })
    }
}

impl From<TransferFunction> for TransferMatrix {
    fn from(channel: TransferFunction) -> Self {
        Self(vec![vec![channel]])
    }
}

impl TryFrom<Vec<Vec<TransferFunction>>> for TransferMatrix {
    type Error = Error;
    fn try_from(rows: Vec<Vec<TransferFunction>>) -> Result<Self> {
        Self::new(rows)
    }
}

model_operator!(TransferMatrix, Mul, mul, |left: &TransferMatrix, right: &TransferMatrix| right.series(left));
model_operator!(TransferMatrix, Add, add, TransferMatrix::parallel);
model_operator!(TransferMatrix, Sub, sub, |left: &TransferMatrix, right: &TransferMatrix| left
    .parallel(&right.scaled(-1.0)?));
