//! Inputs of kinds on which control software has gone wrong. Every answer is a closed form.

use crate::support::*;
use muffle::Result;
use muffle::identify::Warning;
use muffle::prelude::*;

#[test]
fn step_metrics_with_negative_gain_and_inverse_response() -> Result<()> {
    let metrics = model(&[4.5, -3.0], &[4.0, 2.0, 1.0]).step_metrics()?;
    near(metrics.final_value, -3.0, 1e-9);
    let times = [
        metrics.undershoot_time.unwrap(),
        metrics.peak_time.unwrap(),
        metrics.rise_time,
        metrics.settling_time,
    ];
    as_printed(&times, "1.019154 8.274351 2.734154 17.609074");
    as_printed(
        &[metrics.peak, metrics.undershoot_percent, metrics.overshoot_percent],
        "-3.576482 17.86577 19.21607",
    );
    Ok(())
}

#[test]
fn responses_that_do_not_settle() -> Result<()> {
    let integrating = model(&[0.4], &[5.0, 1.0, 0.0]);
    refused(integrating.step_metrics(), "never settles");
    near(integrating.step(&[20.0])?.values[0], 6.036631, 1e-6);
    refused(model(&[1.0], &[1.0, -0.2, 1.0]).step_metrics(), "never settles");
    let times = linspace(0.0, 50.0, 501);
    let rises: Vec<f64> = times.iter().map(|time| 2.0 * (1.0 - (-time / 50.0).exp())).collect();
    let test = StepTest::new(&times, &rises, 1.0)?;
    assert!(matches!(test.warnings()[..], [Warning::Unsettled { .. }]));
    near(test.fit_first_order()?.gain, 2.0, 1e-6);
    Ok(())
}

#[test]
fn margins_of_an_unstable_loop() -> Result<()> {
    let margins = model(&[20.0], &[8.0, 12.0, 6.0, 1.0]).margins()?;
    assert!(!margins.closed_loop_stable);
    near(margins.phase_margin_deg, -25.148493, 1e-4);
    near_relative(margins.gain_crossover.unwrap(), 1.261751, 1e-6);
    near_relative(margins.gain_margin, 0.4, 1e-6);
    near_relative(margins.gain_margin_db(), -7.958800, 1e-6);
    near_relative(margins.phase_crossover.unwrap(), 0.75_f64.sqrt(), 1e-6);
    Ok(())
}

#[test]
fn zero_order_hold_with_a_fractional_delay() -> Result<()> {
    let sampled = delayed(&[1.5], &[4.0, 1.0], 1.3).discretise(0.5, Discretisation::ZeroOrderHold)?;
    let equation = sampled.difference_equation()?;
    all_near(&equation.outputs, &[0.882496902585], 1e-9);
    all_near(&equation.inputs, &[0.0, 0.0, 0.0, 0.073155863249, 0.103098782874], 1e-9);
    let expected = [0.0, 0.0, 0.0, 0.073155863249, 0.240814468846, 0.388772668977];
    all_near(&sampled.step(&linspace(0.0, 2.5, 6))?.values, &expected, 1e-9);
    let whole = delayed(&[1.0], &[1.0, 1.0], 0.3).discretise(0.1, Discretisation::ZeroOrderHold)?;
    all_near(&whole.difference_equation()?.inputs, &[0.0, 0.0, 0.0, 0.0, 1.0 - (-0.1_f64).exp()], 1e-12);
    Ok(())
}

#[test]
fn common_factors_at_the_origin_and_repeated() -> Result<()> {
    let padded = model(&[3.0, 4.5, 2.25, 0.375, 0.0], &[1.0, 3.5, 7.75, 7.625, 3.25, 0.5, 0.0]);
    for minimal in [padded.minimal()?, padded.state_space()?.minimal().transfer_function()?] {
        all_near(&minimal.coefficients()?.numerator, &[3.0], 1e-6);
        all_near(&minimal.coefficients()?.denominator, &[1.0, 2.0, 4.0], 1e-6);
    }
    for form in [padded.minimal()?, padded] {
        near(form.static_gain(), 0.75, 1e-9);
        near_relative(form.step_metrics()?.overshoot_percent, 16.303353, 1e-6);
    }
    Ok(())
}

