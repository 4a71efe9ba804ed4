//! Criteria, the tuner and the classical rules.

use crate::support::*;
use muffle::prelude::*;
use muffle::{ErrorKind, Result};

#[test]
fn criteria_match_their_closed_forms() -> Result<()> {
    // The error is e^(−t/2).
    let (plant, controller) = (model(&[1.0], &[3.0, 1.0]), Pid::pi(1.5, 0.5));
    let criteria = [Criterion::Ise, Criterion::Iae, Criterion::Itae, Criterion::Quadratic { tau: 3.0 }];
    all_near(
        &criteria.map(|criterion| criterion.cost(controller, &plant).unwrap()),
        &[1.0, 2.0, 4.0, 3.25],
        1e-5,
    );
    // Under k·e^(−s)/s, ISE = cos k / (2k(1 − sin k)); the slope is k times the delayed error.
    let (plant, gain) = (delayed(&[1.0], &[1.0, 0.0], 1.0), 0.9_f64);
    let squared: f64 = gain.cos() / (2.0 * gain * (1.0 - gain.sin()));
    near(Criterion::Ise.cost(Pid::pi(gain, 0.0), &plant)?, squared, 1e-8);
    near(
        Criterion::Quadratic { tau: 2.0 }.cost(Pid::pi(gain, 0.0), &plant)?,
        squared * (1.0 + 4.0 * gain * gain),
        1e-7,
    );
    near(Criterion::Iae.cost(Pid::pi(0.25, 0.0), &plant)?, 4.0, 1e-6);
    for criterion in criteria {
        assert_eq!(criterion.cost(Pid::pi(2.0, 0.0), &plant)?, f64::INFINITY);
        assert_eq!(criterion.cost(Pid::pi(1.0, 0.0), &model(&[1.0], &[1.0, 1.0]))?, f64::INFINITY);
        assert_eq!(criterion.cost(Pid::pi(1.0, -1.0), &model(&[1.0], &[1.0, 1.0]))?, f64::INFINITY);
    }
    Ok(())
}

#[test]
fn the_exact_criterion_agrees_with_quadrature_at_any_order() -> Result<()> {
    let mut random = Random::new(1);
    for order in 1..=12 {
        let (plant, controller) = (random.model(order, 1.0), Pid::pi(1e-4, 0.005));
        let error =
            controller.open_loop(&plant)?.sensitivity()?.step(&linspace(0.0, 3000.0, 300_001))?.values;
        let integral: f64 = error
            .windows(3)
            .step_by(2)
            .map(|three| (three[0].powi(2) + 4.0 * three[1].powi(2) + three[2].powi(2)) * 0.01 / 3.0)
            .sum();
        near_relative(Criterion::Ise.cost(controller, &plant)?, integral, 1e-7);
    }
    Ok(())
}

#[test]
fn the_quadratic_optimum_cancels_a_single_lag_at_any_scale_and_sign() -> Result<()> {
    for (gain, lag, tau) in [(2.0, 10.0, 1.0), (-1e-4, 5e4, 300.0), (3e3, 1e-3, 2.0)] {
        let tuning =
            Tuner::new(&model(&[gain], &[lag, 1.0]), Terms::Pi, Criterion::Quadratic { tau }).run()?;
        near_relative(tuning.cost, tau, 1e-10);
        near_relative(tuning.controller.kp, lag / (gain * tau), 1e-3);
        near_relative(tuning.controller.ki, 1.0 / (gain * tau), 1e-3);
    }
    Ok(())
}

#[test]
fn an_integrator_with_dead_time_needs_no_integral() -> Result<()> {
    // The ISE above is least where k = cos k.
    let tuning = Tuner::new(&delayed(&[1.0], &[1.0, 0.0], 1.0), Terms::Pi, Criterion::Ise).run()?;
    near(tuning.controller.kp, 0.739085, 1e-3);
    assert_eq!(tuning.controller.ki, 0.0);
    Ok(())
}

#[test]
fn dead_time_optima_agree_with_scipy() -> Result<()> {
    // SciPy's Nelder-Mead on a finely sampled loop, for 2·e^(−s)/(5s + 1).
    let plant = TransferFunction::first_order(2.0, 5.0, 1.0)?;
    for (criterion, kp, ki, cost) in [
        (Criterion::Ise, 2.00657, 0.26520, 1.49930),
        (Criterion::Iae, 1.49581, 0.29400, 2.10093),
        (Criterion::Itae, 1.31466, 0.26292, 2.85546),
    ] {
        let tuning = Tuner::new(&plant, Terms::Pi, criterion).run()?;
        near_relative(tuning.cost, cost, 1e-4);
        all_near(&[tuning.controller.kp / kp, tuning.controller.ki / ki], &[1.0; 2], 2e-3);
    }
    Ok(())
}

