//! Chapters 2 and 3 of Lazoriv (2024), from the raw tables. Values that the dissertation does not
//! print were recomputed with SciPy and python-control.

use crate::support::*;
use muffle::identify::Warning;
use muffle::prelude::*;
use muffle::{ErrorKind, Result};

const CHANNELS: [(Zone, Zone); 4] = [
    (Zone::Lower, Zone::Lower),
    (Zone::Upper, Zone::Lower),
    (Zone::Lower, Zone::Upper),
    (Zone::Upper, Zone::Upper),
];
const QUADRATIC: Criterion = Criterion::Quadratic { tau: 2.0 };

fn own_channel(index: usize) -> Result<TransferFunction> {
    furnace::model()?.channel(index, index)
}

#[test]
fn table_2_4_reproduces_to_its_printed_digits() -> Result<()> {
    let printed = [
        "468.25 7828.23 97.77 1 559116.88 16854.16 206.53 1",
        "459.25 7724.32 97.20 1 612374.61 17821.93 211.50 1",
        "150.00 10401.34 136.80 1 1596016.46 34051.10 290.59 1",
        "172.88 9560.48 111.38 1 1133264.06 26531.02 254.91 1",
    ];
    for ((thermocouple, heater), printed) in CHANNELS.into_iter().zip(printed) {
        let fit = furnace::step_test(thermocouple, heater)?.fit_area(2, 3)?;
        // One entry lies on the edge between 16854.16 and 16854.17; mpmath gives it in full.
        as_printed(
            &[vec![fit.gain], fit.numerator, fit.denominator].concat(),
            &printed.replace("16854.16", "16854.16501"),
        );
        let stored = furnace::published_model()?.channel(thermocouple as usize, heater as usize)?;
        let parts = stored.coefficients()?;
        let numerator: Vec<f64> = parts.numerator.iter().map(|value| value / stored.static_gain()).collect();
        as_printed(&[vec![stored.static_gain()], numerator, parts.denominator].concat(), printed);
    }
    Ok(())
}

#[test]
fn table_2_3_reproduces() -> Result<()> {
    let lower = [true, false, false, false, false, true];
    let upper = [true, true, false, true, false, true];
    let errors = [
        "7.94e-2 6.23e-3",
        "5.33e-2 2.987e-3",
        "1.308e-2 4.521e-2 1.090e-2 7.435e-3",
        "1.527e-2 3.374e-2 1.506e-2 3.333e-3",
    ];
    let exact = [
        "7.937e-2 6.225e-3",
        "5.333e-2 2.987e-3",
        "1.308e-2 4.524e-2 1.090e-2 7.435e-3",
        "1.527e-2 3.384e-2 1.506e-2 3.333e-3",
    ];
    for (((thermocouple, heater), errors), exact) in CHANNELS.into_iter().zip(errors).zip(exact) {
        let test = furnace::step_test(thermocouple, heater)?;
        let search = test.search_structures(3)?;
        let stable: Vec<bool> = search.candidates.iter().map(|candidate| candidate.fit.is_some()).collect();
        assert_eq!(stable, if heater == Zone::Lower { lower } else { upper });
        let fits = || search.candidates.iter().filter_map(|candidate| candidate.fit.as_ref());
        as_printed(&fits().map(|fit| fit.normalised_error).collect::<Vec<f64>>(), exact);
        let as_in_the_source =
            |fit: &Fit| test.normalised_error(&fit.model.step_by_runge_kutta(&fit.measured.times)?);
        as_printed(&fits().map(as_in_the_source).collect::<Result<Vec<f64>>>()?, errors);
        assert_eq!(search.best()?.denominator.len(), 4);
    }
    Ok(())
}

#[test]
fn the_records_are_unsettled_and_hold_two_outliers() -> Result<()> {
    let outliers = |test: &StepTest| -> Vec<f64> {
        test.warnings()
            .iter()
            .filter_map(
                |warning| if let Warning::Outlier { time, .. } = warning { Some(*time) } else { None },
            )
            .collect()
    };
    for (channel, expected) in CHANNELS.into_iter().zip([&[][..], &[], &[39.0], &[]]) {
        let test = furnace::step_test(channel.0, channel.1)?;
        assert_eq!(outliers(&test), expected);
        assert!(matches!(test.warnings().last(), Some(Warning::Unsettled { .. })));
    }
    let table = furnace::table(Zone::Upper)?;
    let minutes: Vec<f64> = table.column("seconds")?.iter().map(|seconds| seconds / 60.0).collect();
    assert_eq!(outliers(&StepTest::new(&minutes, &table.column("upp_rise")?, 1.0)?), [24.0]);
    let mut rises: Vec<f64> = table.column("low_rise")?;
    rises[9] = 35.0;
    as_printed(&[StepTest::new(&minutes, &rises, 1.0)?.fit_area(2, 3)?.normalised_error], "3.279e-3");
    Ok(())
}