#[test]
fn partial_fractions_with_repeated_poles() -> Result<()> {
    let flattened = |model: &TransferFunction| -> Result<Vec<f64>> {
        let fractions = model.partial_fractions()?.fractions;
        Ok(fractions
            .iter()
            .flat_map(|term| {
                [term.pole.re, term.pole.im, term.power as f64, term.residue.re, term.residue.im]
            })
            .collect())
    };
    let pair = model(&[32.0], &[1.0, 4.0, 14.0, 20.0, 25.0]);
    let expected = [
        [-1.0, 2.0, 1.0, 0.0, -1.0],
        [-1.0, 2.0, 2.0, -2.0, 0.0],
        [-1.0, -2.0, 1.0, 0.0, 1.0],
        [-1.0, -2.0, 2.0, -2.0, 0.0],
    ];
    all_near(&flattened(&pair)?, &expected.concat(), 1e-6);
    near(pair.impulse(&[1.0])?.values[0], 1.281391121, 1e-6);
    let mut expected: Vec<f64> = vec![0.0, 0.0, 1.0, 1.0 / 32.0, 0.0];
    expected.extend((1..=5).flat_map(|power| [-2.0, 0.0, f64::from(power), -(2.0_f64.powi(power - 6)), 0.0]));
    all_near(&flattened(&model(&[1.0], &[1.0, 10.0, 40.0, 80.0, 80.0, 32.0, 0.0]))?, &expected, 1e-6);
    Ok(())
}

#[test]
fn a_slow_plant_written_in_seconds() -> Result<()> {
    let slow = model(&[2000.0, 1.0], &[4e18, 4.3e15, 1.735e12, 3.295e8, 29500.0, 1.0]);
    let states = slow.state_space()?;
    same_roots(&states.transfer_function()?.zeros()?, &[(-0.0005, 0.0)], 5e-10);
    near_relative(states.static_gain()?[(0, 0)], 1.0, 1e-6);
    let sampled = slow.discretise(1.0, Discretisation::ZeroOrderHold)?;
    near_relative(sampled.static_gain(), 1.0, 1e-6);
    for response in [slow.step(&[30000.0])?, states.step(&[30000.0])?, sampled.step(&[30000.0])?] {
        near_relative(response.values[0], 0.639397338, 1e-6);
    }
    Ok(())
}

#[test]
fn phase_of_a_delayed_plant_at_a_few_frequencies() -> Result<()> {
    let plant = delayed(&[1.0], &[2.0, 1.0, 0.0], 3.0);
    let (frequencies, expected) = ([0.1, 1.0, 10.0], [-118.498666, -325.322287, -1896.010980]);
    all_near(&plant.frequency_response(&frequencies)?.phases_deg, &expected, 1e-4);
    all_near(&frequencies.map(|frequency| plant.phase_deg(frequency).unwrap()), &expected, 1e-4);
    Ok(())
}

#[test]
fn roots_spaced_evenly_on_a_circle() -> Result<()> {
    let (square, hexagon) =
        (model(&[1.0], &[1.0, 0.0, 0.0, 0.0, 4.0]), model(&[1.0], &[1.0, 0.0, 0.0, 0.0, 0.0, 0.0, -64.0]));
    same_roots(&square.poles()?, &[(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)], 1e-9);
    let root: f64 = 3.0_f64.sqrt();
    same_roots(
        &hexagon.poles()?,
        &[(2.0, 0.0), (-2.0, 0.0), (1.0, root), (1.0, -root), (-1.0, root), (-1.0, -root)],
        1e-9,
    );
    assert!(!square.is_stable()? && !hexagon.is_stable()?);
    for (degree, sign) in (1..=40).flat_map(|degree| [(degree, 1.0), (degree, -1.0)]) {
        let coefficients: Vec<f64> = [vec![1.0], vec![0.0; degree - 1], vec![sign]].concat();
        let angle =
            |index: usize| std::f64::consts::PI * (2.0 * index as f64 + 0.5 * (1.0 + sign)) / degree as f64;
        let expected: Vec<(f64, f64)> =
            (0..degree).map(|index| (angle(index).cos(), angle(index).sin())).collect();
        same_roots(&Polynomial::new(&coefficients)?.roots()?, &expected, 1e-9);
    }
    Ok(())
}
