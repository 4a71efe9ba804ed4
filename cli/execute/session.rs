//! Runs a notebook's cells in order and judges them.
//!
//! The kernel answers "ok" after a panic and after a `?` error; only its error stream tells.
//! So anything on that stream fails the cell.

use super::{Notebook, text};
use crate::install::{Cache, Jupyter};
use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Stdio};

/// Sent through the error stream after the last cell, to push out anything still on its way.
const FLUSH: &str = "muffle: end of notebook";

/// How a notebook ran.
#[derive(Default, Serialize)]
pub struct Execution {
    /// Why it failed, if it did.
    pub error: Option<String>,
    /// From launching the kernel until it has the library loaded.
    pub start_seconds: Option<f64>,
    /// For each code cell that ran.
    pub cell_seconds: Vec<f64>,
    /// The start and the cells up to the first figure.
    pub first_plot_seconds: Option<f64>,
    /// The peak resident memory of the kernel and its compiler.
    pub memory_megabytes: f64,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Answer {
    outputs: Vec<Value>,
    seconds: f64,
    stopped: Option<String>,
    memory_bytes: f64,
}

/// The Python process that speaks Jupyter's protocol. It stops its kernel when its input closes.
struct Bridge {
    child: Child,
    answers: BufReader<ChildStdout>,
    log: File,
}

impl Bridge {
    fn start(cache: &Cache, folder: &Path) -> Result<Self> {
        let log: File = tempfile::tempfile()?;
        let mut command = Jupyter::python(cache)?;
        command
            .args(["-c", include_str!("bridge.py")])
            .arg(folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(log.try_clone()?);
        let mut child: Child = command.spawn().context("cannot start Python: run `muffle doctor`")?;
        Ok(Self { answers: BufReader::new(child.stdout.take().context("no pipe from Python")?), child, log })
    }

    fn answer(&mut self) -> Result<Answer> {
        let mut line = String::new();
        if self.answers.read_line(&mut line)? == 0 {
            self.log.rewind()?;
            self.log.read_to_string(&mut line)?;
            bail!("the kernel stopped:\n{}", line.trim_end());
        }
        Ok(serde_json::from_str(&line)?)
    }

    fn ask(&mut self, code: &str, limit: f64) -> Result<Answer> {
        writeln!(
            self.child.stdin.as_mut().context("no pipe to Python")?,
            "{}",
            json!({ "code": code, "limit": limit })
        )?;
        self.answer()
    }
}

impl Drop for Bridge {
    fn drop(&mut self) {
        // `wait` closes the input first. There is nothing left to do if it fails.
        let _ = self.child.wait();
    }
}

/// Runs the code cells in `folder`, each within `limit` seconds, up to the first that fails, and
/// stores their outputs in the notebook.
pub fn execute(cache: &Cache, notebook: &mut Notebook, folder: &Path, limit: f64) -> Execution {
    let mut execution = Execution::default();
    execution.error =
        run_cells(cache, notebook, folder, limit, &mut execution).err().map(|cause| format!("{cause:#}"));
    execution
}

fn run_cells(
    cache: &Cache,
    notebook: &mut Notebook,
    folder: &Path,
    limit: f64,
    execution: &mut Execution,
) -> Result<()> {
    for cell in notebook.code_cells() {
        (cell["outputs"], cell["execution_count"]) = (json!([]), Value::Null);
    }
    let mut bridge = Bridge::start(cache, folder)?;
    let mut elapsed: f64 = *execution.start_seconds.insert(bridge.answer()?.seconds);
    for (cell, number) in notebook.code_cells().zip(1..) {
        let source: String = text(&cell["source"]);
        let answer: Answer = bridge.ask(&source, limit)?;
        elapsed += answer.seconds;
        execution.cell_seconds.push(answer.seconds);
        execution.memory_megabytes = answer.memory_bytes / 1e6;
        if answer.outputs.iter().any(|output| !output["data"]["image/svg+xml"].is_null()) {
            execution.first_plot_seconds.get_or_insert(elapsed);
        }
        let complaint: Option<String> = answer.stopped.or_else(|| complaint(&answer.outputs));
        (cell["outputs"], cell["execution_count"]) = (answer.outputs.into(), number.into());
        if let Some(complaint) = complaint {
            bail!("code cell {number} (`{}`) failed: {complaint}", source.lines().next().unwrap_or_default());
        }
    }
    match complaint(&bridge.ask(&format!("eprintln!({FLUSH:?});"), limit.max(60.0))?.outputs) {
        Some(late) => bail!("the last code cell failed: {late}"),
        None => Ok(()),
    }
}

/// The compiler's errors and the error stream, without terminal colours.
fn complaint(outputs: &[Value]) -> Option<String> {
    let said = outputs.iter().filter_map(|output| match output["output_type"].as_str() {
        Some("error") => Some(text(&output["traceback"])),
        Some("stream") if output["name"] == "stderr" => {
            Some(text(&output["text"])).filter(|line| line.trim_end() != FLUSH)
        }
        _ => None,
    });
    let lines: Vec<String> =
        said.map(|line| console::strip_ansi_codes(line.trim_end()).into_owned()).collect();
    (!lines.is_empty()).then(|| lines.join("\n"))
}