#[test]
fn a_free_gain_ends_above_the_last_sample() -> Result<()> {
    for (index, printed) in [(0, "1.10"), (1, "1.08"), (3, "1.15")] {
        let test = furnace::step_test(CHANNELS[index].0, CHANNELS[index].1)?;
        as_printed(&[test.fit_least_squares(1, 2)?.gain / test.last_rise()], printed);
    }
    Ok(())
}

#[test]
fn pi_gains_margins_and_step_metrics() -> Result<()> {
    // The gains are mpmath's stationary points; the printed ones follow them.
    let loops = [
        ([0.0763045314, 0.00136236447], [0.076305, 0.0013624], "89.978 0.22 7.80"),
        ([0.34403412, 0.0035764261], [0.34403, 0.0035765], "90.156 0.22 8.03"),
    ];
    for (index, (exact, printed, expected)) in loops.into_iter().enumerate() {
        let plant = own_channel(index)?;
        let Tuning { controller, margins, converged, .. } = Tuner::new(&plant, Terms::Pi, QUADRATIC).run()?;
        let metrics = controller.closed_loop(&plant)?.step_metrics()?;
        all_near(&[controller.kp / exact[0], controller.ki / exact[1]], &[1.0; 2], 5e-6);
        all_near(&[controller.kp / printed[0], controller.ki / printed[1]], &[1.0; 2], 5e-5);
        as_printed(&[margins.phase_margin_deg, metrics.overshoot_percent, metrics.settling_time], expected);
        assert!(converged && margins.gain_margin.is_infinite() && metrics.peak_time.unwrap() > 10.0);
    }
    Ok(())
}

#[test]
fn the_printed_gains_on_the_printed_model_lie_near_the_extremal() -> Result<()> {
    let loops =
        [(Pid::pi(0.076305, 0.0013624), "2.000812 0.131"), (Pid::pi(0.34403, 0.0035765), "2.000925 0.849")];
    for (index, (controller, expected)) in loops.into_iter().enumerate() {
        let (plant, times) = (furnace::published_model()?.channel(index, index)?, linspace(0.0, 10.0, 201));
        let deviation =
            controller.closed_loop(&plant)?.step(&times)?.minus(&model(&[1.0], &[2.0, 1.0]).step(&times)?)?;
        as_printed(&[QUADRATIC.cost(controller, &plant)?, 400.0 * deviation.largest_magnitude()], expected);
    }
    Ok(())
}

#[test]
fn table_3_2_as_printed_gives_other_loops() -> Result<()> {
    let (first, second) = (
        Pid::pi(0.34403, 0.076305).open_loop(&own_channel(0)?)?,
        Pid::pi(0.0035765, 0.0013624).open_loop(&own_channel(1)?)?,
    );
    as_printed(
        &[
            first.margins()?.phase_margin_deg,
            second.margins()?.phase_margin_deg,
            second.closed_loop()?.step_metrics()?.overshoot_percent,
        ],
        "84.9 21.6 56",
    );
    Ok(())
}

#[test]
fn the_pid_criterion_has_no_minimum() -> Result<()> {
    let (plant, printed) = (own_channel(0)?, Pid::parallel(35.653, 23.725, 60.669));
    as_printed(
        &[QUADRATIC.cost(printed, &plant)?, QUADRATIC.cost(printed.scaled(10.0), &plant)?],
        "2.07e-5 2.08e-7",
    );
    for index in 0..2 {
        assert_eq!(
            Tuner::new(&own_channel(index)?, Terms::Pid, QUADRATIC).run().unwrap_err().kind(),
            ErrorKind::NoMinimum
        );
    }
    // With a filter the error starts at one, and no such error can cost less than tau.
    // The best PI, which is among the candidates, costs 2.000812529 by mpmath.
    let filtered = Tuner::new(&plant, Terms::Pid, QUADRATIC).derivative_filter(0.5).run()?;
    assert!((2.0..=2.000_812_53).contains(&filtered.cost), "{filtered}");
    let bounded = Tuner::new(&plant, Terms::Pid, QUADRATIC).bound(Gain::Derivative, 0.0, 1.0).run()?;
    assert_eq!(bounded.active_limits, ["kd at most 1"]);
    Ok(())
}
