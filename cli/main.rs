//! The `muffle` command.

mod carried;
mod commands;
mod execute;
mod install;
mod output;

use clap::{Parser, Subcommand};
use commands::{
    analyze, book, doctor, export, identify, kernel, lab, new, notebook, reproduce, run, setup, tune,
};
use output::Output;
use std::process::ExitCode;

/// A control-engineering course that runs.
#[derive(Parser)]
#[command(name = "muffle", version)]
struct Arguments {
    /// Print one JSON document instead of text
    #[arg(long, global = true)]
    json: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Set up what is missing, then open the course in JupyterLab
    Notebook(notebook::Arguments),
    /// Install the kernel, JupyterLab and the pre-built library
    Setup(setup::Arguments),
    /// Check the installation and say how to mend it
    Doctor,
    /// Write a course folder with the notebooks and data
    New(new::Arguments),
    /// Execute notebooks on the real kernel; fail on any error or panic
    Run(run::Arguments),
    /// Build the book from the executed notebooks
    Book(book::Arguments),
    /// Recompute a publication's numbers and figures
    Reproduce(reproduce::Arguments),
    /// Assign and grade labs
    #[command(subcommand)]
    Lab(lab::Arguments),
    /// Fit a model to a recorded test
    Identify(identify::Arguments),
    /// Report a model's poles, step metrics and margins
    Analyze(analyze::Arguments),
    /// Tune a PI or PID controller
    Tune(tune::Arguments),
    /// Write a controller or decoupler as Structured Text, C or Rust
    Export(export::Arguments),
    /// Start one kernel; Jupyter calls this
    #[command(hide = true)]
    Kernel(kernel::Arguments),
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let output = Output::new(arguments.json);
    let outcome: anyhow::Result<()> = match &arguments.command {
        Command::Notebook(arguments) => notebook::run(arguments),
        Command::Setup(arguments) => setup::run(arguments, &output),
        Command::Doctor => doctor::run(&output),
        Command::New(arguments) => new::run(arguments, &output),
        Command::Run(arguments) => run::run(arguments, &output),
        Command::Book(arguments) => book::run(arguments, &output),
        Command::Reproduce(arguments) => reproduce::run(arguments, &output),
        Command::Lab(arguments) => lab::run(arguments, &output),
        Command::Identify(arguments) => identify::run(arguments, &output),
        Command::Analyze(arguments) => analyze::run(arguments, &output),
        Command::Tune(arguments) => tune::run(arguments, &output),
        Command::Export(arguments) => export::run(arguments, &output),
        Command::Kernel(arguments) => kernel::run(arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => {
            output.failure(&cause);
            ExitCode::FAILURE
        }
    }
}
