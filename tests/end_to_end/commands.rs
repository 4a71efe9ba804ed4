//! `identify`, `analyze`, `tune` and `new`.

use crate::support::*;
use serde_json::{Value, json};

#[test]
fn analyze_reports_margins_and_metrics_or_null() {
    let unstable_loop: Value = run("analyze --num 20 --den 8,12,6,1", &[]).success().json();
    near(&unstable_loop["gain_margin"], 0.4, 1e-9);
    near(&unstable_loop["phase_margin_deg"], -25.148493, 1e-5);
    assert_eq!(
        (&unstable_loop["stable"], &unstable_loop["closed_loop_stable"]),
        (&json!(true), &json!(false))
    );
    near(&run("analyze --num 4.5,-3 --den 4,2,1", &[]).success().json()["settling_time"], 17.609074, 1e-5);
    let integrating: Value = run("analyze --num 1 --den 2,1,0 --delay 3 --omega 10", &[]).success().json();
    near(&integrating["phase_deg"], -1896.010980, 1e-5);
    assert!(integrating["overshoot_percent"].is_null() && integrating["settling_time"].is_null());
    assert!(run("analyze --num -1 --den -1,-1", &[]).success().json()["gain_margin"].is_null());
    let sampled: Value =
        run("analyze --num 1.5 --den 4,1 --delay 1.3 --sample-time 0.5", &[]).success().json();
    near(&sampled["poles"][0][0], (-0.125_f64).exp(), 1e-12);
}

#[test]
fn the_commands_chain_from_the_raw_table_to_the_gains() {
    let folder = scratch("chain");
    let model = folder.join("печь 1.toml");
    let fit: Value =
        run("identify data/furnace/table-a1.csv --time seconds --output 2 --step 1 --save", &[&model])
            .success()
            .json();
    near(&fit["gain"], 468.25, 1e-9);
    near(&fit["den"][2], 206.532 * 60.0, 0.1);
    assert!(fit["warnings"][0].as_str().unwrap().contains("not settled"));
    assert_eq!(run("analyze", &[&model]).success().json()["stable"], true);
    let tuned: Value = run("tune --controller pi --tau 120", &[&model]).success().json();
    near(&tuned["kp"], 0.076305, 1e-6);
    near(&tuned["ki"], 0.0013624 / 60.0, 1e-9);
    assert_eq!(tuned["kd"], 0.0);
    let endless = run("tune --controller pid --tau 120", &[&model]).refusal("no finite minimum").json();
    assert_eq!([endless.get("kp"), endless.get("cost")], [Some(&Value::Null); 2]);
    near(&run("tune --controller pid --tau 120 --max-kd 5", &[&model]).success().json()["kd"], 5.0, 1e-3);
}

#[test]
fn identify_fits_a_falling_step_with_dead_time() {
    let folder = scratch("identify");
    let rows = (0..200).map(|time| {
        format!(
            "{time};{};{}\n",
            if time < 10 { 50 } else { 30 },
            80.0 - 10.0 * (1.0 - (-(f64::from(time) - 14.5).max(0.0) / 25.0).exp())
        )
    });
    std::fs::write(
        folder.join("log.csv"),
        format!("Час;Вхід;Вихід\n{}", rows.collect::<String>().replace('.', ",")),
    )
    .unwrap();
    let fit: Value =
        run("identify --method fopdt --plot", &[&folder.join("fit.svg"), &folder.join("log.csv")])
            .success()
            .json();
    for (key, expected) in [("gain", 0.5), ("time_constant", 25.0), ("delay", 4.5), ("rmse", 0.0)] {
        near(&fit[key], expected, 1e-6);
    }
    assert!(std::fs::read_to_string(folder.join("fit.svg")).unwrap().contains("Measured"));
}

#[test]
fn identify_fits_a_difference_equation_that_tune_then_reads() {
    let folder = scratch("arx");
    let (log, model) = (folder.join("log.csv"), folder.join("model.toml"));
    let input = |sample: i32| f64::from((6..200).contains(&sample) && sample * sample % 11 < 5);
    let (mut text, mut output) = ("time,input,output\n".to_owned(), 0.0);
    for sample in 0..400 {
        output = 0.8 * output + 0.5 * input(sample - 3);
        text += &format!("{},{},{output}\n", 0.5 * f64::from(sample), input(sample));
    }
    // Cut off before it is at rest again, the record's means are not an operating point.
    std::fs::write(&log, text.lines().take(200).collect::<Vec<&str>>().join("\n")).unwrap();
    assert_eq!(run("identify --method arx", &[&log]).success().json()["a"].as_array().unwrap().len(), 1);
    std::fs::write(&log, text).unwrap();
    let fit: Value = run("identify --method arx --save", &[&model, &log]).success().json();
    assert_eq!((&fit["delay_samples"], &fit["sample_time"]), (&json!(2), &json!(0.5)));
    near(&fit["a"][0], 0.8, 1e-9);
    near(&fit["gain"], 2.5, 1e-9);
    let tuned: Value =
        run("tune --controller pi --criterion iae --max-sensitivity 1.5", &[&model]).success().json();
    assert!(tuned["ki"].as_f64() > Some(0.0));
}

#[test]
fn refused_input_exits_with_1_and_wrong_usage_with_2() {
    let refusals = [
        ("analyze --num 1 --den 0", "denominator is zero"),
        ("analyze --num nan --den 1", "finite"),
        ("analyze --num 1 --den 1,1 --delay -1", "dead time"),
        ("analyze --num 1 --den 1,1 --sample-time 0", "sample time"),
        ("analyze missing.toml", "missing.toml"),
        ("identify data/furnace/table-a1.csv --output oven", "no column \"oven\""),
        ("identify data/furnace/table-a1.csv --order 0,2", "unstable"),
        ("run missing.ipynb", "no notebook"),
    ];
    for (line, words) in refusals {
        assert!(run(line, &[]).refusal(words).json()["error"].is_string());
    }
    for line in [
        "analyze",
        "analyze --num 1",
        "analyze --num a --den 1",
        "tune --num 1 --den 1,1",
        "identify x --order 2",
        "bake",
    ] {
        assert_eq!(run(line, &[]).code, Some(2), "{line}");
    }
}

#[test]
fn a_new_course_folder_keeps_the_students_work() {
    let course = scratch("new").join("мой курс");
    run("new", &[&course]).success();
    let (edited, lost) =
        (course.join("notebooks/02-identification.ipynb"), course.join("data/furnace/table-a1.csv"));
    std::fs::write(&edited, "my answers").unwrap();
    std::fs::remove_file(&lost).unwrap();
    assert_eq!(run("new", &[&course]).success().json()["written"], json!(["data/furnace/table-a1.csv"]));
    assert_eq!(std::fs::read_to_string(edited).unwrap(), "my answers");
    run("book --out", &[&course]).refusal("something other than a built book");
}
