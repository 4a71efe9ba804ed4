//! Evenly sampled inputs and one output, measured or imitated.

use super::selection::Signals;
use super::{ArxModel, Selection};
use crate::analysis::Response;
use crate::data::Record;
use crate::error::{Result, finite, non_negative, positive, require, same_length};
use crate::numeric::median;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

/// How far a sampling interval may stray from the usual one, as a share of it.
const MAX_JITTER: f64 = 0.25;

/// An experiment on a plant with any number of inputs. The fits take the signals as they are, so
/// remove the operating point first, with [`centred`](Self::centred) or
/// [`from_rest`](Self::from_rest).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Experiment {
    pub(super) sample_time: f64,
    pub(super) inputs: Vec<Vec<f64>>,
    pub(super) output: Vec<f64>,
    /// No equation is written for a sample before this one.
    pub(super) first_sample: usize,
    pub(super) notes: Vec<String>,
}

impl Experiment {
    /// An experiment from its signals.
    pub fn new(sample_time: f64, inputs: &[&[f64]], output: &[f64]) -> Result<Self> {
        positive("the sample time", sample_time)?;
        require!(
            !inputs.is_empty() && output.len() >= 5,
            Input,
            "an experiment needs at least one input and five samples"
        );
        finite("the output", output)?;
        for input in inputs {
            same_length("each input and the output", input, output)?;
            finite("an input", input)?;
        }
        Ok(Self {
            sample_time,
            inputs: inputs.iter().map(|input| input.to_vec()).collect(),
            output: output.to_vec(),
            first_sample: 0,
            notes: Vec::new(),
        })
    }

    /// An experiment from named columns of a record.
    pub fn from_columns(record: &Record, time: &str, inputs: &[&str], output: &str) -> Result<Self> {
        let columns: Vec<Vec<f64>> = inputs.iter().map(|name| record.column(name)).collect::<Result<_>>()?;
        Self::new(
            even_step(&record.column(time)?, &record.lines)?,
            &columns.iter().map(Vec::as_slice).collect::<Vec<_>>(),
            &record.column(output)?,
        )
    }

    /// An experiment with one input, with its operating point removed: the means if the input
    /// changes often, and otherwise the values before its first change.
    pub fn from_record(record: &Record, selection: &Selection) -> Result<Self> {
        let Signals { times, outputs, inputs, lines, mut notes } = selection.signals(record)?;
        require!(
            inputs.is_some() || selection.step.is_some(),
            Input,
            "a difference equation needs the input: name its column, or give the size of a step at the first row"
        );
        let input: Vec<f64> = inputs.unwrap_or_else(|| vec![selection.step.unwrap_or(1.0); outputs.len()]);
        let whole: Self = Self::new(even_step(&times, &lines)?, &[&input], &outputs)?;
        let (experiment, removed) = match input.windows(2).filter(|pair| pair[0] != pair[1]).count() {
            0 => {
                // The rest before the step is not on record, but the fit needs some of it.
                let padded = |rest: f64, signal: &[f64]| [&vec![rest; signal.len() / 2][..], signal].concat();
                let earlier =
                    Self::new(whole.sample_time, &[&padded(0.0, &input)], &padded(outputs[0], &outputs))?;
                (
                    earlier.from_rest().starting_at(outputs.len() / 2),
                    "The input is steady, so it is taken to have stepped from zero at the first row.",
                )
            }
            1..=10 => (whole.from_rest(), "The first row is taken as the plant at rest."),
            _ => (whole.centred(), "Each signal's mean was removed."),
        };
        notes.push(format!(
            "Used lines {} to {}, sampled every {}. {removed}",
            lines[0],
            lines[lines.len() - 1],
            crate::numeric::significant(whole.sample_time, 6)
        ));
        Ok(Self { notes, ..experiment })
    }

