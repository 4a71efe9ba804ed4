//! Running one submission in a scratch folder, and collecting what it answers.

use super::class::NOTEBOOK;
use crate::execute::{Limits, Notebook, execute_all};
use crate::install::Cache;
use anyhow::{Context, Result, bail, ensure};
use muffle::lab::VARIANT_FILE;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

/// The most that is taken from a student's folder.
const MAX_BYTES: u64 = 50_000_000;
/// The most that is read of the answers.
const MAX_ANSWER_BYTES: u64 = 1_000_000;

/// The plain files of a student's folder, by name.
pub struct Files(BTreeMap<String, Vec<u8>>);

/// What came of running a notebook.
#[derive(Default, Serialize, Deserialize)]
pub struct Outcome {
    /// A line for each answer: the question, then its values.
    answers: String,
    /// What went wrong in its cells.
    pub problems: Vec<String>,
}

impl Outcome {
    /// The last values that were submitted for a question.
    pub fn answer(&self, question: &str) -> Option<Vec<f64>> {
        let values: &str =
            self.answers.lines().rev().find_map(|line| line.strip_prefix(question)?.strip_prefix(' '))?;
        Some(values.split(' ').map(|word| word.parse().unwrap_or(f64::NAN)).collect())
    }
}

impl Files {
    /// Links, folders, the variant and the kernel's settings are left out.
    pub fn read(folder: &Path) -> Result<Self> {
        let (mut files, mut size) = (BTreeMap::new(), 0);
        for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
            let (name, metadata) = (entry.file_name().to_string_lossy().into_owned(), entry.metadata()?);
            if metadata.is_file()
                && !name.starts_with('.')
                && ![VARIANT_FILE, "evcxr.toml"].contains(&name.to_lowercase().as_str())
            {
                size += metadata.len();
                ensure!(size <= MAX_BYTES, "the folder holds more than 50 MB");
                files.insert(name, std::fs::read(entry.path())?);
            }
        }
        Ok(Self(files))
    }

    /// No files.
    pub fn none() -> Self {
        Self(BTreeMap::new())
    }

    /// Their names and contents in turn, to be hashed.
    pub fn parts(&self) -> impl Iterator<Item = &[u8]> {
        self.0.iter().flat_map(|(name, contents)| [name.as_bytes(), contents])
    }

    /// The submission: the one notebook that is not the untouched hand-out, or else the one with the hand-out's name.
    pub fn notebook(&self, is_untouched: impl Fn(&Notebook) -> bool) -> Result<Option<Notebook>> {
        let notebooks = self.0.iter().filter(|(name, _)| name.to_lowercase().ends_with(".ipynb"));
        let mut found: Vec<(&String, Result<Notebook>)> =
            notebooks.map(|(name, bytes)| (name, Notebook::parse(bytes))).collect();
        found.retain(|(_, notebook)| !notebook.as_ref().is_ok_and(&is_untouched));
        if found.iter().any(|(name, _)| *name == NOTEBOOK) {
            found.retain(|(name, _)| *name == NOTEBOOK);
        }
        if found.len() > 1 {
            bail!("the folder holds several notebooks: name the one to grade {NOTEBOOK}");
        }
        found.pop().map(|(name, notebook)| notebook.context(name.clone())).transpose()
    }
}

/// Runs every cell beside a copy of `files` and of the lecturer's `variant`. An error is ours, never the student's.
pub fn run(
    cache: &Cache,
    notebook: &Notebook,
    files: &Files,
    variant: &str,
    limits: &Limits,
) -> Result<Outcome> {
    let scratch = tempfile::Builder::new().prefix("muffle-").tempdir()?;
    let (folder, answers) = (scratch.path().join("work"), scratch.path().join("answers"));
    std::fs::create_dir(&folder)?;
    files.0.iter().try_for_each(|(name, contents)| std::fs::write(folder.join(name), contents))?;
    std::fs::write(folder.join(VARIANT_FILE), variant)?;
    let problems: Vec<String> = execute_all(cache, notebook, &folder, &answers, limits)?;
    let mut bytes: Vec<u8> = Vec::new();
    if answers.symlink_metadata().is_ok_and(|found| found.is_file()) {
        // A submission that has spoilt its own answers has none.
        let _ = std::fs::File::open(&answers)
            .and_then(|file| file.take(MAX_ANSWER_BYTES).read_to_end(&mut bytes));
    }
    Ok(Outcome { answers: String::from_utf8_lossy(&bytes).into_owned(), problems })
}
