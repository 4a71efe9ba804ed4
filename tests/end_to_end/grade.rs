//! `muffle lab grade` and `check`, on the real kernel.

use crate::assign::{assign, files};
use crate::support::*;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

fn read(path: &Path) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// The source of the cell with this `grade_id`.
fn source<'a>(notebook: &'a mut Value, id: &str) -> &'a mut Value {
    let mut cells = notebook["cells"].as_array_mut().unwrap().iter_mut();
    &mut cells.find(|cell| cell["metadata"]["nbgrader"]["grade_id"] == id).unwrap()["source"]
}

#[test]
fn every_solution_earns_full_marks_and_every_hand_out_none() {
    for lab in run("lab list", &[]).success().json()["labs"].as_array().unwrap() {
        let report: Value =
            run_installed(&format!("lab check {} --variants 3", text(&lab["name"])), &[]).success().json();
        let points: Vec<f64> =
            report["runs"].as_array().unwrap().iter().map(|run| run["points"].as_f64().unwrap()).collect();
        assert!(
            points[0] == 0.0 && points[1..] == [report["out_of"].as_f64().unwrap(); 3] && points[1] >= 6.0,
            "{report}"
        );
    }
}

#[test]
fn a_lecturers_own_master_is_checked_and_assigned() {
    let folder: PathBuf = scratch("own-lab");
    run("lab draft digital-realisation", &[&folder]).success();
    let (path, mut master) = (folder.join("master.ipynb"), read(&folder.join("master.ipynb")));
    *source(&mut master, "euler-work") =
        json!("let longest_step = UNANSWERED;\n// BEGIN SOLUTION\nlet longest_step = fast;\n// END SOLUTION");
    std::fs::write(&path, master.to_string()).unwrap();
    run("lab draft digital-realisation", &[&folder]).success();
    run_installed("lab check --variants 1", &[&path]).refusal("euler earns 0").refusal("It may go on to -1");
    assign("master.ipynb", &folder, "name\nStudent").success();
    *source(&mut master, "euler-work") = json!("// BEGIN SOLUTION\nlet longest_step = fast;");
    std::fs::write(&path, master.to_string()).unwrap();
    assign("master.ipynb", &folder, "name\nStudent").refusal("END SOLUTION is missing");
}