    /// The lab text's imitation of a plant: `model` driven by one input, plus noise that is uniform
    /// between `−noise` and `noise` in steps of 0.2 % of it. The noise starts when the output does.
    pub fn imitate(model: &ArxModel, input: &[f64], noise: f64, seed: u64) -> Result<Self> {
        model.validate()?;
        model.order.validate(1)?;
        non_negative("the noise", noise)?;
        let (mut output, mut random) = (model.run(&[input.to_vec()]), ChaCha8Rng::seed_from_u64(seed));
        for value in output.iter_mut().skip_while(|value| **value == 0.0) {
            *value += noise * (f64::from(random.random_range(0..=1000)) / 500.0 - 1.0);
        }
        Self::new(model.sample_time, &[input], &output)
    }

    /// Every signal minus its mean.
    pub fn centred(&self) -> Self {
        self.minus(|signal| signal.iter().sum::<f64>() / signal.len() as f64)
    }

    /// Every signal minus its first value.
    pub fn from_rest(&self) -> Self {
        self.minus(|signal| signal[0])
    }

    /// The same signals, with no equation written for the samples before `sample`.
    pub fn starting_at(&self, sample: usize) -> Self {
        Self { first_sample: sample, ..self.clone() }
    }

    fn minus(&self, level: fn(&[f64]) -> f64) -> Self {
        let shifted = |signal: &Vec<f64>| {
            let level: f64 = level(signal);
            signal.iter().map(|value| value - level).collect()
        };
        Self {
            inputs: self.inputs.iter().map(shifted).collect(),
            output: shifted(&self.output),
            ..self.clone()
        }
    }

    /// The output.
    pub fn output(&self) -> Response {
        self.timed(self.output.clone())
    }

    /// What a model gives for these inputs, from rest.
    pub fn simulate(&self, model: &ArxModel) -> Result<Response> {
        model.validate()?;
        model.order.validate(self.inputs.len())?;
        let response: Response = self.timed(model.run(&self.inputs));
        require!(
            response.values.iter().all(|value| value.is_finite()),
            Numerical,
            "the model is unstable, and its response overflows"
        );
        Ok(response)
    }

    /// Which columns and lines of a record were used, if the experiment came from one.
    pub fn notes(&self) -> Vec<String> {
        self.notes.clone()
    }

    fn timed(&self, values: Vec<f64>) -> Response {
        Response { times: (0..values.len()).map(|sample| sample as f64 * self.sample_time).collect(), values }
    }
}

/// The mean interval of nearly even times.
fn even_step(times: &[f64], lines: &[u32]) -> Result<f64> {
    let usual: f64 = median(times.windows(2).map(|pair| pair[1] - pair[0]).collect());
    for (pair, line) in times.windows(2).zip(lines.iter().skip(1)) {
        require!(
            (pair[1] - pair[0] - usual).abs() <= MAX_JITTER * usual,
            File,
            "a difference equation needs even sampling, but line {line} comes {} after the one before it, not {usual}: resample, or fit a continuous model",
            pair[1] - pair[0]
        );
    }
    Ok((times[times.len() - 1] - times[0]) / (times.len() - 1) as f64)
}

/// A pseudo-random binary input of ±1 from a shift register of 2 to 16 bits, with each bit held
/// for `hold` samples. It repeats after `(2^bits − 1)·hold` samples.
pub fn pseudo_random_binary(bits: usize, hold: usize, length: usize) -> Result<Vec<f64>> {
    /// Feedback masks of maximal length, for 2 bits and up.
    const MASKS: [u32; 15] =
        [0x3, 0x6, 0xc, 0x14, 0x30, 0x60, 0xb8, 0x110, 0x240, 0x500, 0xe08, 0x1c80, 0x3802, 0x6000, 0xd008];
    require!(
        (2..=16).contains(&bits) && hold > 0 && length <= 100_000_000,
        Input,
        "give 2 to 16 bits, a hold of at least 1, and at most 100 million samples"
    );
    let states = std::iter::successors(Some(0xace1_u32 >> (16 - bits)), |state| {
        Some(state >> 1 ^ ((state & 1) * MASKS[bits - 2]))
    });
    Ok(states
        .flat_map(|state| std::iter::repeat_n(f64::from(state & 1) * 2.0 - 1.0, hold))
        .take(length)
        .collect())
}
