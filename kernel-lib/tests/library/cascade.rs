//! Cascades, and the oil heater of Horbiichuk, Vasylenchuk and Kohutiak (2024). Values that the
//! paper does not print were recomputed with python-control.

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;

const RANGES: [(f64, f64); 3] = [(1.0, 1e5), (1e-3, 100.0), (0.1, 500.0)];

fn reduced() -> Result<CascadePlant> {
    oil_heater::cascade_plant(&oil_heater::published_reduction()?, &oil_heater::published_flue_sensor()?)
}

fn full() -> Result<CascadePlant> {
    oil_heater::cascade_plant(&oil_heater::model()?, &oil_heater::flue_sensor()?)
}

#[test]
fn both_ways_of_giving_the_plant_match_the_block_diagram() -> Result<()> {
    let (fast, slow) = (delayed(&[2.0], &[1.0, 1.0], 0.1), delayed(&[1.5], &[8.0, 1.0], 0.7));
    let (outer, inner, frequency) = (Pid::pi(1.0, 0.1), Pid::pi(1.5, 0.4), 0.6);
    let [first, second, secondary, rest] =
        [&outer.transfer_function()?, &inner.transfer_function()?, &fast, &slow]
            .map(|block| gain_at(block, frequency));
    let one = Complex::new(1.0, 0.0);
    let whole: Complex = one + second * secondary * (one + first * rest);
    for plant in [CascadePlant::series(&fast, &slow)?, CascadePlant::parallel(&(&fast * &slow)?, &fast)?] {
        let cascade = plant.with(outer, inner);
        same_gain(
            gain_at(&cascade.closed_loop()?, frequency),
            first * second * secondary * rest / whole,
            1e-12,
        );
        same_gain(gain_at(&cascade.input_disturbance()?, frequency), secondary * rest / whole, 1e-12);
        same_gain(
            gain_at(&cascade.output_disturbance()?, frequency),
            (one + second * secondary) / whole,
            1e-12,
        );
        let margins = cascade.margins()?;
        assert!(margins.is_stable() && margins.actuator.closed_loop_stable);
        // A gain error of the actuator scales the inner controller.
        assert!(
            !plant.with(outer, inner.scaled(1.001 * margins.actuator.gain_margin)).margins()?.is_stable()
        );
    }
    let unstable = model(&[1.0], &[1.0, -1.0]);
    assert!(CascadePlant::series(&unstable, &slow)?.with(outer, Pid::pi(5.0, 0.0)).margins()?.is_stable());
    refused(CascadePlant::parallel(&(&unstable * &slow)?, &unstable), "series()");
    Ok(())
}

#[test]
fn the_oil_channel_reduces_as_recomputed() -> Result<()> {
    let (oil, times) = (oil_heater::model()?.channel(0, 0)?, linspace(0.0, 6000.0, 601));
    as_printed(&oil.zeros()?.iter().map(|zero| zero.re).collect::<Vec<f64>>(), "-0.00242 -0.01487 -0.05178");
    as_printed(&oil.hankel_values()?.values[..3], "0.045712 0.0076047 0.00064294");
    let third = oil.reduce(3, Reduction::Truncation)?.model;
    let zero: Complex = third.zeros()?[0];
    as_printed(
        &[zero.re, zero.im, oil.step_error(&third, &times)?.percent_of_peak],
        "0.07094 0.08181 0.0272",
    );
    as_printed(&oil.areas(2)?, "803.77 120919");
    as_printed(
        &[oil.step_error(&oil_heater::published_reduction()?.channel(0, 0)?, &times)?.percent_of_peak],
        "2.04",
    );
    Ok(())
}

