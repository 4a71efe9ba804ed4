//! Kalman filters, least squares and fault finding. Values without a closed form were computed with
//! NumPy and SciPy.

use crate::support::*;
use muffle::Result;
use muffle::identify::RecursiveLeastSquares;
use muffle::prelude::*;
use textbook::{BILLET, carbon_dioxide, redlich_kwong};

const LINE: [[f64; 5]; 2] = [[0.0, 1.0, 2.0, 3.0, 4.0], [1.0, 3.0, 4.0, 8.0, 9.0]];

fn line(parameters: &[f64], x: &[f64]) -> f64 {
    parameters[0] + parameters[1] * x[0]
}

fn celsius(kelvin: &[f64]) -> Vec<f64> {
    kelvin.iter().map(|value| value - ZERO_CELSIUS).collect()
}

fn observer(network: HeatNetwork) -> HeatObserver {
    HeatObserver { network, start_variance: 100.0, model_variance: 1.0, sensor_variance: 25.0 }
}

fn walk(time: Time) -> Result<StateSpace> {
    let entry = |value: f64| Matrix::from_rows(&[&[value]]);
    StateSpace::new(entry(1.0)?, entry(1.0)?, entry(1.0)?, entry(0.0)?, time)
}

#[test]
fn the_books_correction_is_recomputed() -> Result<()> {
    let gain = Matrix::from_rows(&[&[0.65], &[2.36], &[0.92], &[0.25], &[0.08]])?;
    let corrected = kalman_correction(&[1031.0, 1028.0, 1073.0, 1122.0, 1141.0], &gain, &[-6.0])?;
    as_printed(&corrected, "1027.10 1013.84 1067.48 1120.50 1140.52");
    // An innovation that rounds to the book's -6 accounts for its second node.
    as_printed(
        &kalman_correction(&[1031.0, 1028.0, 1073.0, 1122.0, 1141.0], &gain, &[-5.6])?[1..2],
        "1014.8",
    );
    // The grid Fourier number that fits the book's inner nodes best; this billet's is 1 in 105.625 s.
    let start = [1000.0, 1025.0, 1075.0, 1130.0, 1150.0];
    let rates: Vec<f64> = BILLET.network(5, 300.0)?.starting_at(&start)?.rates()?;
    as_printed(
        &[1, 2, 3, 4].map(|node| start[node] + 0.1125 * 105.625 * rates[node]),
        "1026.4 1072.6 1121.8 1141.0",
    );
    Ok(())
}

#[test]
fn the_extended_filter_takes_the_recomputed_step_on_the_cylinder() -> Result<()> {
    let start = [1000.0, 1025.0, 1075.0, 1130.0, 1150.0].map(|value| value + ZERO_CELSIUS);
    let cylinder = BILLET.in_furnace(5, 300.0, 0.8, 1161.0 + ZERO_CELSIUS)?.starting_at(&start)?;
    let rates = |state: &[f64]| cylinder.starting_at(state).unwrap().rates().unwrap();
    let predicted = KalmanFilter::new(&start, &[100.0; 5])?.predict_extended(rates, 10.0, &[1.0; 5])?;
    as_printed(&celsius(&predicted.estimate), "1016.657 1026.183 1072.988 1123.136 1142.426");
    let reading = Response { times: vec![10.0], values: vec![1025.0 + ZERO_CELSIUS] };
    let filter = &observer(cylinder).run(&[("surface", &reading)])?.filters[0];
    as_printed(&filter.gain.rows().concat(), "0.71238 0.26143 0.02406 0.00000 0.00000");
    as_printed(&celsius(&filter.estimate), "1022.600 1028.364 1073.189 1123.136 1142.426");
    Ok(())
}

#[test]
fn the_filter_finds_the_hidden_core_of_a_finer_model() -> Result<()> {
    let truth = BILLET.in_furnace(21, 700.0, 0.8, 1434.0)?.run(&linspace(0.0, 1500.0, 301))?;
    let readings = truth.temperature("surface")?.with_noise(5.0, 1)?;
    let guess = BILLET.in_furnace(5, 400.0, 0.8, 1434.0)?;
    let estimates =
        HeatObserver { start_variance: 9e4, ..observer(guess.clone()) }.run(&[("surface", &readings)])?;
    let late_error = |core: Response| {
        Result::Ok(core.minus(&truth.temperature("core")?)?.between(600.0, 1500.0)?.largest_magnitude())
    };
    assert!(late_error(estimates.temperature("core")?)? < 3.0 * estimates.deviation("core")?.at(1500.0)?);
    assert!(late_error(guess.run(&truth.times)?.temperature("core")?)? > 100.0);
    refused(
        observer(BILLET.in_furnace(41, 400.0, 0.8, 1434.0)?).run(&[("surface", &readings)]),
        "Euler step",
    );
    refused(observer(guess).run(&[("skin", &readings)]), "no store named");
    Ok(())
}

