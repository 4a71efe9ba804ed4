//! `muffle setup`.

use crate::install::{self, Cache, Jupyter};
use crate::output::Output;
use anyhow::Result;
use serde_json::json;
use std::path::PathBuf;

/// What to install.
#[derive(clap::Args)]
pub struct Arguments {
    /// Also install what `muffle book` needs
    #[arg(long)]
    book: bool,
}

/// Installs whatever is missing.
pub fn run(arguments: &Arguments, output: &Output) -> Result<()> {
    let cache: Cache = install::ready_for_notebooks()?;
    if arguments.book {
        install::ensure(&cache, &install::book_components())?;
    }
    let specs: PathBuf = Jupyter::write_kernel_spec(&cache)?;
    let document =
        json!({ "cache": cache.root().to_string_lossy(), "jupyter_path": specs.to_string_lossy() });
    output.report(&document, "Everything is installed. `muffle notebook` opens the course.");
    Ok(())
}
