//! Muffle's half of `benches/side_by_side.py`: one JSON answer for each line of JSON.

use muffle::Result;
use muffle::prelude::*;
use serde_json::{Value, json};
use std::hint::black_box;
use std::time::Instant;

/// What both libraries compute for one system.
fn analyse(request: &Value) -> Result<Value> {
    let list = |key: &str| {
        request[key].as_array().into_iter().flatten().filter_map(Value::as_f64).collect::<Vec<f64>>()
    };
    let model = TransferFunction::new(&list("num"), &list("den"))?;
    let margins: Margins = model.margins()?;
    let sorted = |crossovers: &[muffle::analysis::Crossover]| {
        crossovers
            .iter()
            .map(|found| found.frequency)
            .filter(|&frequency| frequency > 0.0 && frequency.is_finite())
            .collect::<Vec<f64>>()
    };
    Ok(json!({
        "poles": model.poles()?.iter().map(|pole| pole.magnitude()).collect::<Vec<f64>>(),
        "step": model.step(&list("times"))?.values,
        "gain": model.frequency_response(&list("frequencies"))?.magnitudes,
        "gain crossovers": sorted(&margins.gain_crossovers),
        "phase crossovers": sorted(&margins.phase_crossovers),
        "Hankel values": model.hankel_values()?.values.first().map(|&largest| [largest]),
    }))
}

/// The shortest of as many runs as fit in half a second.
fn seconds<T>(task: impl Fn() -> Result<T>) -> Result<f64> {
    let (began, mut best) = (Instant::now(), f64::INFINITY);
    while began.elapsed().as_secs_f64() < 0.5 {
        let started = Instant::now();
        black_box(task()?);
        best = best.min(started.elapsed().as_secs_f64());
    }
    Ok(best)
}

fn time(task: &str) -> Result<f64> {
    let (furnace, pi) = (furnace::published_model()?, Pid::pi(0.076305, 0.0013624));
    let plant: TransferFunction = furnace.channel(0, 0)?;
    let (open, closed) = (pi.open_loop(&plant)?, pi.closed_loop(&plant)?);
    let (times, frequencies) = (linspace(0.0, 100.0, 10_001), logspace(1e-4, 10.0, 10_000));
    let element: StateSpace = furnace.decoupler(Decoupling::Ideal)?.channel(0, 0)?.state_space()?;
    let family: LoopFamily = FuzzyLoop::new(&plant, pi)?.plant_width(0.4)?.cut(0.25)?;
    let firing = Simulation::new(&furnace.scaled(1.0 / 40.0)?, 0.05)
        .pids(&[pi.scaled(40.0), Pid::pi(0.34403, 0.0035765).scaled(40.0)])
        .limits(0.0, 100.0)
        .set_point(&Programme::start(0.0).ramp_to(775.0, 7.0));
    match task {
        "step" => seconds(|| closed.step(&times)),
        "tuning" => seconds(|| Tuner::new(&plant, Terms::Pi, Criterion::Quadratic { tau: 2.0 }).run()),
        "margins" => seconds(|| open.margins()),
        "Monte Carlo" => seconds(|| family.monte_carlo(10_000, 1)),
        "simulation" => seconds(|| firing.run(400.0)),
        "truncation" => seconds(|| element.reduce(3, Reduction::Truncation)),
        _ => seconds(|| open.frequency_response(&frequencies)),
    }
}

fn main() -> std::result::Result<(), Box<dyn std::error::Error>> {
    for line in std::io::stdin().lines() {
        let request: Value = serde_json::from_str(&line?)?;
        let answer: Result<Value> =
            request.as_str().map_or_else(|| analyse(&request), |task| time(task).map(Value::from));
        println!("{}", answer.unwrap_or_else(|cause| json!({ "error": cause.to_string() })));
    }
    Ok(())
}