#[test]
fn the_filter_of_a_random_walk_settles_and_knows_its_own_error() -> Result<()> {
    let (model, mut random) = (walk(Time::Discrete { sample_time: 1.0 })?, Random::new(5));
    let (mut filter, mut state, mut squares) = (KalmanFilter::new(&[0.0], &[1.0])?, 0.0, 0.0);
    for _ in 0..20_000 {
        state += 0.5 + random.normal();
        filter = filter.predict(&model, &[0.5], &[1.0])?.correct(
            &model,
            &[0.5],
            &[state + 5.0 * random.normal()],
            &[25.0],
        )?;
        squares += (filter.estimate[0] - state).powi(2) / 20_000.0;
    }
    as_printed(
        &[filter.predict(&model, &[0.0], &[1.0])?.covariance[(0, 0)], filter.gain[(0, 0)]],
        "5.524938 0.180998",
    );
    // Four standard errors, for errors that are correlated over five samples.
    near_relative(squares, 4.524938, 0.09);
    refused(filter.predict(&walk(Time::Continuous)?, &[0.0], &[1.0]), "discretise");
    refused(filter.correct(&model, &[0.0], &[f64::NAN], &[1.0]), "measurements");
    refused(filter.predict(&model, &[0.0], &[-1.0]), "variance");
    refused(KalmanFilter::new(&[0.0], &[0.0])?.correct(&model, &[0.0], &[1.0], &[0.0]), "exact");
    Ok(())
}

#[test]
fn every_least_squares_method_finds_the_line() -> Result<()> {
    let data = Observations::new(&[&LINE[0]], &LINE[1])?;
    for fit in [data.fit_linear()?, data.fit(line, &[0.0, 0.0])?] {
        as_printed(
            &[fit.parameters[0], fit.parameters[1], fit.squares, fit.deviation],
            "0.800000 2.100000 1.900000 0.795822",
        );
        // Student's 3.182446 times σ/√Σ(x − x̄)².
        near(fit.uncertainties[1], 3.182446 * 0.795822 / 10.0_f64.sqrt(), 1e-5);
    }
    let path =
        |method: Descent, steps: usize| data.descend(line, &[0.0, 0.0], method, steps).unwrap().concat();
    all_near(&path(Descent::GaussNewton(1.0), 1)[2..], &[0.8, 2.1], 1e-8);
    all_near(&path(Descent::Newton, 1)[2..], &[0.8, 2.1], 1e-5);
    all_near(&path(Descent::GaussNewton(2.0), 3)[2..], &[1.6, 4.2, 0.0, 0.0, 1.6, 4.2], 1e-8);
    all_near(&path(Descent::Gradient(0.01), 1)[2..], &[0.5, 1.42], 1e-8);
    let shrinks = |factor: f64| {
        let slopes: Vec<f64> = path(Descent::Gradient(factor), 400);
        (slopes[801] - 2.1).abs() < (slopes[401] - 2.1).abs()
    };
    assert!(shrinks(0.029843) && !shrinks(0.029845));
    let mut recursive = RecursiveLeastSquares::new(2, 1e6, 1.0)?;
    let estimates: Vec<Vec<f64>> =
        (0..5).map(|row| recursive.update(&[1.0, LINE[0][row]], LINE[1][row])).collect::<Result<_>>()?;
    all_near(&estimates[4], &[0.8, 2.1], 1e-6);
    refused(data.descend(line, &[0.0, 0.0], Descent::Gradient(1.0), 400), "diverges");
    refused(data.fit(|parameters, x| (parameters[0] + parameters[1]) * x[0], &[1.0, 1.0]), "apart");
    refused(data.fit(line, &[0.0; 5]), "more measurements");
    Ok(())
}