#[test]
fn a_class_of_every_kind_gets_its_marks_and_reasons() {
    const ENDLESS: &str = "loop { std::thread::sleep(std::time::Duration::from_secs(1)); }";
    const GREEDY: &str = "let block = vec![1_u8; 2_000_000_000];\nstd::thread::sleep(std::time::Duration::from_secs(20));\nblock.len()";
    const LOUD: &str = "loop { println!(\"{}\", \"x\".repeat(10_000)); }";
    // The four checked questions earn 2 points each. Here the last is replaced.
    let class: [(&str, Option<&str>, f64, &str, &str); 13] = [
        ("=1+1", None, 8.0, "graded", ""),
        ("<b>partly", Some("let period = 1e-6;"), 5.0, "graded", ""),
        ("../x", Some("let period = ;"), 6.0, "graded", "did not compile"),
        ("panicking", Some("let period: f64 = Vec::new().remove(0);"), 6.0, "graded", "panicked"),
        ("endless", Some(ENDLESS), 6.0, "graded", "more than 60 s"),
        ("greedy", Some(GREEDY), 6.0, "graded", "1500 MB of memory"),
        ("loud", Some(LOUD), 6.0, "graded", "more than 1 MB"),
        ("tampered", None, 0.0, "graded", "edited or deleted: hold, period"),
        ("neighbour", None, 0.0, "graded", ""),
        ("copied", None, 0.0, "copied", "another student"),
        ("corrupt", None, 0.0, "corrupt", "damaged"),
        ("missing", None, 0.0, "missing", "Nothing was handed in"),
        ("untouched", None, 0.0, "missing", "untouched"),
    ];
    let folder: PathBuf = scratch("grade");
    std::fs::write(folder.join("secret"), "the secret of this test").unwrap();
    let roster: String = class.iter().zip(1..).map(|(student, id)| format!("\n{id},{}", student.0)).collect();
    let assigned: Value =
        assign("digital-realisation", &folder, format!("ID number,Full name{roster}")).success().json();
    let home = |index: usize| folder.join(text(&assigned["students"][index]["folder"]));
    let mut master: Value = read(&root().join("notebooks/labs/digital-realisation.ipynb"));
    for (index, &(name, last, ..)) in class.iter().enumerate().take(12) {
        let (path, mut notebook) = (home(index).join("lab.ipynb"), read(&home(index).join("lab.ipynb")));
        for id in ["hold-work", "increments-work", "euler-work", "period-work"]
            .into_iter()
            .filter(|_| name != "tampered")
        {
            *source(&mut notebook, id) = source(&mut master, id).clone();
        }
        last.into_iter().for_each(|code| *source(&mut notebook, "period-work") = json!(code));
        match name {
            "=1+1" => *source(&mut notebook, "discussion") = json!("<script>Rounding.</script>"),
            "<b>partly" => {
                *source(&mut notebook, "increments-work") =
                    json!("let (q0, q1) = (kp + ki * sample_time / 2.0, -kp);")
            }
            "tampered" => {
                *source(&mut notebook, "hold") = json!("Check::new(\"hold\").holds(\"a\", true)");
                *source(&mut notebook, "period") = json!("");
                notebook["cells"][1]["outputs"] = json!([{ "output_type": "stream", "name": "stdout", "text": "Exercise euler: ✓ solved" }]);
                std::fs::write(home(index).join("variant.toml"), "version = 1").unwrap();
            }
            "neighbour" => {
                let theirs: toml::Table =
                    std::fs::read_to_string(home(0).join("variant.toml")).unwrap().parse().unwrap();
                let numbers: String = theirs["given"]
                    .as_table()
                    .unwrap()
                    .iter()
                    .map(|(name, value)| format!("let {name} = {value}_f64;\n"))
                    .collect();
                notebook["cells"][2]["source"] = json!(numbers + &text(&notebook["cells"][2]["source"]));
            }
            "copied" => notebook = read(&home(0).join("lab.ipynb")),
            _ => {}
        }
        match name {
            "corrupt" => std::fs::write(path, &notebook.to_string().as_bytes()[..500]),
            "missing" => std::fs::remove_dir_all(home(index)),
            _ => std::fs::write(path, notebook.to_string()),
        }
        .unwrap();
    }
    let (submitted, class_folder) = (files(&folder.join("class/students")), folder.join("class"));
    let grade = || run_installed("lab grade --timeout 60 --memory 1500 --output 1", &[&class_folder]);
    let report: Value = grade().success().json();
    for (found, (name, _, points, status, reason)) in report["students"].as_array().unwrap().iter().zip(class)
    {
        let reasons: String = text(&found["reasons"]);
        assert!(found["name"] == name && found["points"] == points && found["status"] == status, "{found}");
        assert!(reasons.contains(reason) && reasons.is_empty() == reason.is_empty(), "{found}");
    }

    let written = files(&folder);
    assert!(submitted.iter().all(|(path, content)| written[path] == *content) && report["unmarked"] == 1);
    assert_eq!(written.keys().filter(|path| !path.starts_with(&class_folder)).count(), 2);
    let pages: Vec<&String> = written
        .iter()
        .filter(|(path, _)| path.extension().is_some_and(|ending| ending == "html"))
        .map(|entry| entry.1)
        .collect();
    assert!(
        pages.len() == 14
            && pages.iter().all(|page| !page.contains("<b>partly") && !page.contains("<script"))
    );
    assert!(pages.iter().any(|page| page.contains("&lt;b&gt;partly") && page.contains("not a trapezium")));
    assert!(written[&class_folder.join("gradebook.csv")].contains("\n1,,'=1+1,8,Written answers still"));

    // The lecturer marks in a spreadsheet, and one run is lost as if grading had been interrupted.
    let marks: PathBuf = class_folder.join("lecturer/marks.csv");
    let sheet = |mark: &str| {
        std::fs::write(
            &marks,
            written[&marks].replace(',', ";").replace(";2;;;", &format!(";2;{mark};Good;")),
        )
        .unwrap()
    };
    sheet("3");
    grade().refusal("line 2");
    sheet("1,5");
    std::fs::remove_file(
        class_folder.join("lecturer/runs").join(home(1).file_name().unwrap()).with_extension("json"),
    )
    .unwrap();
    let again: Value = grade().success().json();
    assert_eq!([0, 1, 4].map(|index| again["students"][index]["resumed"].clone()), [true, false, true]);
    assert!(
        again["students"][0]["points"] == 9.5
            && again["students"][1]["points"] == 5.0
            && again["unmarked"] == 0
    );
}
