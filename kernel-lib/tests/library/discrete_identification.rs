//! Difference equations: the lab text's scheme and variants, and the general estimators.

use crate::support::*;
use muffle::Result;
use muffle::identify::{RecursiveLeastSquares, fisher_critical};
use muffle::prelude::*;

const SOLVERS: [Solver; 3] = [Solver::Cramer, Solver::Gauss, Solver::Qr];

/// Six times the sum of the lags, in samples.
fn length(variant: &discrete_lab::Variant) -> usize {
    (6.0 * variant.lags.iter().sum::<f64>() / variant.sample_time) as usize
}

fn mean(estimates: &[Vec<f64>]) -> Vec<f64> {
    (0..estimates[0].len())
        .map(|index| estimates.iter().map(|estimate| estimate[index]).sum::<f64>() / estimates.len() as f64)
        .collect()
}

#[test]
fn the_scheme_gives_the_texts_formulas_and_can_be_undone() -> Result<()> {
    let ninth = discrete_lab::variant(9)?.model()?;
    as_printed(&ninth.coefficients, "1.94707090 -0.94777663 0.00853923");
    assert_eq!(ninth.order.delays, [5]);
    all_near(
        &ArxModel::by_differences(&model(&[3.0], &[4.0, 1.0]), 0.5)?.coefficients,
        &[0.875, 0.375],
        1e-15,
    );
    // With T = 1: (y₊ − 3y + 3y₋ − y₌) + 3(y₊ − 2y + y₋) + 3(y₊ − y) + y = u.
    all_near(
        &ArxModel::by_differences(&model(&[1.0], &[1.0, 3.0, 3.0, 1.0]), 1.0)?.coefficients,
        &[11.0, -6.0, 1.0, 1.0].map(|value| value / 7.0),
        1e-15,
    );
    let mut random = Random::new(1);
    for order in 1..=6 {
        let plant = delayed(&[2.0], Polynomial::from_roots(&random.roots(order, 1.0))?.coefficients(), 0.6);
        same_gain(
            gain_at(&ArxModel::by_differences(&plant, 0.2)?.undo_differences()?, 0.7),
            gain_at(&plant, 0.7),
            1e-7,
        );
    }
    refused(ArxModel::by_differences(&model(&[1.0, 1.0], &[1.0, 2.0, 3.0]), 0.1), "no zeros");
    Ok(())
}

#[test]
fn without_noise_every_variant_is_recovered_or_reported_singular() -> Result<()> {
    let (variants, mut singular) = (discrete_lab::variants()?, 0);
    assert_eq!(variants.len(), 25);
    for variant in variants {
        let (truth, experiment) = (variant.model()?, variant.step_experiment(length(&variant), 0.0, 0)?);
        for solver in SOLVERS {
            let fit =
                discrete_lab::Variant { solver, ..variant.clone() }.fit(&experiment, variant.lags.len())?;
            fit.model
                .coefficients
                .iter()
                .zip(&truth.coefficients)
                .for_each(|(&found, &expected)| near_relative(found, expected, 1e-5));
            // The way back divides by 1 − Σa, for which the normal equations leave too few digits.
            if solver == Solver::Qr {
                let frequency: f64 = 1.0 / variant.lags[0];
                same_gain(
                    gain_at(&fit.model.undo_differences()?, frequency),
                    gain_at(&truth.undo_differences()?, frequency),
                    1e-5,
                );
            }
        }
        for &order in &variant.orders {
            match variant.fit(&experiment, order) {
                outcome if order == 3 && variant.lags.len() < 3 => {
                    refused(outcome, "singular");
                    singular += 1;
                }
                // At order 2 the sums still hold the sample at which the step arrives, which settles the fit.
                outcome if order > variant.lags.len() => all_near(
                    &outcome?.model.coefficients,
                    &[truth.coefficients[0], 0.0, truth.coefficients[1]],
                    1e-8,
                ),
                outcome => assert!(outcome?.adequacy(0.01)?.is_adequate()),
            }
        }
    }
    assert_eq!(singular, 13);
    Ok(())
}

