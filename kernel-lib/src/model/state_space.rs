//! State-space models with any number of inputs and outputs, and their connections.

use super::Time;
use super::algebra::model_operator;
use crate::error::{Error, Result, error, positive, require};
use crate::numeric::{Complex64, ComplexDense, Dense, Matrix, Roots, blocks, eigen, invert, to_complex};
use serde::{Deserialize, Serialize};

/// The model `ẋ = Ax + Bu`, `y = Cx + Du`, or its discrete twin `x[k+1] = Ax[k] + Bu[k]`.
///
/// `&a * &b` multiplies like matrices, so the signal passes `b` first.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct StateSpace {
    pub(crate) a: Matrix,
    pub(crate) b: Matrix,
    pub(crate) c: Matrix,
    pub(crate) d: Matrix,
    pub(crate) time: Time,
}

impl StateSpace {
    /// A model from its four matrices.
    pub fn new(a: Matrix, b: Matrix, c: Matrix, d: Matrix, time: Time) -> Result<Self> {
        positive("the sample time", time.tick())?;
        let (states, inputs, outputs) = (a.row_count(), d.column_count(), d.row_count());
        require!(
            inputs > 0 && outputs > 0,
            Input,
            "D needs a row for each output and a column for each input"
        );
        for (name, matrix, rows, columns) in
            [("A", &a, states, states), ("B", &b, states, inputs), ("C", &c, outputs, states)]
        {
            require!(
                matrix.0.shape() == (rows, columns),
                Input,
                "{name} is {}×{}, but {states} states, {inputs} inputs and {outputs} outputs need {rows}×{columns}",
                matrix.row_count(),
                matrix.column_count()
            );
        }
        Ok(Self { a, b, c, d, time })
    }

    pub(crate) fn from_dense(a: Dense, b: Dense, c: Dense, d: Dense, time: Time) -> Self {
        Self { a: Matrix(a), b: Matrix(b), c: Matrix(c), d: Matrix(d), time }
    }

    pub(crate) fn from_gain(gain: Dense, time: Time) -> Self {
        Self::from_dense(
            Dense::zeros(0, 0),
            Dense::zeros(0, gain.ncols()),
            Dense::zeros(gain.nrows(), 0),
            gain,
            time,
        )
    }

    pub(crate) fn parts(&self) -> (&Dense, &Dense, &Dense, &Dense) {
        (&self.a.0, &self.b.0, &self.c.0, &self.d.0)
    }

    /// The state matrix.
    pub fn a(&self) -> Matrix {
        self.a.clone()
    }

    /// The input matrix.
    pub fn b(&self) -> Matrix {
        self.b.clone()
    }

    /// The output matrix.
    pub fn c(&self) -> Matrix {
        self.c.clone()
    }

    /// The feedthrough matrix.
    pub fn d(&self) -> Matrix {
        self.d.clone()
    }

    /// Continuous or discrete.
    pub fn time(&self) -> Time {
        self.time
    }

    /// The number of states.
    pub fn order(&self) -> usize {
        self.a.row_count()
    }

    /// The number of inputs.
    pub fn input_count(&self) -> usize {
        self.d.column_count()
    }

    /// The number of outputs.
    pub fn output_count(&self) -> usize {
        self.d.row_count()
    }

    /// The eigenvalues of A.
    pub fn poles(&self) -> Result<Roots> {
        Ok(Roots::sorted(eigen::eigenvalues(&self.a.0)?))
    }

    /// Whether every mode decays.
    pub fn is_stable(&self) -> Result<bool> {
        Ok(self.internal_poles()?.into_iter().all(|pole| self.time.decays(pole)))
    }

    /// The gain matrix at zero frequency. Refused if the model integrates.
    pub fn static_gain(&self) -> Result<Matrix> {
        let inverse: Dense = invert(&self.internal_a())
            .ok_or_else(|| error!(Undefined, "the model integrates, so its static gain is infinite"))?;
        Ok(Matrix(&self.d.0 - &self.c.0 * inverse * &self.b.0))
    }

    /// The part from one input to one output, both counted from 0.
    pub fn channel(&self, output: usize, input: usize) -> Result<Self> {
        require_channel(output, input, self.output_count(), self.input_count())?;
        let (a, b, c, d) = self.parts();
        Ok(Self::from_dense(
            a.clone(),
            b.columns(input, 1).into(),
            c.rows(output, 1).into(),
            d.view((output, input), (1, 1)).into(),
            self.time,
        ))
    }

    /// This model followed by `next`.
    pub fn series(&self, next: &Self) -> Result<Self> {
        self.time.agree(next.time)?;
        require!(
            self.output_count() == next.input_count(),
            Input,
            "{} outputs cannot feed {} inputs",
            self.output_count(),
            next.input_count()
        );
        let ((a, b, c, d), (next_a, next_b, next_c, next_d)) = (self.parts(), next.parts());
        Ok(Self::from_dense(
            blocks(&[&[a, &Dense::zeros(self.order(), next.order())], &[&(next_b * c), next_a]]),
            blocks(&[&[b], &[&(next_b * d)]]),
            blocks(&[&[&(next_d * c), next_c]]),
            next_d * d,
            self.time,
        ))
    }