#[test]
fn adaptive_least_squares_follows_a_jump_of_the_parameters() -> Result<()> {
    let mut random = Random::new(9);
    let x: Vec<f64> = (0..60).map(|_| random.between(0.5, 2.0)).collect();
    let power = |parameters: &[f64], x: &[f64]| parameters[0] * x[0].powf(parameters[1]);
    let y: Vec<f64> =
        x.iter().enumerate().map(|(row, &x)| power(&[if row < 30 { 3.0 } else { 2.5 }, 1.5], &[x])).collect();
    for method in [Descent::GaussNewton(1.0), Descent::Newton] {
        let tracks = Observations::new(&[&x], &y)?.track(power, &[2.8, 1.4], method, 2, 10)?;
        all_near(&[tracks[0].at(30.0)?, tracks[0].at(60.0)?, tracks[1].at(60.0)?], &[3.0, 2.5, 1.5], 1e-8);
    }
    Ok(())
}

#[test]
fn the_gas_table_fits_only_with_other_temperatures() -> Result<()> {
    let (printed, inferred) = ([6.377e7, 29.7], carbon_dioxide([273.0, 323.0, 373.0, 373.0])?);
    as_printed(
        &[
            carbon_dioxide([273.0; 4])?.squares(redlich_kwong, &printed)?,
            inferred.squares(redlich_kwong, &printed)?,
        ],
        "1005.8 0.03315",
    );
    let fit = inferred.fit(redlich_kwong, &printed)?;
    as_printed(&[fit.parameters[0], fit.parameters[1], fit.squares], "6.5264e7 31.979 0.001486");
    // The fit needs no scaling, although its Jacobian has this condition number.
    let slopes = [[1e3, 0.0], [0.0, 1e-4]].map(|[da, db]: [f64; 2]| {
        [[500.0, 273.0], [500.0, 323.0], [600.0, 373.0], [400.0, 373.0]].map(|row| {
            let moved = |sign: f64| {
                redlich_kwong(&[fit.parameters[0] + sign * da, fit.parameters[1] + sign * db], &row)
            };
            (moved(1.0) - moved(-1.0)) / (2.0 * (da + db))
        })
    });
    let dot = |i: usize, j: usize| slopes[i].iter().zip(slopes[j]).map(|(x, y)| x * y).sum::<f64>();
    as_printed(&[(dot(0, 0) + dot(1, 1)) / (dot(0, 0) * dot(1, 1) - dot(0, 1).powi(2)).sqrt()], "4.4e6");
    let temperatures =
        [(33.0, 500.0), (43.0, 500.0), (45.0, 600.0), (63.6, 400.0)].map(|(pressure, volume)| {
            let row = Observations::new(&[&[volume; 2]], &[pressure; 2]).unwrap();
            row.fit(|unknown, at| redlich_kwong(&printed, &[at[0], unknown[0]]), &[300.0]).unwrap().parameters
                [0]
        });
    as_printed(&temperatures, "272.7 323.2 373.4 373.6");
    refused(inferred.fit(redlich_kwong, &[1.0]), "undefined");
    Ok(())
}

#[test]
fn the_heat_balance_names_the_weak_heater() -> Result<()> {
    let halves =
        HeatNetwork::new().store("front", 1.0, 300.0).store("rear", 1.0, 300.0).boundary("room", 300.0);
    let linked = halves.link("front", "rear", 1.0).link("front", "room", 2.0).link("rear", "room", 2.0);
    let healthy = linked.heater("front", 1000.0).heater("rear", 1000.0);
    all_near(&healthy.steady_state()?.temperatures[..2], &[800.0, 800.0], 1e-9);
    let measured: Vec<f64> = healthy.heater("front", 900.0).steady_state()?.temperatures[..2].to_vec();
    all_near(&measured, &[762.5, 787.5], 1e-9);
    let diagnosis = healthy.diagnose(&measured, 2.0)?;
    all_near(&diagnosis.residuals, &[-100.0, 0.0], 1e-8);
    near(diagnosis.deviations[0], 40.0_f64.sqrt(), 1e-8);
    assert_eq!(diagnosis.suspects(), ["front"]);
    assert!(healthy.diagnose(&[801.0, 799.0], 2.0)?.suspects().is_empty());
    refused(healthy.diagnose(&[800.0], 2.0), "same length");
    Ok(())
}
