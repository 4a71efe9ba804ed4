//! Responses, margins, Routh tables and root loci against closed forms.

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;
use std::f64::consts::PI;

#[test]
fn a_ramp_on_an_uneven_grid_is_exact() -> Result<()> {
    let times = [100.0, 100.1, 100.75, 102.0, 102.01, 110.0, 170.0];
    let ramp = times.map(|time| time - 100.0);
    let expected =
        ramp.map(|time: f64| (time - 0.5).max(0.0)).map(|time| time - 2.0 + 2.0 * (-time / 2.0).exp());
    all_near(
        &delayed(&[1.0], &[2.0, 1.0], 0.5).response(&times, &ramp, Hold::Linear)?.values,
        &expected,
        1e-12,
    );
    Ok(())
}

#[test]
fn a_held_pulse_is_the_difference_of_two_steps() -> Result<()> {
    let response =
        model(&[1.0, 2.0], &[1.0, 1.0]).response(&[0.0, 1.0, 3.0], &[1.0, 0.0, 0.0], Hold::Constant)?;
    let step = |time: f64| 2.0 - (-time).exp();
    all_near(&response.values, &[1.0, step(1.0) - step(0.0), step(3.0) - step(2.0)], 1e-13);
    refused(model(&[1.0, 2.0], &[1.0, 1.0]).impulse(&[1.0]), "feedthrough");
    refused(model(&[1.0], &[1.0, 1.0]).step(&[0.0, 2.0, 1.0]), "value 3");
    refused(model(&[1.0], &[1.0, -1.0]).step(&[1e4]), "overflows");
    Ok(())
}

#[test]
fn step_metrics_hold_across_scales_and_damping() -> Result<()> {
    for scale in [1e-6, 1.0, 1e7] {
        let metrics = delayed(&[-5.0], &[scale, 1.0], 2.0 * scale).step_metrics()?;
        near_relative(metrics.settling_time, scale * (2.0 + 50.0_f64.ln()), 1e-7);
        near_relative(metrics.rise_time, scale * 9.0_f64.ln(), 1e-7);
        assert_eq!((metrics.overshoot_percent, metrics.peak_time), (0.0, None));
    }
    for damping in [0.002, 0.3, 0.9] {
        let metrics = model(&[1.0], &[1.0, 2.0 * damping, 1.0]).step_metrics()?;
        let frequency: f64 = (1.0 - damping * damping).sqrt();
        near(metrics.overshoot_percent, 100.0 * (-PI * damping / frequency).exp(), 1e-6);
        near_relative(metrics.peak_time.unwrap(), PI / frequency, 1e-5);
    }
    near_relative(model(&[1.0], &[1e-7, 1.0 + 1e-7, 1.0]).step_metrics()?.settling_time, 50.0_f64.ln(), 1e-6);
    assert_eq!(delayed(&[2.0], &[1.0], 3.0).step_metrics()?.settling_time, 3.0);
    near(model(&[3.0, 1.0], &[1.0, 1.0]).step_metrics()?.overshoot_percent, 200.0, 1e-6);
    refused(model(&[1.0, 0.0], &[1.0, 1.0]).step_metrics(), "ends at zero");
    refused(model(&[1.0], &[1.0, 0.0, 1.0]).step_metrics(), "never settles");
    Ok(())
}

#[test]
fn discrete_metrics_and_margins_fall_on_samples() -> Result<()> {
    let halving = TransferFunction::discrete(&[0.5], &[1.0, -0.5], 2.0)?;
    assert_eq!(halving.step_metrics()?.settling_time, 12.0);
    let margins = halving.margins()?;
    near(margins.gain_margin, 3.0, 1e-12);
    near(margins.phase_crossover.unwrap(), PI / 2.0, 1e-12);
    near(TransferFunction::discrete(&[1.0], &[1.0, -1.0], 1.0)?.margins()?.phase_margin_deg, 60.0, 1e-9);
    Ok(())
}

#[test]
fn margins_of_awkward_loops() -> Result<()> {
    let unstable_plant = model(&[2.0], &[1.0, -1.0]).margins()?;
    assert!(unstable_plant.closed_loop_stable);
    all_near(&[unstable_plant.gain_margin, unstable_plant.phase_margin_deg], &[0.5, 60.0], 1e-9);
    let small = model(&[0.5], &[1.0, 1.0]).margins()?;
    assert!(
        small.gain_margin.is_infinite()
            && small.phase_margin_deg.is_infinite()
            && small.delay_margin.is_infinite()
    );
    near(small.peak_sensitivity, 1.0, 1e-9);
    // 1/(s(s + 1)): |S|² peaks at 1 + 2/√3.
    near(
        model(&[1.0], &[1.0, 1.0, 0.0]).margins()?.peak_sensitivity,
        (1.0 + 2.0 / 3.0_f64.sqrt()).sqrt(),
        1e-9,
    );
    // A resonance a ten-thousandth wide pokes through a gain of one.
    assert_eq!(model(&[1e-3], &[1.0, 2e-4, 1.0]).margins()?.gain_crossovers.len(), 2);
    near_relative(model(&[1e-9], &[1.0, 1.0, 0.0]).margins()?.gain_crossover.unwrap(), 1e-9, 1e-9);
    near_relative(model(&[1.0], &[1.0, 0.2, 1.0]).peak_gain()?, 1.0 / (0.2 * 0.99_f64.sqrt()), 1e-10);
    assert!(!model(&[1.0, -1.0], &[1.0, 0.0, -1.0]).is_stable()?);
    Ok(())
}

#[test]
fn routh_handles_zero_pivots_and_zero_rows() -> Result<()> {
    let cases: [(&[f64], usize, usize); 6] = [
        (&[1.0, 6.0, 11.0, 6.0], 0, 0),
        (&[1.0, 2.0, 2.0, 4.0, 11.0, 10.0], 2, 0),
        (&[1.0, 1.0, 1.0, 1.0], 0, 2),
        (&[1.0, 0.0, 0.0, 0.0, 4.0], 2, 0),
        (&[1.0, 1.0, 2.0, 2.0, 1.0, 1.0, 0.0], 0, 5),
        (&[-1.0, -3.0, -2.0], 0, 0),
    ];
    for (coefficients, right, on_axis) in cases {
        let table = Polynomial::new(coefficients)?.routh()?;
        assert_eq!((table.right_half_plane, table.on_axis), (right, on_axis), "{coefficients:?}");
    }
    assert_eq!(
        Polynomial::new(&[1.0, 6.0, 11.0, 6.0])?.routh()?.rows,
        [vec![1.0, 11.0], vec![6.0, 6.0], vec![10.0], vec![6.0]]
    );
    Ok(())
}

#[test]
fn the_root_locus_crosses_the_axis_at_the_ultimate_gain() -> Result<()> {
    let plant = model(&[1.0], &[1.0, 3.0, 2.0, 0.0]);
    let ends: Vec<Complex> =
        plant.root_locus_at(&linspace(0.0, 6.0, 61))?.branches.iter().map(|branch| branch[60]).collect();
    same_roots(&ends, &[(-3.0, 0.0), (0.0, 2.0_f64.sqrt()), (0.0, -2.0_f64.sqrt())], 1e-10);
    assert!(*plant.root_locus()?.gains.last().unwrap() > 6.0);
    refused(plant.with_delay(1.0)?.root_locus(), "infinitely many");
    Ok(())
}
