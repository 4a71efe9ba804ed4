//! `muffle reproduce`.

use crate::support::*;
use serde_json::Value;
use std::path::{Path, PathBuf};

fn reproduce(folder: &Path, line: &str) -> Ended {
    Ended::of(muffle(&["--json", "reproduce"]).args(line.split_whitespace()).current_dir(folder))
}

fn verdicts(report: &Value) -> Vec<&str> {
    report["claims"].as_array().unwrap().iter().map(|claim| claim["verdict"].as_str().unwrap()).collect()
}

fn edit(path: &Path, old: &str, new: &str) {
    let text: String = std::fs::read_to_string(path).unwrap();
    assert!(text.contains(old), "{old}");
    std::fs::write(path, text.replacen(old, new, 1)).unwrap();
}

/// The files of the manual's walk-through, taken from its text.
fn paper(name: &str) -> PathBuf {
    let (folder, page) =
        (scratch(name), std::fs::read_to_string(root().join("book/src/manual/reproduce.md")).unwrap());
    let blocks = |language: &str| {
        page.split("```").filter_map(|block| block.strip_prefix(language)).collect::<Vec<&str>>()
    };
    let added: &str = page.split('`').find(|span| span.starts_with("points = ")).unwrap();
    let claims: String = blocks("toml\n").join("\n").replace("[inputs]", &format!("[inputs]\n{added}"));
    for (file, text) in
        [("step.csv", blocks("csv\n")[0]), ("figure-2.csv", blocks("csv\n")[1]), ("paper.toml", &claims)]
    {
        std::fs::write(folder.join(file), text).unwrap();
    }
    folder
}

#[test]
fn the_manual_takes_a_paper_to_a_report_and_a_baseline() {
    let folder: PathBuf = paper("paper");
    let report: Value = reproduce(&folder, "paper.toml --out report").success().json();
    assert_eq!(verdicts(&report), ["reproduced", "reproduced", "corrected", "not_checkable", "reproduced"]);
    // The PI cancels the lag, which leaves a time constant of 5/3 min.
    near(&report["claims"][2]["computed"], 50.0_f64.ln() * 5.0 / 3.0, 0.05);
    reproduce(&folder, "paper.toml --baseline report/report.json").refusal("its own baseline");
    std::fs::copy(folder.join("report/report.json"), folder.join("baseline.json")).unwrap();
    reproduce(&folder, "paper.toml --baseline baseline.json").success();
    edit(&folder.join("step.csv"), "29.1", "29.11");
    let moved: Value = reproduce(&folder, "paper.toml --baseline baseline.json").refusal("model: was").json();
    assert_eq!(verdicts(&moved), verdicts(&report));
    assert_ne!(moved["studies"][0]["inputs"][1], report["studies"][0]["inputs"][1]);
    edit(&folder.join("figure-2.csv"), "0.84", "0.74");
    reproduce(&folder, "paper.toml --baseline baseline.json")
        .refusal("curve: was \"reproduced\", is \"differs\"");
    edit(&folder.join("paper.toml"), "id = \"energy\"", "id = \"power\"");
    reproduce(&folder, "paper.toml --baseline baseline.json")
        .refusal("energy: is gone")
        .refusal("power: is new");
    reproduce(&folder, "paper.toml --baseline step.csv").refusal("not a report.json");
}

#[test]
fn one_measurement_or_one_published_value_flips_a_verdict() {
    let folder: PathBuf = scratch("flip");
    run("new", &[&folder]).success();
    let verdict = |id: &str| {
        let report: Value = reproduce(&folder, "data/furnace/claims-chapter-2.toml").success().json();
        text(&report["claims"].as_array().unwrap().iter().find(|claim| claim["id"] == id).unwrap()["verdict"])
    };
    assert_eq!([verdict("furnace-2.4-11"), verdict("furnace-2.4-21")], ["reproduced"; 2]);
    edit(&folder.join("data/furnace/table-a1.csv"), "360,26.25,", "360,26.5,");
    assert_eq!([verdict("furnace-2.4-11"), verdict("furnace-2.4-21")], ["differs", "reproduced"]);
    edit(&folder.join("data/furnace/claims-chapter-2.toml"), "7724.32", "7724.33");
    assert_eq!(verdict("furnace-2.4-21"), "differs");
}

#[test]
fn two_runs_are_identical_whatever_the_threads() {
    let folder: PathBuf = scratch("twice");
    let once = |threads: &str| {
        Ended::of(muffle(&["reproduce", "--json", "--out"]).arg(&folder).env("RAYON_NUM_THREADS", threads))
            .success()
            .stdout
    };
    assert!(
        once("1") == once("4") && once("2") == std::fs::read_to_string(folder.join("report.json")).unwrap()
    );
}

#[test]
fn an_authors_text_stays_text_and_other_files_are_kept() {
    let folder: PathBuf = paper("hostile");
    edit(
        &folder.join("paper.toml"),
        "title = \"My paper\"",
        "title = \"=1+1 <script>\"\nlesson = \"javascript:alert(1)\"",
    );
    edit(&folder.join("paper.toml"), "plot('Step'", "plot('<script>'");
    reproduce(&folder, "paper.toml").success();
    let [page, sheet] = ["html", "csv"]
        .map(|ending| std::fs::read_to_string(folder.join(format!("report/report.{ending}"))).unwrap());
    assert!(
        page.contains("&lt;script&gt;") && !page.contains("<script") && !page.contains("href=\"javascript")
    );
    assert!(sheet.lines().skip(1).all(|row| row.starts_with("'=1+1")));
    std::fs::write(folder.join("report/report.html"), "my own").unwrap();
    reproduce(&folder, "paper.toml").refusal("left alone");
    assert_eq!(std::fs::read_to_string(folder.join("report/report.html")).unwrap(), "my own");
}
