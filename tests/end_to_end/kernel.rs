//! `muffle run` on the real kernel.

use crate::support::*;
use serde_json::Value;

#[test]
fn a_panic_a_question_mark_and_other_faults_each_fail_their_notebook() {
    let folder = scratch("faults");
    let faults = [
        ("panic", "let empty: Vec<f64> = Vec::new();\nempty[3]", "index out of bounds"),
        ("question", "let model = TransferFunction::new(&[1.0], &[0.0])?;", "the denominator is zero"),
        ("compile", "let gain: f64 = 2;", "mismatched types"),
        (
            "endless",
            "loop { std::thread::sleep(std::time::Duration::from_secs(1)); }",
            "ran for more than 30 s",
        ),
    ];
    for (name, code, _) in faults {
        write_notebook(folder.join(format!("{name}.ipynb")), &["1 + 1", code]);
    }
    write_notebook(folder.join("fine.ipynb"), &["1 + 1"]);
    std::fs::write(folder.join("damaged.ipynb"), "{\"cells\": [").unwrap();
    let report: Value = run_installed("run --timeout 30", &[&folder]).refusal("code cell 2").json();
    let entry = |name: &str| {
        report["notebooks"]
            .as_array()
            .unwrap()
            .iter()
            .find(|entry| text(&entry["path"]).ends_with(&format!("{name}.ipynb")))
            .unwrap()
    };
    for (name, _, words) in faults.into_iter().chain([("damaged", "", "damaged")]) {
        assert!(entry(name)["ok"] == false && text(&entry(name)["error"]).contains(words), "{}", entry(name));
    }
    assert!(
        entry("fine")["ok"] == true
            && entry("fine")["start_seconds"].is_f64()
            && entry("fine")["cell_seconds"][0].is_f64()
    );
}

#[test]
fn two_kernels_run_at_once_without_disturbing_each_other() {
    let folder = scratch("two kernels, два ядра");
    std::thread::scope(|scope| {
        for (own, other) in [(2, 3), (3, 2)] {
            let folder = &folder;
            scope.spawn(move || {
                // Neither goes on until both are running, so their cells compile at the same time.
                let meet = format!("std::fs::write(\"{own}\", \"\")?;\nwhile !std::path::Path::new(\"{other}\").exists() {{ std::thread::sleep(std::time::Duration::from_millis(10)); }}");
                let start = format!("let mut model = TransferFunction::new(&[{own}.0], &[1.0])?;");
                let multiply = format!("model = model.scaled({own}.0)?;");
                let cells: Vec<&str> = [meet.as_str(), &start].into_iter().chain([multiply.as_str(); 7]).chain(["model"]).collect();
                let path = write_notebook(folder.join(format!("{own}.ipynb")), &cells);
                run_installed("run --out", &[&folder.join("out"), &path]).success();
                assert_eq!(shown(&code_cells(&folder.join(format!("out/{own}.ipynb")))[9]), i32::pow(own, 8).to_string());
            });
        }
    });
}

#[test]
fn an_executed_copy_never_replaces_a_students_notebook() {
    let folder = scratch("replace");
    let (path, copy) = (write_notebook(folder.join("work.ipynb"), &["6 * 7"]), folder.join("out/work.ipynb"));
    run("run --out", &[&folder, &path]).refusal("would be lost");
    for _ in 0..2 {
        run_installed("run --out", &[&folder.join("out"), &path]).success();
    }
    assert_eq!(shown(&code_cells(&copy)[0]), "42");
    std::fs::write(&copy, std::fs::read_to_string(&copy).unwrap().replace("6 * 7", "6 * 8")).unwrap();
    run("run --out", &[&folder.join("out"), &path]).refusal("would be lost");
}
