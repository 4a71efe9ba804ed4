//! Times assigning every lab to 300 students, and grading 30 solved capstones.

use anyhow::{Result, ensure};
use serde_json::Value;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// The command's report, and its duration in seconds.
fn muffle(folder: &Path, line: &str) -> Result<(Value, f64)> {
    let started = Instant::now();
    let output = Command::new(env!("CARGO_BIN_EXE_muffle"))
        .arg("--json")
        .args(line.split(' '))
        .current_dir(folder)
        .output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok((serde_json::from_slice(&output.stdout)?, started.elapsed().as_secs_f64()))
}

fn assign(folder: &Path, lab: &str, students: usize) -> Result<(Value, f64)> {
    std::fs::write(
        folder.join("roster.csv"),
        (0..students).fold("name".to_owned(), |roster, number| format!("{roster}\nStudent {number}")),
    )?;
    muffle(folder, &format!("lab assign {lab} --roster roster.csv --secret secret --out {lab}-{students}"))
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn main() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder: &Path = scratch.path();
    muffle(folder, "setup")?;
    for lab in items(&muffle(folder, "lab list")?.0["labs"]).filter_map(|lab| lab["name"].as_str()) {
        println!("Assigning {lab} to 300 students: {:.1} s", assign(folder, lab, 300)?.1);
    }
    assign(folder, "capstone", 30)?;
    let class: Value =
        serde_json::from_slice(&std::fs::read(folder.join("capstone-30/lecturer/class.json"))?)?;
    for student in items(&class["students"]) {
        let [name, ticket] = ["folder", "ticket"].map(|key| student[key].as_str().unwrap_or_default());
        let solved: String = include_str!("../notebooks/labs/capstone.ipynb").replace("trial-ticket", ticket);
        std::fs::write(folder.join("capstone-30/students").join(name).join("lab.ipynb"), solved)?;
    }
    let (report, seconds) = muffle(folder, "lab grade capstone-30")?;
    ensure!(items(&report["students"]).filter(|student| student["points"] == 12.0).count() == 30, "{report}");
    println!("Grading 30 solved capstones: {seconds:.0} s");
    Ok(())
}