#[test]
fn criteria_without_a_minimum_say_so() {
    for plant in [model(&[1.0], &[1.0, 1.0]), model(&[1.0], &[2.0, 3.0, 1.0])] {
        for (terms, criterion) in [
            (Terms::Pi, Criterion::Ise),
            (Terms::Pid, Criterion::Ise),
            (Terms::Pid, Criterion::Iae),
            (Terms::Pid, Criterion::Itae),
        ] {
            let outcome = Tuner::new(&plant, terms, criterion).run().map_err(|cause| cause.kind());
            assert_eq!(outcome, Err(ErrorKind::NoMinimum), "{plant}, {terms:?}, {criterion}");
        }
    }
}

#[test]
fn limits_hold_and_are_reached() -> Result<()> {
    let plant = TransferFunction::first_order(2.0, 5.0, 1.0)?;
    let tuner = Tuner::new(&plant, Terms::Pi, Criterion::Ise);
    let just_below =
        |value: f64, limit: f64| assert!(value <= limit && value > 0.995 * limit, "{value} against {limit}");
    just_below(tuner.max_sensitivity(1.4).run()?.margins.peak_sensitivity, 1.4);
    just_below(70.0, tuner.min_phase_margin(70.0).run()?.margins.phase_margin_deg);
    just_below(4.0, tuner.min_gain_margin(4.0).run()?.margins.gain_margin);
    just_below(
        tuner
            .clone()
            .max_overshoot(5.0)
            .run()?
            .controller
            .closed_loop(&plant)?
            .step_metrics()?
            .overshoot_percent,
        5.0,
    );
    let gentle = tuner.max_effort(1.0).run()?;
    just_below(gentle.controller.transfer_function()?.feedback(&plant)?.step_until(20.0)?.highest(), 1.0);
    assert_eq!(gentle.active_limits, ["controller output at most 1"]);
    refused(tuner.max_effort(0.4).run(), "loosen the limit");
    refused(tuner.max_sensitivity(0.9).run(), "above 1");
    refused(Tuner::new(&plant, Terms::Pid, Criterion::Ise).effort_weight(1.0).run(), "derivative filter");
    Ok(())
}

#[test]
fn an_effort_weight_gives_the_linear_quadratic_optimum() -> Result<()> {
    // For ẏ = u − y the Riccati cost is P = ρ(√(1 + 1/ρ) − 1), reached by ki = kp = √(1 + 1/ρ).
    let tuning =
        Tuner::new(&model(&[1.0], &[1.0, 1.0]), Terms::Pi, Criterion::Ise).effort_weight(0.125).run()?;
    all_near(&[tuning.cost, tuning.controller.kp, tuning.controller.ki], &[0.25, 3.0, 3.0], 1e-5);
    Ok(())
}

#[test]
fn an_unstable_plant_is_stabilised() -> Result<()> {
    let tuning = Tuner::new(&delayed(&[1.0], &[1.0, -1.0], 0.2), Terms::Pi, Criterion::Iae).run()?;
    assert!(tuning.margins.closed_loop_stable && tuning.controller.kp > 1.0);
    refused(Tuner::new(&delayed(&[1.0], &[1.0, -1.0], 3.0), Terms::Pi, Criterion::Iae).run(), "stable loop");
    Ok(())
}

#[test]
fn classical_rules_give_their_published_settings() -> Result<()> {
    let standard = |pid: Pid| [pid.kp, pid.integral_time(), pid.derivative_time()];
    let period: f64 = std::f64::consts::TAU / 3.0_f64.sqrt();
    all_near(
        &standard(ziegler_nichols(&model(&[-1.0], &[1.0, 3.0, 3.0, 1.0]), Terms::Pid)?),
        &[-4.8, period / 2.0, period / 8.0],
        1e-9,
    );
    all_near(
        &standard(ziegler_nichols_step(&TransferFunction::first_order(2.0, 10.0, 1.5)?, Terms::Pi)?),
        &[3.0, 5.0, 0.0],
        1e-12,
    );
    refused(ziegler_nichols(&model(&[1.0], &[1.0, 1.0]), Terms::Pi), "never reaches");
    // By the half rule, 1/((s + 1)(0.2s + 1)) is a lag of 1.1 with a dead time of 0.1.
    all_near(&standard(simc(&model(&[1.0], &[0.2, 1.2, 1.0]), Terms::Pi, 0.1)?), &[5.5, 0.8, 0.0], 1e-9);
    all_near(&standard(simc(&delayed(&[1.0], &[1.0, 0.0], 1.0), Terms::Pi, 1.0)?), &[0.5, 8.0, 0.0], 1e-12);
    all_near(
        &standard(simc(&delayed(&[1.0], &[8.0, 6.0, 1.0], 1.0), Terms::Pid, 1.0)?),
        &standard(Pid::series(2.0, 4.0, 2.0)),
        1e-9,
    );
    Ok(())
}