    /// The sum of two models' outputs.
    pub fn parallel(&self, other: &Self) -> Result<Self> {
        self.time.agree(other.time)?;
        require!(
            self.d.0.shape() == other.d.0.shape(),
            Input,
            "models in parallel need the same numbers of inputs and outputs"
        );
        let ((a, b, c, d), (other_a, other_b, other_c, other_d)) = (self.parts(), other.parts());
        let corner = Dense::zeros(self.order(), other.order());
        Ok(Self::from_dense(
            blocks(&[&[a, &corner], &[&corner.transpose(), other_a]]),
            blocks(&[&[b], &[other_b]]),
            blocks(&[&[c, other_c]]),
            d + other_d,
            self.time,
        ))
    }

    /// Negative feedback through `path`.
    pub fn feedback(&self, path: &Self) -> Result<Self> {
        require!(
            path.output_count() == self.input_count(),
            Input,
            "the feedback path needs one output for each of the model's inputs"
        );
        let around: Self = self.series(path)?;
        let (a, b, c, d) = around.parts();
        let solved: Dense = invert(&(Dense::identity(d.nrows(), d.nrows()) + d)).ok_or_else(|| {
            error!(Undefined, "the feedthrough around the loop is −1, so the closed loop has no solution")
        })?;
        let output: Dense = blocks(&[&[&self.c.0, &Dense::zeros(self.output_count(), path.order())]]);
        let through: Dense = &self.d.0 * &solved;
        Ok(Self::from_dense(a - b * &solved * c, b * &solved, output - &through * c, through, self.time))
    }

    pub(crate) fn difference(&self, other: &Self) -> Result<Self> {
        let (a, b, c, d) = other.parts();
        self.parallel(&Self::from_dense(a.clone(), b.clone(), -c, -d, other.time))
    }

    /// A, or A − I in discrete time: the state matrix for the internal variable.
    pub(crate) fn internal_a(&self) -> Dense {
        &self.a.0 - Dense::identity(self.order(), self.order()) * self.time.origin()
    }

    /// The poles in the internal variable. One at the rounding level of the rest is an integrator.
    pub(crate) fn internal_poles(&self) -> Result<Vec<Complex64>> {
        let poles: Vec<Complex64> = eigen::eigenvalues(&self.internal_a())?;
        let noise: f64 = 1e-14 * poles.iter().map(|pole| pole.norm()).fold(self.time.origin(), f64::max);
        Ok(poles.into_iter().map(|pole| if pole.norm() <= noise { 0.0.into() } else { pole }).collect())
    }

    /// The complex gain matrix at a frequency, or `None` exactly at a pole.
    pub(crate) fn at(&self, frequency: f64) -> Option<ComplexDense> {
        if self.order() == 0 {
            return Some(to_complex(&self.d.0));
        }
        let pencil = ComplexDense::identity(self.order(), self.order()) * self.time.variable(frequency)
            - to_complex(&self.internal_a());
        Some(to_complex(&self.c.0) * pencil.lu().solve(&to_complex(&self.b.0))? + to_complex(&self.d.0))
    }

    /// The same model with states rescaled so that A's rows and columns have like sizes.
    pub(crate) fn rescaled(&self) -> Self {
        let mut scaled: Self = self.clone();
        for (state, scale) in eigen::balance(&mut scaled.a.0).into_iter().enumerate() {
            scaled.b.0.row_mut(state).unscale_mut(scale);
            scaled.c.0.column_mut(state).scale_mut(scale);
        }
        scaled
    }

    /// The model with states `left·x`, where `left·right` is the identity.
    pub(crate) fn projected(&self, left: &Dense, right: &Dense) -> Self {
        let (a, b, c, d) = self.parts();
        Self::from_dense(left * a * right, left * b, c * right, d.clone(), self.time)
    }
}

pub(super) fn require_channel(output: usize, input: usize, outputs: usize, inputs: usize) -> Result<()> {
    require!(
        output < outputs && input < inputs,
        Input,
        "there is no channel ({output}, {input}): the model has {outputs} outputs and {inputs} inputs, counted from 0"
    );
    Ok(())
}

model_operator!(StateSpace, Mul, mul, |left: &StateSpace, right: &StateSpace| right.series(left));
model_operator!(StateSpace, Add, add, StateSpace::parallel);
model_operator!(StateSpace, Sub, sub, StateSpace::difference);

#[derive(Deserialize)]
struct Stored {
    a: Matrix,
    b: Matrix,
    c: Matrix,
    d: Matrix,
    time: Time,
}

impl TryFrom<Stored> for StateSpace {
    type Error = Error;
    fn try_from(stored: Stored) -> Result<Self> {
        Self::new(stored.a, stored.b, stored.c, stored.d, stored.time)
    }
}
