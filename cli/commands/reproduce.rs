//! `muffle reproduce`.

use super::baseline;
use crate::install::write_file;
use crate::output::Output;
use anyhow::{Result, ensure};
use muffle::reproduce::{Attempt, Finding, Ledger, Report, Study, bundled, function_reference};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// What to check and where to write.
#[derive(clap::Args)]
pub struct Arguments {
    /// A claims file; by default, those of the course's own sources
    claims: Option<PathBuf>,
    /// Where to write report.html, report.json and report.csv
    #[arg(long, value_name = "DIR", default_value = "report")]
    out: PathBuf,
    /// Fail if a verdict or a value differs from this earlier report.json
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// List the functions that a claims file can call
    #[arg(long, conflicts_with_all = ["claims", "baseline"])]
    functions: bool,
}

/// Runs the studies and writes the report.
pub fn run(arguments: &Arguments, output: &Output) -> Result<()> {
    if arguments.functions {
        let tables = function_reference();
        output.report(
            &json!({ "functions": tables }),
            &tables.iter().map(ToString::to_string).collect::<Vec<String>>().join("\n\n"),
        );
        return Ok(());
    }
    let earlier: Option<Value> = arguments.baseline.as_deref().map(baseline::read).transpose()?;
    let studies: Vec<Study> =
        arguments.claims.as_ref().map_or_else(bundled, |path| Ok(vec![Study::read(path)?]))?;
    let ledger = Ledger::of(&studies)?;
    let (document, paths) = (
        document(&ledger),
        ["html", "json", "csv"].map(|ending| arguments.out.join(format!("report.{ending}"))),
    );
    for (path, mark) in paths.iter().zip(["content=\"Muffle\"", "\"muffle_version\"", Ledger::CSV_HEADER]) {
        let is_ours: bool =
            !path.exists() || std::fs::read_to_string(path).is_ok_and(|text| text.contains(mark));
        ensure!(
            is_ours,
            "{} is not an earlier report, so it was left alone: choose another folder with --out",
            path.display()
        );
    }
    let same_file = |baseline: &PathBuf| baseline.canonicalize().ok() == paths[1].canonicalize().ok();
    ensure!(
        !arguments.baseline.iter().any(same_file),
        "this run would replace its own baseline: copy that file elsewhere, or choose another folder with --out"
    );
    std::fs::create_dir_all(&arguments.out)?;
    let page: String = ledger.page(&|lesson| lesson_link(lesson, &arguments.out))?;
    // The mark tells a spreadsheet that the file is UTF-8.
    for (path, text) in
        paths.iter().zip([page, format!("{document:#}\n"), format!("\u{feff}{}", ledger.csv()?)])
    {
        write_file(path, text.as_bytes())?;
    }
    let summary: String =
        if let [report] = &ledger.reports[..] { report.to_string() } else { ledger.to_string() };
    output.report(&document, &format!("{summary}\n\nThe report: {}", paths[0].display()));
    let changes: Vec<String> =
        earlier.map(|earlier| baseline::changes(&earlier, &document)).unwrap_or_default();
    ensure!(changes.is_empty(), "the report differs from its baseline:\n  {}", changes.join("\n  "));
    Ok(())
}

/// The way from the report to the lesson's page in the built book, or else to its notebook.
fn lesson_link(lesson: &str, folder: &Path) -> Option<String> {
    let places = [format!("book/html/lessons/{lesson}.html"), format!("notebooks/{lesson}.ipynb")];
    let (target, folder) =
        (places.iter().find_map(|place| Path::new(place).canonicalize().ok())?, folder.canonicalize().ok()?);
    let shared: usize = target.iter().zip(&folder).take_while(|(first, second)| first == second).count();
    let (up, down) = (
        folder.iter().skip(shared).map(|_| "..".into()),
        target.iter().skip(shared).map(|part| part.to_string_lossy()),
    );
    let path: String = up.chain(down).collect::<Vec<_>>().join("/");
    Some(format!("./{}", path.replace('%', "%25").replace('#', "%23").replace('?', "%3F")))
}

/// One value, a list of them, or null.
fn computed(attempt: &Attempt) -> Value {
    match &attempt.values[..] {
        [] => Value::Null,
        [only] => json!(only.computed),
        values => values.iter().map(|value| json!(value.computed)).collect(),
    }
}

fn document(ledger: &Ledger) -> Value {
    let claim = |report: &Report, claim: &Finding| {
        let correction = claim.correction.as_ref().map(|correction| {
            json!({
                "reason": correction.reason, "computed": computed(&correction.attempt),
                "values": correction.attempt.values, "failure": correction.attempt.failure,
            })
        });
        json!({
            "id": claim.id, "study": report.title, "source": claim.source, "about": claim.about,
            "published": claim.published, "computed": computed(&claim.attempt), "verdict": claim.verdict,
            "values": claim.attempt.values, "failure": claim.attempt.failure, "correction": correction,
            "tolerance": claim.tolerance, "rounding": claim.rounding, "missing": claim.missing, "explanation": claim.explanation,
            "figure": claim.figure, "lesson": claim.lesson,
        })
    };
    let study = |report: &Report| {
        let index = report.exhibits.iter().map(|exhibit| {
            json!({
                "label": exhibit.label, "title": exhibit.title, "drawing": exhibit.is_drawing,
                "redrawn": exhibit.figure.is_some(), "failure": exhibit.failure,
            })
        });
        json!({ "title": report.title, "citation": report.citation, "inputs": report.inputs, "index": index.collect::<Value>() })
    };
    json!({
        "version": baseline::VERSION,
        "muffle_version": env!("CARGO_PKG_VERSION"),
        "studies": ledger.reports.iter().map(study).collect::<Value>(),
        "claims": ledger.reports.iter().flat_map(|report| report.claims.iter().map(|found| claim(report, found))).collect::<Value>(),
    })
}
