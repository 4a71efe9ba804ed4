//! The model file that the commands pass to each other.

use super::{decode, parse_versioned, write_atomically};
use crate::error::{Result, error, require};
use crate::model::{Coefficients, Pid, Time, TransferFunction, TransferMatrix};
use serde::{Deserialize, Serialize};
use std::path::Path;

const VERSION: i64 = 1;
/// The most inputs or outputs that a stored matrix may have.
const MAX_PORTS: usize = 100;

/// What a model file holds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Content {
    /// A model with one input and one output.
    Single(TransferFunction),
    /// A model with several.
    Matrix(TransferMatrix),
    /// A controller.
    Pid(Pid),
}

/// A stored model or controller, and a note on where it came from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ModelFile {
    /// The model or controller.
    pub content: Content,
    /// Free text.
    pub note: String,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    version: i64,
    #[serde(default)]
    note: String,
    sample_time: Option<f64>,
    num: Option<Vec<f64>>,
    den: Option<Vec<f64>>,
    delay: Option<f64>,
    channel: Option<Vec<Channel>>,
    pid: Option<Gains>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Channel {
    output: usize,
    input: usize,
    gain: Option<f64>,
    num: Vec<f64>,
    den: Vec<f64>,
    #[serde(default)]
    delay: f64,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Gains {
    kp: f64,
    ki: f64,
    kd: f64,
    filter_time: f64,
}

impl Stored {
    fn model(&self, numerator: &[f64], denominator: &[f64], delay: f64) -> Result<TransferFunction> {
        match self.sample_time {
            Some(sample_time) => TransferFunction::discrete(numerator, denominator, sample_time),
            None => TransferFunction::new(numerator, denominator),
        }?
        .with_delay(delay)
    }

    fn matrix(&self, channels: &[Channel]) -> Result<TransferMatrix> {
        let numbered: bool = channels.iter().all(|channel| {
            [channel.output, channel.input].iter().all(|number| (1..=MAX_PORTS).contains(number))
        });
        require!(numbered, File, "a channel's output and input are numbered from 1 to {MAX_PORTS}");
        let (outputs, inputs) = channels
            .iter()
            .fold((0, 0), |most, channel| (channel.output.max(most.0), channel.input.max(most.1)));
        TransferMatrix::build(outputs, inputs, |output, input| {
            match channels
                .iter()
                .filter(|channel| (channel.output, channel.input) == (output + 1, input + 1))
                .collect::<Vec<_>>()[..]
            {
                [] => self.model(&[0.0], &[1.0], 0.0),
                [channel] => {
                    self.model(&channel.num, &channel.den, channel.delay)?.scaled(channel.gain.unwrap_or(1.0))
                }
                _ => Err(error!(File, "it is given twice")),
            }
        })
    }
}

impl ModelFile {
    /// Reads a model file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path: &Path = path.as_ref();
        decode::read_text(path)
            .and_then(|text| Self::parse(&text))
            .map_err(|cause| cause.within(path.display()))
    }

    /// Reads a model file's text.
    pub fn parse(text: &str) -> Result<Self> {
        let stored: Stored = parse_versioned(text, VERSION)?;
        let content: Content = match (&stored.num, &stored.den, stored.delay, &stored.channel, &stored.pid) {
            (Some(numerator), Some(denominator), delay, None, None) => {
                Content::Single(stored.model(numerator, denominator, delay.unwrap_or(0.0))?)
            }
            (None, None, None, Some(channels), None) => Content::Matrix(stored.matrix(channels)?),
            (None, None, None, None, Some(gains)) if stored.sample_time.is_none() => {
                let pid = Pid::parallel(gains.kp, gains.ki, gains.kd).with_filter(gains.filter_time);
                pid.validate().map(|()| Content::Pid(pid))?
            }
            _ => {
                return Err(error!(
                    File,
                    "it must hold exactly one of: num and den; [[channel]] tables; a [pid] table"
                ));
            }
        };
        Ok(Self { content, note: stored.note })
    }

    /// The content as a matrix, which may be 1×1.
    pub fn matrix(&self) -> Result<TransferMatrix> {
        match &self.content {
            Content::Single(model) => Ok(model.clone().into()),
            Content::Matrix(matrix) => Ok(matrix.clone()),
            Content::Pid(pid) => Ok(pid.transfer_function()?.into()),
        }
    }

    /// Writes the file. It replaces an earlier model file, but never a file of another kind.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path: &Path = path.as_ref();
        let kind = |file: &Self| std::mem::discriminant(&file.content);
        let is_empty: bool = std::fs::metadata(path).map_or(true, |found| found.len() == 0);
        require!(
            is_empty || Self::read(path).is_ok_and(|present| kind(&present) == kind(self)),
            File,
            "{} exists and holds something of another kind, so it was left alone: choose another name",
            path.display()
        );
        let mut stored = Stored { version: VERSION, note: self.note.clone(), ..Stored::default() };
        let time: Time = self.matrix()?.time();
        match &self.content {
            Content::Single(model) => {
                let Coefficients { numerator, denominator, delay } = model.coefficients()?;
                (stored.num, stored.den, stored.delay) = (Some(numerator), Some(denominator), Some(delay));
            }
            Content::Matrix(matrix) => {
                for (row, output) in matrix.rows().iter().zip(1..) {
                    for (channel, input) in row.iter().zip(1..) {
                        let Coefficients { numerator, denominator, delay } = channel.coefficients()?;
                        stored.channel.get_or_insert_default().push(Channel {
                            output,
                            input,
                            gain: None,
                            num: numerator,
                            den: denominator,
                            delay,
                        });
                    }
                }
            }
            &Content::Pid(Pid { kp, ki, kd, filter_time }) => {
                stored.pid = Some(Gains { kp, ki, kd, filter_time })
            }
        }
        stored.sample_time = time.sample_time();
        let text: String =
            toml::to_string(&stored).map_err(|cause| error!(File, "cannot store the model: {cause}"))?;
        write_atomically(path, text.as_bytes())
    }
}
