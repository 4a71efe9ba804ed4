//! A model given on the command line, by coefficients or as a file.

use anyhow::{Context, Result, ensure};
use muffle::data::ModelFile;
use muffle::model::TransferFunction;
use std::path::PathBuf;

/// The arguments that name a model.
#[derive(clap::Args)]
pub struct ModelSource {
    /// A model file, as `muffle identify --save` writes it
    #[arg(required_unless_present = "num", conflicts_with_all = ["num", "den"])]
    model: Option<PathBuf>,
    /// The numerator's coefficients, from the highest power down: 1,2
    #[arg(long, requires = "den", value_delimiter = ',', allow_hyphen_values = true, value_parser = number, action = clap::ArgAction::Set)]
    num: Vec<f64>,
    /// The denominator's coefficients, from the highest power down: 1,3,2
    #[arg(long, requires = "num", value_delimiter = ',', allow_hyphen_values = true, value_parser = number, action = clap::ArgAction::Set)]
    den: Vec<f64>,
    /// The dead time; it adds to a model file's own
    #[arg(long, value_name = "L", default_value_t = 0.0, allow_negative_numbers = true)]
    delay: f64,
    /// One channel of a model file that holds several
    #[arg(long, value_name = "OUTPUT,INPUT", requires = "model", value_parser = pair)]
    channel: Option<(usize, usize)>,
}

/// Reads two whole numbers with a comma between them.
pub fn pair(text: &str) -> Result<(usize, usize)> {
    let (first, second) = text.split_once(',').context("give two whole numbers, such as 1,2")?;
    Ok((first.trim().parse()?, second.trim().parse()?))
}

fn number(text: &str) -> Result<f64, std::num::ParseFloatError> {
    text.trim().replace('\u{2212}', "-").parse()
}

impl ModelSource {
    /// The model.
    pub fn load(&self) -> Result<TransferFunction> {
        let model: TransferFunction = match &self.model {
            Some(path) => {
                let matrix = ModelFile::read(path)?.matrix()?;
                ensure!(
                    self.channel.is_some() || matrix.input_count() * matrix.output_count() == 1,
                    "{} holds several channels: pick one with --channel OUTPUT,INPUT",
                    path.display()
                );
                let (output, input) = self.channel.unwrap_or((1, 1));
                ensure!(
                    (1..=matrix.output_count()).contains(&output)
                        && (1..=matrix.input_count()).contains(&input),
                    "the model has no channel {output},{input}: they count from 1"
                );
                matrix.channel(output - 1, input - 1)?
            }
            None => TransferFunction::new(&self.num, &self.den)?,
        };
        Ok(model.with_delay(self.delay)?)
    }
}
