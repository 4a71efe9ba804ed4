//! `muffle lab grade`.

use super::class::{Class, Layout, Student};
use super::master::{Item, TRIAL_TICKET, WRITE_HERE, property};
use super::submission::{self, Files, Outcome};
use super::{marks, reports};
use crate::execute::{Limits, Notebook, text};
use crate::install::{self, Cache, write_file};
use crate::output::Output;
use anyhow::{Context, Result};
use muffle::lab::{Check, Lab};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// The class, and how to run it.
#[derive(clap::Args)]
pub struct Arguments {
    /// The folder that `muffle lab assign` wrote, with the submissions back in their places
    dir: PathBuf,
    #[command(flatten)]
    limits: Limits,
    /// How many submissions run at once [default: one for each core]
    #[arg(long, value_name = "COUNT")]
    jobs: Option<usize>,
    /// Run every submission, even if it has been run as it is
    #[arg(long)]
    again: bool,
}

/// What became of a submission.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// It was run.
    Graded,
    /// There is no notebook, or only the untouched hand-out.
    Missing,
    /// It cannot be read.
    Corrupt,
    /// It was made for another student.
    Copied,
}

/// How one question went.
#[derive(Serialize)]
pub struct Score {
    /// The question.
    pub id: String,
    /// None for a written answer that awaits the lecturer.
    pub points: Option<f64>,
    /// The judgement of a computed answer.
    #[serde(skip)]
    pub check: Option<Check>,
    /// A written answer.
    #[serde(skip)]
    pub written: String,
    /// The lecturer's words, or why there is no mark.
    pub comment: String,
}

/// One student's result.
#[derive(Serialize)]
pub struct Grade {
    /// What became of the submission.
    pub status: Status,
    /// What the lecturer and the student should know.
    pub reasons: Vec<String>,
    /// In the rubric's order.
    pub questions: Vec<Score>,
    /// Whether an earlier run's outcome was used.
    pub resumed: bool,
}

impl Grade {
    /// The points so far.
    pub fn total(&self) -> f64 {
        self.questions.iter().filter_map(|score| score.points).fold(0.0, |sum, points| sum + points)
    }

    /// How many written answers await the lecturer.
    pub fn unmarked(&self) -> usize {
        self.questions.iter().filter(|score| score.points.is_none()).count()
    }
}

/// A run that is kept, so that an interrupted grading can go on.
#[derive(Serialize, Deserialize)]
struct SavedRun {
    /// Of all that the run depended on.
    digest: String,
    outcome: Outcome,
}

struct Grader<'a> {
    arguments: &'a Arguments,
    class: &'a Class,
    cache: Cache,
}

/// Grades the class.
pub fn run(arguments: &Arguments, output: &Output) -> Result<()> {
    let layout = Layout(&arguments.dir);
    let class: Class = layout.read_class()?.with_context(|| {
        format!(
            "no lab was assigned in {}: give the folder that `muffle lab assign` wrote",
            arguments.dir.display()
        )
    })?;
    let _lock = layout.lock()?;
    let grader = Grader { arguments, class: &class, cache: install::ready_for_notebooks()? };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(arguments.jobs.unwrap_or(0)).build()?;
    let one =
        |student: &Student| grader.grade(student).with_context(|| format!("cannot grade {}", student.folder));
    let mut grades: Vec<Grade> =
        pool.install(|| class.students.par_iter().with_max_len(1).map(one).collect::<Result<_>>())?;
    marks::merge(&layout, &class, &mut grades)?;
    reports::write(&layout, &class, &grades, output)
}

/// The marks that an outcome earns on a variant.
pub fn score(item: &Item, lab: &Lab, outcome: &Outcome) -> Result<Score> {
    let judgement = outcome.answer(&item.id).map(|values| lab.judge(&item.id, &values)).transpose()?;
    Ok(Score {
        id: item.id.clone(),
        points: Some(
            judgement
                .as_ref()
                .map_or(0.0, |judgement| (100.0 * item.points * judgement.share).round() / 100.0),
        ),
        comment: if judgement.is_none() { "No answer was submitted." } else { "" }.to_owned(),
        check: judgement.map(|judgement| judgement.check),
        written: String::new(),
    })
}