#[test]
fn with_noise_every_variant_runs_and_output_error_finds_its_gain() -> Result<()> {
    for variant in discrete_lab::variants()? {
        let experiment = variant.step_experiment(length(&variant), variant.noise, 1)?;
        let noise = experiment.output().minus(&experiment.simulate(&variant.model()?)?)?;
        assert!((0.9 * variant.noise..=variant.noise * (1.0 + 1e-12)).contains(&noise.largest_magnitude()));
        for &order in &variant.orders {
            let fit = variant.fit(&experiment, order)?;
            assert!(
                fit.adequacy(0.01)?.ratio > 1.0 && fit.one_step_rmse < 1.2 * variant.noise,
                "variant {}",
                variant.number
            );
        }
        let gain: f64 = experiment.fit_output_error(&variant.model()?.order)?.model.channel(0)?.static_gain();
        near(gain, variant.gain, 0.4 * variant.noise);
    }
    let variants = discrete_lab::variants()?;
    assert_eq!([13, 16, 21].map(|index| variants[index].noise / variants[index].gain), [0.5, 0.5, 0.05]);
    Ok(())
}

#[test]
fn least_squares_is_biased_and_its_remedies_are_not() -> Result<()> {
    let variant = discrete_lab::variant(9)?;
    let (truth, mut estimates) = (variant.model()?, [Vec::new(), Vec::new(), Vec::new()]);
    for seed in 0..500 {
        let experiment = variant.step_experiment(400, variant.noise, seed)?;
        estimates[0].push(variant.fit(&experiment, 2)?.model.coefficients);
        if seed < 60 {
            estimates[1].push(experiment.fit_instrumental(&truth.order)?.model.coefficients);
            estimates[2].push(experiment.fit_output_error(&truth.order)?.model.coefficients);
        }
    }
    // NumPy's mean of 500 other runs; each mean has a standard error of about 0.001.
    all_near(&mean(&estimates[0]), &[0.491, 0.489, 0.237], 0.005);
    for remedy in &estimates[1..] {
        mean(remedy)
            .iter()
            .zip(&truth.coefficients)
            .for_each(|(&found, &expected)| near_relative(found, expected, 0.02));
    }
    Ok(())
}

#[test]
fn fishers_critical_values_match_the_tables() -> Result<()> {
    as_printed(
        &[
            fisher_critical(0.01, 10, 10)?,
            fisher_critical(0.05, 5, 20)?,
            fisher_critical(0.01, 120, 120)?,
            fisher_critical(0.01, 1, 1)?,
        ],
        "4.849 2.711 1.533 4052",
    );
    let mut random = Random::new(1);
    let [input, unrelated] = [(); 2].map(|()| (0..300).map(|_| random.normal()).collect::<Vec<f64>>());
    assert!(
        !Experiment::new(1.0, &[&input], &unrelated)?
            .fit_arx(&ArxOrder::new(1, 1, &[0]), Solver::Qr)?
            .adequacy(0.01)?
            .is_adequate()
    );
    Ok(())
}

#[test]
fn binary_sequences_have_full_length_and_a_flat_autocorrelation() -> Result<()> {
    for bits in 2..=16 {
        let period: usize = (1 << bits) - 1;
        let signal: Vec<f64> = pseudo_random_binary(bits, 1, 2 * period)?;
        assert!(
            signal[..period] == signal[period..] && signal[..period].iter().sum::<f64>() == 1.0,
            "{bits} bits"
        );
        for lag in [1, period / 3, period - 1].into_iter().filter(|&lag| lag > 0) {
            assert_eq!(
                signal[..period].iter().zip(&signal[lag..]).map(|(a, b)| a * b).sum::<f64>(),
                -1.0,
                "{bits} bits"
            );
        }
    }
    assert!(pseudo_random_binary(5, 3, 90)?.chunks(3).all(|held| held[0] == held[2]));
    Ok(())
}

