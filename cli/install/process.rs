//! Running other programs, with progress and with their last words in any error.

use anyhow::{Context, Result, bail};
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use std::collections::VecDeque;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// A program from the search path; `remedy` says how to get it.
pub fn program(name: &str, remedy: &str) -> Result<Command> {
    which::which(name).map(Command::new).ok().with_context(|| format!("`{name}` was not found: {remedy}"))
}

/// What a quick command prints.
pub fn capture(command: &mut Command) -> Result<String> {
    let name: String = command.get_program().to_string_lossy().into_owned();
    let output = command.stdin(Stdio::null()).output().with_context(|| format!("cannot start {name}"))?;
    if !output.status.success() {
        bail!("{name} failed:\n{}", String::from_utf8_lossy(&output.stderr).trim_end());
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// One long piece of work, shown as a spinner on a terminal and as occasional lines elsewhere.
pub struct Step {
    title: String,
    bar: ProgressBar,
}

impl Step {
    /// Announces the work.
    pub fn start(title: &str, expected_wait: &str) -> Self {
        let style = ProgressStyle::with_template("{spinner} {prefix} {elapsed} {wide_msg:.dim}")
            .unwrap_or_else(|_| ProgressStyle::default_spinner());
        let bar =
            ProgressBar::new_spinner().with_style(style).with_prefix(format!("{title} ({expected_wait})"));
        bar.enable_steady_tick(Duration::from_millis(200));
        if bar.is_hidden() {
            eprintln!("{title} ({expected_wait})");
        }
        Self { title: title.to_owned(), bar }
    }

    /// Runs a command and returns all it printed.
    pub fn run(&self, mut command: Command) -> Result<Vec<String>> {
        let name: String = command.get_program().to_string_lossy().into_owned();
        let (reader, writer) = std::io::pipe()?;
        let mut child = command
            .stdin(Stdio::null())
            .stdout(writer.try_clone()?)
            .stderr(writer)
            .spawn()
            .with_context(|| format!("cannot start {name}"))?;
        // The command holds the pipe's writing end, which must close for the reading to end.
        drop(command);
        let (mut lines, mut recent, mut last_shown) = (Vec::new(), VecDeque::new(), Instant::now());
        for line in BufReader::new(reader).split(b'\n') {
            let line: String = String::from_utf8_lossy(&line?).trim().to_owned();
            if !line.starts_with('{') {
                if self.bar.is_hidden() && last_shown.elapsed() > Duration::from_secs(30) {
                    eprintln!("    {line}");
                    last_shown = Instant::now();
                }
                self.bar.set_message(line.clone());
                recent.push_back(line.clone());
                recent.drain(..recent.len().saturating_sub(20));
            }
            lines.push(line);
        }
        if !child.wait()?.success() {
            bail!("{name} failed; it ended with:\n{}", Vec::from(recent).join("\n"));
        }
        Ok(lines)
    }

    /// Reports the work as done.
    pub fn finish(self) {
        self.bar.finish_and_clear();
        eprintln!("{}: done in {}", self.title, HumanDuration(self.bar.elapsed()));
    }
}
