//! `muffle export`.

use crate::install::write_file;
use crate::output::Output;
use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use muffle::prelude::*;
use serde_json::json;
use std::path::PathBuf;

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// IEC 61131-3 Structured Text
    St,
    /// C99
    C,
    /// Rust without std
    Rust,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormName {
    Direct,
    Cascade,
    Parallel,
    StateSpace,
}

#[derive(Clone, Copy, ValueEnum)]
enum DecouplerName {
    Ideal,
    Simplified,
    Static,
    /// The file holds the filter itself
    None,
}

/// What to export and how.
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// A model file: a controller, a plant with several loops to decouple, or a single filter
    model: PathBuf,
    /// The language
    #[arg(long, ignore_case = true)]
    to: Target,
    /// The time between steps, in the model's time unit [default: a tenth of its fastest time constant]
    #[arg(long, value_name = "T")]
    sample_time: Option<f64>,
    /// f64, f32, or a decimal template such as ####.###
    #[arg(long, default_value = "f32", value_parser = precision)]
    precision: Precision,
    /// The structure of each filter
    #[arg(long, default_value = "state-space")]
    form: FormName,
    /// Which decoupler to design for a plant with several loops
    #[arg(long, default_value = "ideal")]
    decoupler: DecouplerName,
    /// Reduce each filter to this order first, keeping its static gain
    #[arg(long, value_name = "ORDER")]
    reduce: Option<usize>,
    /// The range of a controller's output
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = range)]
    limits: Option<(f64, f64)>,
    /// The name in the code's identifiers
    #[arg(long, default_value = "controller")]
    name: String,
    /// Write the code to this new file instead of printing it
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

fn precision(text: &str) -> Result<Precision> {
    let digits =
        |part: &str| u8::try_from(part.len()).ok().filter(|_| part.chars().all(|letter| letter == '#'));
    match text {
        "f64" => Ok(Precision::Double),
        "f32" => Ok(Precision::Single),
        _ => text
            .split_once('.')
            .and_then(|(whole, decimals)| {
                Some(Precision::Decimal { whole: digits(whole)?, decimals: digits(decimals)? })
            })
            .context("give f64, f32, or a template such as ####.###"),
    }
}

fn range(text: &str) -> Result<(f64, f64)> {
    let (low, high) = text.split_once(',').context("give two numbers, such as 0,100")?;
    Ok((low.trim().parse()?, high.trim().parse()?))
}

impl Arguments {
    /// The given sample time, or the power of ten below a tenth of the fastest time constant.
    fn sample_time(&self, model: &TransferMatrix) -> Result<f64> {
        if let Some(given) = self.sample_time {
            return Ok(given);
        }
        let fastest: f64 = model.fastest_rate()?;
        let chosen: f64 =
            if fastest > 0.0 { 10.0_f64.powi((0.1 / fastest).log10().floor() as i32) } else { 1.0 };
        eprintln!("note: no --sample-time was given, so the code must run every {chosen} time units");
        Ok(chosen)
    }

    fn filters(&self, model: &TransferMatrix) -> Result<Routine> {
        ensure!(
            self.limits.is_none(),
            "--limits belongs to a controller file, as `muffle tune --save` writes it"
        );
        let mut filters: TransferMatrix = match self.decoupler {
            _ if model.input_count() * model.output_count() == 1 => {
                eprintln!(
                    "note: this exports the model itself as a filter; for its controller, export the file that `muffle tune --save` writes"
                );
                model.clone()
            }
            DecouplerName::Ideal => model.decoupler(Decoupling::Ideal)?,
            DecouplerName::Simplified => model.decoupler(Decoupling::Simplified)?,
            DecouplerName::Static => model.decoupler(Decoupling::Static)?,
            DecouplerName::None => model.clone(),
        };
        if let Some(order) = self.reduce {
            filters = filters.map(|channel| Ok(channel.reduce(order, Reduction::StaticGain)?.model))?;
        }
        match filters.time().sample_time() {
            Some(own) => ensure!(
                self.sample_time.is_none_or(|given| given == own),
                "the model is discrete, with a sample time of {own}"
            ),
            None => {
                filters = filters.discretise(self.sample_time(&filters)?, Discretisation::ZeroOrderHold)?
            }
        }
        let form: Form = [Form::Direct, Form::Cascade, Form::Parallel, Form::StateSpace][self.form as usize];
        Ok(Routine::of_matrix(&filters, form, self.precision)?)
    }
}

/// Writes the code.
pub fn run(arguments: &Arguments, output: &Output) -> Result<()> {
    let file = ModelFile::read(&arguments.model)?;
    let routine: Routine = match file.content {
        Content::Pid(pid) => {
            // The gains alone do not say how fast the loop is.
            let sample_time: f64 = arguments
                .sample_time
                .context("a controller needs --sample-time, in the time unit of its gains")?;
            Routine::of_pid(pid, sample_time, arguments.limits, arguments.precision)?
        }
        _ => arguments.filters(&file.matrix()?)?,
    };
    let code: String = routine.export(
        [Language::StructuredText, Language::C, Language::Rust][arguments.to as usize],
        &arguments.name,
    )?;
    if let Some(path) = &arguments.out {
        ensure!(
            !path.exists() || std::fs::read(path)? == code.as_bytes(),
            "{} exists, so it was left alone: remove it or choose another name",
            path.display()
        );
        write_file(path, code.as_bytes())?;
    }
    let text: String = arguments
        .out
        .as_ref()
        .map_or(code.trim_end().to_owned(), |path| format!("Wrote {}.", path.display()));
    output.report(&json!({ "code": code, "multiplications": routine.multiplications() }), &text);
    Ok(())
}
