//! Identification by step, pulse and sine. Values without a closed form were computed with SciPy.

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;

fn plant() -> TransferFunction {
    delayed(&[5.0], &[30.0, 1.0], 20.0)
}

#[test]
fn the_tangent_and_two_points_fit_four_lags() -> Result<()> {
    let lags = [150.0, 30.0, 10.0, 5.0]
        .iter()
        .try_fold(model(&[1.0], &[1.0]), |all, &lag| &all * &model(&[1.0], &[lag, 1.0]))?;
    as_printed(&lags.step(&[50.0, 200.0, 600.0])?.values, "0.091782 0.635367 0.974624");
    let times: Vec<f64> = [linspace(0.0, 600.0, 12001), linspace(610.0, 5000.0, 440)].concat();
    let test = StepTest::new(&times, &lags.step(&times)?.values, 1.0)?;
    let summary = |fit: Fit| [fit.delay, fit.time_constant().unwrap(), fit.residuals.largest_magnitude()];
    as_printed(&[test.inflection(1)?], "78.246");
    as_printed(&summary(test.fit_tangent(1)?), "30.123 228.305 0.121");
    as_printed(&summary(test.fit_two_points()?), "43.149 155.513 0.067");
    refused(test.fit_tangent(0), "span");
    refused(
        StepTest::new(&linspace(0.0, 4.0, 5), &[0.0, 1.0, 2.0, 1.0, 0.0], 1.0)?.fit_two_points(),
        "ends where it began",
    );
    Ok(())
}

#[test]
fn a_pulse_rebuilds_the_step() -> Result<()> {
    let times: Vec<f64> = linspace(0.0, 600.0, 601);
    let pulse = plant().step(&times)?.minus(&plant().with_delay(10.0)?.step(&times)?)?;
    as_printed(&[pulse.at(30.0)?, pulse.at(40.0)?, pulse.at(50.0)?], "1.417343 1.015571 0.727688");
    let test = StepTest::from_pulse(&times, &pulse.scaled(-2.0).shifted(80.0).values, -2.0, 10.0)?;
    as_printed(&[test.rise().at(50.0)? / -2.0, plant().step(&[50.0])?.values[0]], "3.160603 3.160603");
    let fit = test.fit_two_points()?;
    all_near(&[fit.gain, fit.time_constant().unwrap(), fit.delay], &[5.0, 30.0, 20.0], 1e-5);
    refused(StepTest::from_pulse(&times, &pulse.values, 1.0, 0.0), "width");
    Ok(())
}

#[test]
fn a_sine_finds_the_lag_and_the_dead_time() -> Result<()> {
    let times: Vec<f64> = linspace(0.0, 1200.0, 60001);
    let input =
        Response { values: times.iter().map(|time| 3.0 + (0.05 * time + 1.0).sin()).collect(), times };
    let output = plant().response(&input.times, &input.values, Hold::Linear)?.between(800.0, 1200.0)?;
    let test = SineTest::new(0.05, &input, &output)?;
    as_printed(&[test.magnitude, test.phase], "2.773501 -1.982794");
    let found = test.first_order(5.0)?;
    all_near(&[-1.0 / found.poles()?[0].re, found.delay()], &[30.0, 20.0], 1e-4);
    near(SineTest::new(0.05, &input, &output.scaled(-1.0))?.first_order(-5.0)?.delay(), 20.0, 1e-4);
    let margins = plant().margins()?;
    as_printed(&[margins.phase_crossover.unwrap(), margins.gain_margin], "0.095355 0.606077");
    refused(test.first_order(2.0), "less than its static gain");
    refused(SineTest::new(0.5, &input, &output), "no sine");
    refused(SineTest::new(0.05, &input, &output.between(800.0, 850.0)?), "one period");
    Ok(())
}
