//! `muffle lab list`, `draft` and `check`: for those who choose and write labs.

use super::assign::write_new;
use super::grade::score;
use super::master::{Master, TRIAL_TICKET, bundled};
use super::submission::{self, Files};
use crate::execute::Limits;
use crate::install::{self, Cache, write_file};
use crate::output::Output;
use anyhow::{Result, ensure};
use muffle::display::Table;
use muffle::lab::{Lab, VARIANT_FILE};
use rayon::prelude::*;
use serde_json::{Value, json};
use std::path::PathBuf;

/// Which master to copy.
#[derive(clap::Args)]
pub struct DraftArguments {
    /// A lab's name from `muffle lab list`, or a master notebook
    lab: String,
    /// The folder; a master.ipynb in it is kept, and its trial variant is renewed
    dir: PathBuf,
}

/// Which master to check.
#[derive(clap::Args)]
pub struct CheckArguments {
    /// A lab's name from `muffle lab list`, or a master notebook
    lab: String,
    /// On how many variants to run the solution
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..))]
    variants: u8,
    #[command(flatten)]
    limits: Limits,
}

/// Lists the course's labs.
pub fn list(output: &Output) -> Result<()> {
    let (mut table, mut labs) =
        (Table::new("Labs", &["Name", "Time", "Points", "Prerequisites"]), Vec::new());
    for (name, bytes) in bundled() {
        let master = Master::parse(bytes.to_vec())?;
        let (time, prerequisites, points) = (
            master.fact("Time"),
            master.fact("Prerequisites"),
            master.rubric.iter().map(|item| item.points).sum::<f64>(),
        );
        labs.push(json!({ "name": name, "title": master.title, "time": time, "prerequisites": prerequisites, "points": points, "rubric": master.rubric }));
        table = table.text_row(vec![name.to_owned(), time, points.to_string(), prerequisites]);
    }
    output.report(&json!({ "labs": labs }), &table.to_string());
    Ok(())
}

/// Writes a master and a variant that it can be run on.
pub fn draft(arguments: &DraftArguments, output: &Output) -> Result<()> {
    let (path, variant) = (arguments.dir.join("master.ipynb"), arguments.dir.join(VARIANT_FILE));
    let is_trial: bool = !variant.exists() || std::fs::read_to_string(&variant)?.contains(TRIAL_TICKET);
    ensure!(
        is_trial,
        "{} is a student's variant, so it was left alone: choose another folder",
        variant.display()
    );
    write_new(&path, &Master::find(&arguments.lab)?.bytes)?;
    write_file(
        &variant,
        Master::find(&path.to_string_lossy())?.recipe.deal([0; 32], TRIAL_TICKET)?.to_toml()?.as_bytes(),
    )?;
    output.report(
        &json!({ "master": path.to_string_lossy() }),
        &format!("{} is ready to run and to edit, with `muffle notebook` in its folder.", path.display()),
    );
    Ok(())
}

/// Runs the solution on several variants, and the hand-out on one.
pub fn check(arguments: &CheckArguments, output: &Output) -> Result<()> {
    let master = Master::find(&arguments.lab)?;
    let cache: Cache = install::ready_for_notebooks()?;
    let items = || master.rubric.iter().filter(|item| !item.is_written);
    let out_of: f64 = items().map(|item| item.points).sum();
    let trial = |number: u8| -> Result<(Value, Vec<String>)> {
        let (is_solved, lab): (bool, Lab) = (number > 0, master.recipe.deal([number; 32], TRIAL_TICKET)?);
        let outcome = submission::run(
            &cache,
            &master.copy(TRIAL_TICKET, is_solved)?,
            &Files::none(),
            &lab.to_toml()?,
            &arguments.limits,
        )?;
        let (name, mut faults, mut total) = (
            if is_solved { format!("the solution on variant {number}") } else { "the hand-out".to_owned() },
            outcome.problems.clone(),
            0.0,
        );
        for item in items() {
            let found = score(item, &lab, &outcome)?;
            let (points, is_passed) =
                (found.points.unwrap_or(0.0), found.check.as_ref().is_some_and(|check| check.passed()));
            if found.check.is_none() || (is_solved && !is_passed) || (!is_solved && points > 0.0) {
                faults.push(format!(
                    "{} earns {points}. {}",
                    item.id,
                    found.check.map_or(found.comment, |check| check.to_string())
                ));
            }
            total += points;
        }
        Ok((
            json!({ "solved": is_solved, "points": total }),
            faults.iter().map(|fault| format!("{name}: {fault}")).collect(),
        ))
    };
    let (runs, faults): (Vec<Value>, Vec<Vec<String>>) =
        (0..=arguments.variants).into_par_iter().map(trial).collect::<Result<_>>()?;
    let faults: Vec<String> = faults.concat();
    let text: String = if faults.is_empty() {
        format!("The solution earns all {out_of} checked points on every variant, and the hand-out none.")
    } else {
        String::new()
    };
    output.report(&json!({ "ok": faults.is_empty(), "out_of": out_of, "runs": runs }), &text);
    ensure!(faults.is_empty(), "{}", faults.join("\n"));
    Ok(())
}
