//! The regulation checker, and the experiments of §4.6 and §4.7 of Lazoriv (2024).

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;

fn chapter_3() -> Result<Simulation> {
    let plant = furnace::model_per_percent()?;
    let gains = [Pid::pi(0.076305, 0.0013624), Pid::pi(0.34403, 0.0035765)]
        .map(|pid| pid.scaled(furnace::STEP_PERCENT));
    Ok(Simulation::new(&plant, 0.02)
        .ambient(25.0)
        .pids(&gains)
        .decoupler(&plant.decoupler(Decoupling::Ideal)?)
        .limits(0.0, 100.0))
}

fn verdicts(runs: &[Run]) -> Result<Vec<bool>> {
    Ok(furnace::regulation()?.check(runs)?.findings.iter().map(|finding| finding.is_met()).collect())
}

#[test]
fn each_clause_measures_what_it_says() -> Result<()> {
    let run = Run {
        times: vec![0.0, 10.0, 20.0, 30.0, 40.0],
        set_points: vec![vec![0.0, 50.0, 100.0, 100.0, 100.0]; 2],
        outputs: vec![vec![0.0, 45.0, 96.0, 103.0, 100.0], vec![0.0, 50.0, 98.5, 101.0, 100.0]],
        inputs: vec![vec![0.0, 120.0, 60.0, -5.0, 40.0]; 2],
    };
    let heat_up = |temperature: f64| Clause::HeatUp { temperature, time: 25.0, tolerance: 4.0 };
    let overshoot = |above: f64| Clause::Overshoot { above, up_to: above + 100.0, most: 3.0 };
    let clauses = vec![
        heat_up(97.0),
        heat_up(50.0),
        heat_up(200.0),
        overshoot(0.0),
        overshoot(100.0),
        Clause::Tracking { most: 4.9 },
        Clause::Uniformity { most: 5.0 },
        Clause::Inputs { low: 0.0, high: 100.0 },
    ];
    let compliance = Regulation { clauses }.check(&[run])?;
    let found: Vec<(Option<f64>, bool)> =
        compliance.findings.iter().map(|finding| (finding.worst, finding.is_met())).collect();
    let expected = [
        (Some(20.0), true),
        (Some(20.0), true),
        (None, false),
        (Some(3.0), true),
        (None, false),
        (Some(5.0), false),
        (Some(5.0), true),
        (Some(20.0), false),
    ];
    assert_eq!(found, expected);
    assert!(!compliance.is_met() && !furnace::regulation()?.check(&[])?.is_met());
    Ok(())
}

#[test]
fn figure_4_22_moves_one_zone_at_a_time() -> Result<()> {
    let plant = furnace::model_per_percent()?;
    let bias = Simulation::new(&plant, 1.0)
        .feedforward(0, &Programme::start(50.0))
        .feedforward(1, &Programme::start(20.0));
    let steps = bias
        .set_point_of(0, &Programme::start(0.0).hold(2000.0).step_to(-1.0))
        .set_point_of(1, &Programme::start(0.0).hold(4000.0).step_to(5.0));
    let at = |run: &Run, time: usize| [run.outputs[0][time], run.outputs[1][time]];
    let decoupled = steps.decoupler(&plant.decoupler(Decoupling::Ideal)?).run(7000.0)?;
    as_printed(&at(&decoupled, 2000), "660.3 660.5");
    as_printed(&[at(&decoupled, 4000), at(&decoupled, 7000)].concat(), "649 660.5 649 682");
    near(at(&steps.run(7000.0)?, 4000)[1], 660.5 - 459.25 / 40.0, 0.01);
    Ok(())
}

#[test]
fn chapter_3s_pi_lags_on_the_ramp_and_breaks_the_regulation() -> Result<()> {
    let run = chapter_3()?.set_point(&Programme::start(25.0).ramp_to(800.0, 5.33)).run(400.0)?;
    let (lag, peak) = (
        run.error(0)?.highest().max(run.error(1)?.highest()),
        run.output(0)?.highest().max(run.output(1)?.highest()),
    );
    as_printed(
        &[lag, peak - 800.0, run.spread().highest(), run.input(0)?.highest().max(run.input(1)?.highest())],
        "11.0 1.6 0.30 92",
    );
    as_printed(&[run.times[run.set_points[0].partition_point(|&set_point| set_point < 600.0)]], "108");
    assert_eq!(verdicts(&[run])?, [true, false, true, false, false, true, false, true, true]);
    Ok(())
}

#[test]
fn anti_windup_protects_the_decoupler_too() -> Result<()> {
    for method in [AntiWindup::Clamp, AntiWindup::BackCalculation] {
        let run = chapter_3()?.anti_windup(method).set_point(&Programme::start(600.0)).run(250.0)?;
        assert!(
            run.error(0)?.between(200.0, 250.0)?.largest_magnitude() < 3.0
                && run.output(0)?.highest() < 603.0,
            "{method:?}"
        );
    }
    Ok(())
}

#[test]
fn heaters_within_their_range_can_follow_the_faster_ramp_exactly() -> Result<()> {
    let plant = furnace::model_per_percent()?;
    let run = chapter_3()?
        .feedforward_model(&plant)
        .set_point(&Programme::start(25.0).ramp_to(800.0, 6.4))
        .run(300.0)?;
    assert!(run.error(0)?.largest_magnitude() < 1e-6 && run.error(1)?.largest_magnitude() < 1e-6);
    Ok(())
}

#[test]
fn feedforward_meets_the_whole_regulation() -> Result<()> {
    let design = chapter_3()?.feedforward_model(&furnace::model_per_percent()?);
    let runs: Vec<Run> = [400.0, 600.0, 800.0]
        .iter()
        .map(|&soak| design.set_point(&Programme::start(25.0).ramp_to(soak, 6.5)).run(400.0))
        .collect::<Result<_>>()?;
    assert_eq!(verdicts(&runs)?, [true; 9]);
    Ok(())
}