#[test]
fn the_flue_channel_and_its_sensor_reduce_as_recomputed() -> Result<()> {
    let flue = oil_heater::model()?.channel(1, 0)?;
    let second = flue.reduce(2, Reduction::Truncation)?.model;
    let parts = second.coefficients()?;
    let scaled: Vec<f64> =
        parts.numerator.iter().chain(&parts.denominator).map(|value| value / parts.denominator[2]).collect();
    as_printed(&scaled, "230.69 2.1719 35.85 113.23 1");
    as_printed(&[flue.step_error(&second, &linspace(0.0, 10_000.0, 100_001))?.percent_of_peak], "1.37");
    near(
        -1.0 / oil_heater::flue_sensor()?.reduce(1, Reduction::Areas { zeros: 0 })?.model.poles()?[0].re,
        35.0,
        1e-9,
    );
    Ok(())
}

#[test]
fn the_published_gains_work_only_on_the_reduced_model() -> Result<()> {
    let published =
        |plant: CascadePlant| plant.with(oil_heater::PUBLISHED_OUTER, oil_heater::PUBLISHED_INNER);
    let metrics = published(reduced()?).closed_loop()?.step_metrics()?;
    as_printed(&[metrics.overshoot_percent, metrics.settling_time], "9.94 88.4");
    let on_order_8 =
        published(oil_heater::cascade_plant(&oil_heater::model()?, &oil_heater::published_flue_sensor()?)?);
    as_printed(&[on_order_8.closed_loop()?.poles()?[0].re], "0.0149");
    assert!(!on_order_8.margins()?.is_stable() && !published(full()?).margins()?.is_stable());
    Ok(())
}

#[test]
fn a_tuning_on_the_reduced_model_is_checked_on_the_full_one() -> Result<()> {
    let tuner = CascadeTuner::new(&full()?, Criterion::Quadratic { tau: 10.0 }, RANGES)
        .design_model(&reduced()?)
        .seed(1);
    let mut reports = Vec::new();
    let tuning = tuner.run_reporting(&mut |progress| reports.push(progress))?;
    assert!(tuning.design_margins.as_ref().unwrap().is_stable() && !tuning.margins.is_stable());
    assert!(tuning.to_string().contains("Do not use these gains"));
    assert!(
        reports.len() == reports[0].generations
            && reports.windows(2).all(|pair| pair[1].cost <= pair[0].cost)
    );
    assert_eq!(tuner.run()?, tuning);
    Ok(())
}

#[test]
fn tuned_on_the_full_model_it_keeps_45_degrees() -> Result<()> {
    let tuning = CascadeTuner::new(&full()?, Criterion::Quadratic { tau: 100.0 }, RANGES)
        .min_phase_margin(45.0)
        .seed(1)
        .run()?;
    assert!(tuning.margins.is_stable() && tuning.margins.least_phase_margin_deg() >= 45.0);
    // python-control: the inner loop alone has 45° at this gain, and the optimum uses all of it.
    near_relative(tuning.cascade.inner.kp, 3.608, 1e-3);
    Ok(())
}

#[test]
fn the_global_search_finds_a_known_optimum_from_any_seed() -> Result<()> {
    // With a static inner plant, any inner gain lets the outer PI reach the floor, tau.
    let plant = CascadePlant::series(&model(&[1.0], &[1.0]), &model(&[2.0], &[10.0, 1.0]))?;
    let tuner = CascadeTuner::new(&plant, Criterion::Quadratic { tau: 3.0 }, [(1e-3, 1e3); 3]);
    for seed in 0..4 {
        let tuning = tuner.seed(seed).run()?;
        near(tuning.cost, 3.0, 1e-5);
        near_relative(tuning.cascade.outer.integral_time(), 10.0, 0.02);
    }
    refused(
        CascadeTuner::new(&plant, Criterion::Ise, [(-1.0, -2.0), (-1.0, -2.0), (1.0, 2.0)]).run(),
        "no gains in these ranges",
    );
    refused(CascadeTuner::new(&plant, Criterion::Ise, [(0.0, 1.0); 3]).run(), "one sign");
    Ok(())
}
