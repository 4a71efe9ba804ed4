//! `muffle export`: the code is compiled, run, and compared with the library sample by sample.

use crate::support::*;
use muffle::prelude::*;
use std::path::{Path, PathBuf};
use std::process::Command;

const SAMPLES: usize = 3000;

/// A routine, the command line that should export it, and its outputs' names.
struct Case {
    routine: Routine,
    options: String,
    file: PathBuf,
    outputs: &'static [&'static str],
    real: [&'static str; 2],
}

fn cases(folder: &Path) -> muffle::Result<Vec<Case>> {
    let pid = Pid::parallel(1.5, 0.2, 0.7).with_filter(0.4);
    let lag =
        |gain: f64, time_constant: f64, delay: f64| TransferFunction::first_order(gain, time_constant, delay);
    let column = TransferMatrix::new(vec![
        vec![lag(12.8, 16.7, 1.0)?, lag(-18.9, 21.0, 3.0)?],
        vec![lag(6.6, 10.9, 7.2)?, lag(-19.4, 14.4, 3.0)?],
    ])?;
    ModelFile { content: Content::Pid(pid), note: "*/ *) \n fn".to_owned() }.save(folder.join("pid.toml"))?;
    ModelFile { content: Content::Matrix(column.clone()), note: String::new() }
        .save(folder.join("column.toml"))?;
    let sampled = |plant: &TransferMatrix, kind: Decoupling| {
        plant.decoupler(kind)?.discretise(1.0, Discretisation::ZeroOrderHold)
    };
    let (furnace, simplified) = (
        sampled(&furnace::published_model()?, Decoupling::Ideal)?,
        sampled(&column, Decoupling::Simplified)?,
    );
    let (table, template) =
        (root().join("data/furnace/table-2-4.toml"), Precision::Decimal { whole: 4, decimals: 3 });
    let filter = |model: &TransferMatrix,
                  form: Form,
                  precision: Precision,
                  options: &str,
                  file: &Path|
     -> muffle::Result<Case> {
        let real: [&str; 2] =
            if precision == Precision::Double { ["double", "f64"] } else { ["float", "f32"] };
        Ok(Case {
            routine: Routine::of_matrix(model, form, precision)?,
            options: options.to_owned(),
            file: file.to_owned(),
            outputs: &["y1", "y2"],
            real,
        })
    };
    Ok(vec![
        Case {
            routine: Routine::of_pid(pid, 1.0, Some((-20.0, 30.0)), Precision::Single)?,
            options: "--limits -20,30".to_owned(),
            file: folder.join("pid.toml"),
            outputs: &["command"],
            real: ["float", "f32"],
        },
        filter(&furnace, Form::StateSpace, template, "--precision ####.###", &table)?,
        filter(&furnace, Form::Parallel, Precision::Single, "--form parallel", &table)?,
        filter(&furnace, Form::Cascade, Precision::Double, "--form cascade --precision f64", &table)?,
        filter(
            &simplified,
            Form::Direct,
            Precision::Single,
            "--form direct --decoupler simplified",
            &folder.join("column.toml"),
        )?,
    ])
}

impl Case {
    fn code(&self, language: &str) -> String {
        text(
            &run(
                &format!("export --to {language} --name zone_1 --sample-time 1 {}", self.options),
                &[&self.file],
            )
            .success()
            .json()["code"],
        )
    }

    /// Both drivers feed the same two sawtooth waves, and print every output as a 64-bit number.
    fn assert_matches(&self, program: &Path) {
        let printed: Vec<f64> = Ended::of(&mut Command::new(program))
            .success()
            .stdout
            .lines()
            .map(|line| line.parse().unwrap())
            .collect();
        let mut filter = self.routine.filter();
        let expected: Vec<f64> = (0..SAMPLES)
            .flat_map(|sample| filter.step(&[(sample % 97) as f64, (sample * 7 % 101) as f64]).unwrap())
            .collect();
        assert!(printed == expected && expected.iter().any(|value| value.abs() > 1.0), "{}", self.options);
    }
}

