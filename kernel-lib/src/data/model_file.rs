//! The model file that `muffle identify --save` writes and other commands read.

use super::{decode, parse_versioned, write_atomically};
use crate::error::{Result, error, require};
use crate::model::{Coefficients, TransferFunction};
use serde::{Deserialize, Serialize};
use std::path::Path;

const VERSION: i64 = 1;

/// A stored transfer function and a note on where it came from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ModelFile {
    /// The model.
    pub model: TransferFunction,
    /// Free text.
    pub note: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    version: i64,
    #[serde(default)]
    note: String,
    num: Vec<f64>,
    den: Vec<f64>,
    #[serde(default)]
    delay: f64,
    sample_time: Option<f64>,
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
        let model: TransferFunction = match stored.sample_time {
            Some(sample_time) => TransferFunction::discrete(&stored.num, &stored.den, sample_time)?,
            None => TransferFunction::new(&stored.num, &stored.den)?,
        };
        Ok(Self { model: model.with_delay(stored.delay)?, note: stored.note })
    }

    /// Writes the file. It replaces an earlier model file, but never a file of another kind.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path: &Path = path.as_ref();
        let is_empty: bool = std::fs::metadata(path).map_or(true, |found| found.len() == 0);
        require!(
            is_empty || Self::read(path).is_ok(),
            File,
            "{} exists and is not a model file, so it was left alone: choose another name",
            path.display()
        );
        let Coefficients { numerator, denominator, delay } = self.model.coefficients()?;
        let stored = Stored {
            version: VERSION,
            note: self.note.clone(),
            num: numerator,
            den: denominator,
            delay,
            sample_time: self.model.time.sample_time(),
        };
        let text: String =
            toml::to_string(&stored).map_err(|cause| error!(File, "cannot store the model: {cause}"))?;
        write_atomically(path, text.as_bytes())
    }
}