impl Grader<'_> {
    fn refused(&self, status: Status, reason: String) -> Grade {
        let nothing = |item: &Item| Score {
            id: item.id.clone(),
            points: Some(0.0),
            check: None,
            written: String::new(),
            comment: String::new(),
        };
        Grade {
            status,
            reasons: vec![reason],
            questions: self.class.rubric.iter().map(nothing).collect(),
            resumed: false,
        }
    }

    fn grade(&self, student: &Student) -> Result<Grade> {
        let layout = Layout(&self.arguments.dir);
        let is_untouched = |notebook: &Notebook| {
            notebook.digest_with(&student.ticket, TRIAL_TICKET) == self.class.hand_out_digest
        };
        let (files, notebook) = match Files::read(&layout.student(student))
            .and_then(|files| Ok((files.notebook(is_untouched)?, files)))
        {
            Ok((Some(notebook), files)) => (files, notebook),
            Ok((None, _)) => {
                return Ok(self.refused(
                    Status::Missing,
                    "Nothing was handed in, or only the untouched hand-out.".to_owned(),
                ));
            }
            Err(cause) => {
                return Ok(
                    self.refused(Status::Corrupt, format!("The submission cannot be read: {cause:#}."))
                );
            }
        };
        let whole: String = String::from_utf8_lossy(&notebook.to_bytes()).into_owned();
        if let Some(owner) = self
            .class
            .students
            .iter()
            .find(|other| other.ticket != student.ticket && whole.contains(&other.ticket))
        {
            return Ok(self.refused(
                Status::Copied,
                format!(
                    "This notebook was handed out to another student, under the ticket {}.",
                    owner.ticket
                ),
            ));
        }
        let (lab, saved_path) =
            (Lab::read(&layout.variant(student))?, layout.lecturer(&format!("runs/{}.json", student.folder)));
        let (variant, settings) =
            (lab.to_toml()?, format!("{} {:?}", env!("CARGO_PKG_VERSION"), self.arguments.limits));
        let digest: String = Cache::digest(files.parts().chain([variant.as_bytes(), settings.as_bytes()]));
        let saved: Option<SavedRun> =
            std::fs::read(&saved_path).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
        let (outcome, resumed) = match saved.filter(|saved| saved.digest == digest && !self.arguments.again) {
            Some(saved) => (saved.outcome, true),
            None => {
                let saved = SavedRun {
                    digest,
                    outcome: submission::run(
                        &self.cache,
                        &notebook,
                        &files,
                        &variant,
                        &self.arguments.limits,
                    )?,
                };
                write_file(&saved_path, &serde_json::to_vec(&saved)?)?;
                eprintln!("Ran {}", student.folder);
                (saved.outcome, false)
            }
        };
        let one = |item: &Item| {
            if item.is_written { Ok(written(item, &notebook)) } else { score(item, &lab, &outcome) }
        };
        let questions: Vec<Score> = self.class.rubric.iter().map(one).collect::<Result<_>>()?;
        Ok(Grade {
            status: Status::Graded,
            reasons: self.tampering(student, &notebook).into_iter().chain(outcome.problems).collect(),
            questions,
            resumed,
        })
    }

    fn tampering(&self, student: &Student, notebook: &Notebook) -> Option<String> {
        let bare = |code: &str| code.replace(TRIAL_TICKET, &student.ticket).replace(char::is_whitespace, "");
        let present: Vec<String> = notebook.cells().iter().map(|cell| bare(&text(&cell["source"]))).collect();
        let changed: Vec<&str> = self
            .class
            .locked_code
            .iter()
            .filter(|(_, code)| !present.contains(&bare(code)))
            .map(|(id, _)| id.as_str())
            .collect();
        (!changed.is_empty()).then(|| {
            format!(
                "Locked cells were edited or deleted: {}. Only submitted answers count.",
                changed.join(", ")
            )
        })
    }
}

/// An answer in words awaits the lecturer, unless it is empty.
fn written(item: &Item, notebook: &Notebook) -> Score {
    let cells = notebook.cells().iter().filter(|cell| property(cell, "grade_id") == item.id.as_str());
    let written: String = cells
        .map(|cell| text(&cell["source"]).replace(WRITE_HERE, ""))
        .collect::<Vec<String>>()
        .join("\n")
        .trim()
        .to_owned();
    let comment: &str = if written.is_empty() { "No answer was written." } else { "" };
    Score {
        id: item.id.clone(),
        points: written.is_empty().then_some(0.0),
        check: None,
        comment: comment.to_owned(),
        written,
    }
}