#[test]
fn exported_c_matches_the_library_to_the_last_bit() -> muffle::Result<()> {
    let folder: PathBuf = scratch("export-c");
    for case in cases(&folder)? {
        let prints: String = case
            .outputs
            .iter()
            .map(|output| format!("printf(\"%.17g\\n\", (double)state.{output});"))
            .collect();
        let real: &str = case.real[0];
        let driver = format!(
            "#include <stdio.h>\nint main(void) {{ zone_1_state state = {{0}}; for (int k = 0; k < {SAMPLES}; k++) {{ zone_1_step(&state, ({real})(k % 97), ({real})(k * 7 % 101)); {prints} }} }}\n"
        );
        std::fs::write(folder.join("main.c"), case.code("c") + &driver).unwrap();
        let strict: &str = "-std=c99 -O2 -ffp-contract=off -Wall -Wextra -Wpedantic -Wdouble-promotion -Werror main.c -o main";
        Ended::of(Command::new("cc").args(strict.split(' ')).current_dir(&folder)).success();
        case.assert_matches(&folder.join("main"));
    }
    Ok(())
}

#[test]
fn exported_rust_builds_without_std_and_matches_to_the_last_bit() -> muffle::Result<()> {
    let folder: PathBuf = scratch("export-rust");
    for case in cases(&folder)? {
        let real: &str = case.real[1];
        let driver = format!(
            "fn main() {{ let mut state = zone::Zone1State::REST; for k in 0..{SAMPLES} {{ for value in state.step((k % 97) as {real}, (k * 7 % 101) as {real}) {{ println!(\"{{:?}}\", f64::from(value)); }} }} }}"
        );
        std::fs::write(folder.join("zone.rs"), format!("#![no_std]\n{}", case.code("rust"))).unwrap();
        std::fs::write(folder.join("main.rs"), driver).unwrap();
        for arguments in ["--crate-type rlib zone.rs", "--extern zone=libzone.rlib main.rs"] {
            Ended::of(
                Command::new("rustc")
                    .args(["--edition", "2024", "-D", "warnings"])
                    .args(arguments.split(' '))
                    .current_dir(&folder),
            )
            .success();
        }
        case.assert_matches(&folder.join("main"));
    }
    Ok(())
}

#[test]
fn exported_structured_text_passes_an_independent_parser() -> muffle::Result<()> {
    let parse = |code: &str| {
        iec61131::Parser::new(code)
            .parse()
            .map(|unit| unit.declarations.len())
            .map_err(|cause| cause.to_string())
    };
    for case in cases(&scratch("export-st"))? {
        let code: String = case.code("st");
        assert_eq!(parse(&code), Ok(1), "{code}");
        assert!(
            parse(&code.replacen(":=", "=", 1)).is_err() && parse(&code.replacen("END_VAR", "", 1)).is_err()
        );
    }
    Ok(())
}

#[test]
fn an_unstable_form_is_refused_and_files_are_not_replaced() {
    run("export data/furnace/table-2-4.toml --to c --form direct --reduce 5 --sample-time 1", &[])
        .refusal("direct form in 32-bit precision is unstable");
    run(
        "export data/furnace/table-2-4.toml --to st --form cascade --precision ####.### --sample-time 1",
        &[],
    )
    .refusal("unstable");
    let folder: PathBuf = scratch("export-chain");
    let (plant, controller, code) =
        (folder.join("plant.toml"), folder.join("pid.toml"), folder.join("pid.c"));
    run("identify data/furnace/table-a1.csv --method fopdt --save", &[&plant]).success();
    assert!(run("export --to rust", &[&plant]).success().stderr.contains("the model itself"));
    run("tune --controller pi --tau 600 --save", &[&controller, &plant]).success();
    run("export --to c", &[&controller]).refusal("--sample-time");
    run("export --to c --sample-time 5 --out", &[&code, &controller]).success();
    run("export --to c --sample-time 6 --out", &[&code, &controller]).refusal("left alone");
}
