//! `muffle identify`.

use crate::output::Output;
use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use muffle::prelude::*;
use serde_json::json;
use std::path::PathBuf;

/// The area method's search goes up to this many poles, as the dissertation's does.
const SEARCHED_POLES: usize = 3;

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// The area method; without --order, the best structure up to three poles
    Area,
    /// First order plus dead time
    Fopdt,
    /// Second order plus dead time
    Sopdt,
    /// Least squares with a free gain, of any --order
    LeastSquares,
}

/// The record and how to fit it.
#[derive(clap::Args)]
pub struct Arguments {
    /// A CSV, TSV or text file
    file: PathBuf,
    /// The time column: its name, or its number from 1
    #[arg(long, value_name = "C")]
    time: Option<String>,
    /// The input column
    #[arg(long, value_name = "C")]
    input: Option<String>,
    /// The output column
    #[arg(long, value_name = "C")]
    output: Option<String>,
    /// The size of the input's step; without --input, the step is at the first row
    #[arg(long, value_name = "SIZE", allow_negative_numbers = true)]
    step: Option<f64>,
    /// How to fit
    #[arg(long, ignore_case = true, default_value = "area")]
    method: Method,
    /// The numbers of zeros and poles
    #[arg(long, value_name = "M,N", value_parser = super::model_source::pair)]
    order: Option<(usize, usize)>,
    /// Write the model to this file, for `analyze`, `tune` and `export`
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Draw the fit to this SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

/// Fits the first step of the record.
pub fn run(arguments: &Arguments, output: &Output) -> Result<()> {
    let selection = Selection {
        time: arguments.time.clone(),
        input: arguments.input.clone(),
        output: arguments.output.clone(),
        step: arguments.step,
    };
    let test = StepTest::from_record(&Record::read(&arguments.file)?, &selection)
        .with_context(|| arguments.file.display().to_string())?;
    let fit: Fit = match (arguments.method, arguments.order) {
        (Method::Area, None) => test.search_structures(SEARCHED_POLES)?.best()?,
        (Method::Area, Some((zeros, poles))) => test.fit_area(zeros, poles)?,
        (Method::LeastSquares, Some((zeros, poles))) => test.fit_least_squares(zeros, poles)?,
        (Method::LeastSquares, None) => bail!("least squares needs an order, such as --order 1,2"),
        (Method::Fopdt, None | Some((0, 1))) => test.fit_first_order()?,
        (Method::Sopdt, None | Some((0, 2))) => test.fit_second_order()?,
        (Method::Fopdt | Method::Sopdt, Some(_)) => {
            bail!("this method has an order of its own: leave out --order")
        }
    };
    if let Some(path) = &arguments.save {
        let source = arguments.file.file_name().unwrap_or_default().to_string_lossy();
        ModelFile {
            content: Content::Single(fit.model.clone()),
            note: format!("Fitted to {source} by {}.", fit.method),
        }
        .save(path)?;
    }
    if let Some(path) = &arguments.plot {
        fit.figure("Time since the step", "Change of the output")?.save(path)?;
    }
    let coefficients = fit.model.coefficients()?;
    let document = json!({
        "method": fit.method,
        "num": coefficients.numerator,
        "den": coefficients.denominator,
        "delay": fit.delay,
        "gain": fit.gain,
        "rmse": fit.rmse,
        "time_constant": fit.time_constant(),
        "step": test.step(),
        "baseline": test.baseline(),
        "parameters": fit.parameters,
        "notes": test.notes(),
        "warnings": fit.warnings.iter().map(ToString::to_string).collect::<Vec<String>>(),
    });
    output.report(&document, &format!("{}\n\nModel: {}\n{fit}", test.notes().join("\n"), fit.model));
    Ok(())
}