#[test]
fn the_search_finds_orders_and_delays_of_two_inputs() -> Result<()> {
    let (first, second, mut random) =
        (pseudo_random_binary(9, 1, 1500)?, pseudo_random_binary(8, 2, 1500)?, Random::new(2));
    let mut output: Vec<f64> = vec![0.0; 1500];
    for k in 10..1500 {
        output[k] = 1.2 * output[k - 1] - 0.5 * output[k - 2] + 0.8 * first[k - 4] - 0.6 * second[k - 8]
            + 0.1 * random.normal();
    }
    let experiment = Experiment::new(1.0, &[&first, &second], &output)?.starting_at(10);
    let order = experiment.search_orders(3, 10)?.best()?;
    assert_eq!(order, ArxOrder::new(2, 1, &[3, 7]));
    let fit = experiment.fit_arx(&order, Solver::Qr)?;
    for ((found, width), truth) in
        fit.model.coefficients.iter().zip(fit.uncertainties.as_ref().unwrap()).zip([1.2, -0.5, 0.8, -0.6])
    {
        assert!((found - truth).abs() < 2.0 * width && *width < 0.01);
    }
    assert!(fit.residual_check()?.passes());
    assert!(
        experiment.fit_arx(&ArxOrder::new(1, 1, &[3, 7]), Solver::Qr)?.residual_check()?.whiteness < 1e-6
    );
    let wrong_delay = experiment.fit_arx(&ArxOrder::new(2, 1, &[5, 7]), Solver::Qr)?.residual_check()?;
    assert!(wrong_delay.input_correlation > wrong_delay.input_limit);
    near(fit.model.channel(1)?.static_gain(), -2.0, 0.03);
    refused(experiment.fit_arx(&ArxOrder::new(2, 1, &[3]), Solver::Qr), "2 inputs");
    refused(
        Experiment::new(1.0, &[&first, &first], &output)?.fit_arx(&ArxOrder::new(2, 1, &[3, 3]), Solver::Qr),
        "singular",
    );
    Ok(())
}

#[test]
fn recursive_least_squares_ends_at_the_batch_fit_and_can_forget() -> Result<()> {
    let mut line = RecursiveLeastSquares::new(2, 1e6, 1.0)?;
    let estimates: Vec<Vec<f64>> = [1.0, 3.0, 4.0, 8.0, 9.0]
        .iter()
        .zip(0..)
        .map(|(&y, x)| line.update(&[1.0, f64::from(x)], y))
        .collect::<Result<_>>()?;
    all_near(&estimates[4], &[0.8, 2.1], 1e-6);
    let (input, mut output) = (pseudo_random_binary(7, 1, 600)?, vec![0.0; 600]);
    for k in 1..600 {
        output[k] = 0.7 * output[k - 1] + if k < 300 { 1.0 } else { 0.5 } * input[k - 1];
    }
    let (experiment, order) = (Experiment::new(1.0, &[&input], &output)?, ArxOrder::new(1, 1, &[0]));
    let last = |forgetting: f64| {
        experiment
            .fit_recursive(&order, forgetting)
            .unwrap()
            .iter()
            .map(|history| history.values[598])
            .collect::<Vec<f64>>()
    };
    all_near(&last(1.0), &experiment.fit_arx(&order, Solver::Qr)?.model.coefficients, 1e-8);
    all_near(&last(0.9), &[0.7, 0.5], 1e-8);
    // A long rest must not blow up a forgetting estimator.
    let mut resting = RecursiveLeastSquares::new(1, 1e6, 0.5)?;
    (0..5000).try_for_each(|_| resting.update(&[0.0], 0.0).map(drop))?;
    near(resting.update(&[1.0], 2.0)?[0], 2.0, 1e-5);
    Ok(())
}

#[test]
fn uneven_sampling_is_refused_with_its_line() -> Result<()> {
    refused(
        Experiment::from_columns(
            &Record::parse("t,u,y\n0,0,0\n1,1,0\n2,1,1\n4,1,2\n5,1,2\n6,1,3\n")?,
            "t",
            &["u"],
            "y",
        ),
        "line 5",
    );
    Ok(())
}
