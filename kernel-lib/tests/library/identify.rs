//! Fits to records made from known models.

use crate::support::*;
use muffle::Result;
use muffle::identify::Warning;
use muffle::prelude::*;

fn record(plant: &TransferFunction, times: &[f64], step: f64, noise: f64, seed: u64) -> Result<StepTest> {
    let mut random = Random::new(seed);
    let mut outputs: Vec<f64> = plant.step(times)?.scaled(step).shifted(20.0).values;
    outputs[1..].iter_mut().for_each(|output| *output += noise * random.normal());
    StepTest::new(times, &outputs, step)
}

#[test]
fn areas_recover_a_model_from_uneven_samples() -> Result<()> {
    let times: Vec<f64> = linspace(0.0, 1.0, 801).iter().map(|share| 200.0 * share * share).collect();
    let test = record(&model(&[6.0, 3.0], &[20.0, 9.0, 1.0]), &times, -2.0, 0.0, 0)?;
    // (20s² + 9s + 1)/(2s + 1) = 1 + 7s + 6s² − 12s³ + …
    all_near(&test.areas(3)?, &[7.0, 6.0, -12.0], 1e-4);
    let fit = test.fit_area(1, 2)?;
    all_near(
        &[vec![fit.gain], fit.numerator, fit.denominator].concat(),
        &[3.0, 2.0, 1.0, 20.0, 9.0, 1.0],
        1e-3,
    );
    assert_eq!(fit.warnings, []);
    Ok(())
}

#[test]
fn least_squares_recovers_delayed_models_at_any_scale() -> Result<()> {
    let mut random = Random::new(1);
    for _ in 0..12 {
        let lag: f64 = 10.0_f64.powf(random.between(-3.0, 4.0));
        let (gain, delay, damping) =
            (random.between(-5.0, -0.5), random.between(0.05, 3.0) * lag, random.between(0.15, 1.5));
        let times = linspace(0.0, delay + 8.0 * lag, 150);
        let first = record(&TransferFunction::first_order(gain, lag, delay)?, &times, 4.0, 0.0, 0)?
            .fit_first_order()?;
        all_near(
            &[first.gain / gain, first.time_constant().unwrap() / lag, first.delay / delay],
            &[1.0; 3],
            1e-6,
        );
        let second =
            record(&delayed(&[gain], &[lag * lag, 2.0 * damping * lag, 1.0], delay), &times, 4.0, 0.0, 0)?
                .fit_second_order()?;
        all_near(
            &[second.gain / gain, second.denominator[0] / lag / lag, second.delay / delay],
            &[1.0; 3],
            1e-5,
        );
    }
    Ok(())
}

#[test]
fn confidence_intervals_cover_the_truth_nineteen_times_in_twenty() -> Result<()> {
    let (plant, times) = (TransferFunction::first_order(2.0, 10.0, 3.3)?, linspace(0.0, 60.0, 41));
    let mut covered: [u32; 3] = [0; 3];
    for seed in 0..200 {
        let fit = record(&plant, &times, 1.0, 0.02, seed)?.fit_first_order()?;
        for ((count, parameter), truth) in covered.iter_mut().zip(&fit.parameters).zip([2.0, 10.0, 3.3]) {
            *count += u32::from((parameter.value - truth).abs() <= parameter.uncertainty.unwrap());
        }
    }
    // Three standard deviations of the binomial count around 190.
    assert!(covered.iter().all(|count| (181..=199).contains(count)), "{covered:?}");
    Ok(())
}

#[test]
fn noise_knees_and_ringing_raise_no_false_alarm() -> Result<()> {
    let plants = [
        delayed(&[1.0], &[1.0, 1.0], 4.1),
        model(&[1.0], &[1.0, 0.8, 1.0]),
        model(&[-2.0, 1.0], &[2.0, 3.0, 1.0]),
    ];
    for (plant, seed) in plants.iter().cycle().zip(0..60) {
        let test = record(
            plant,
            &linspace(0.0, 25.0, 40 + 20 * seed as usize),
            1.0,
            0.01 * (seed % 4) as f64,
            seed,
        )?;
        assert_eq!(test.warnings(), [], "{plant}, seed {seed}");
    }
    Ok(())
}

#[test]
fn spikes_are_found_in_the_middle_and_at_the_end() -> Result<()> {
    let clean = record(&model(&[10.0], &[5.0, 1.0]), &linspace(0.0, 50.0, 51), 1.0, 0.02, 1)?.rise();
    for index in [4, 25, 49, 50] {
        let mut values: Vec<f64> = clean.values.clone();
        values[index] -= 3.0;
        let test = StepTest::new(&clean.times, &values, 1.0)?;
        assert!(
            matches!(test.warnings()[..], [Warning::Outlier { time, .. }] if time == clean.times[index]),
            "{index}: {:?}",
            test.warnings()
        );
        assert_eq!(test.without_sample(clean.times[index])?.warnings(), []);
    }
    Ok(())
}

#[test]
fn hopeless_requests_are_refused_or_flagged() -> Result<()> {
    let test = record(&model(&[1.0], &[5.0, 1.0]), &linspace(0.0, 50.0, 51), 1.0, 0.0, 0)?;
    assert!(test.fit_least_squares(2, 3)?.warnings.contains(&Warning::Indeterminate));
    refused(test.fit_area(3, 2), "no more zeros than poles");
    refused(test.until(5.0)?.fit_least_squares(2, 3), "too few");
    refused(StepTest::new(&linspace(0.0, 1.0, 9), &[3.0; 9], 1.0), "never changes");
    refused(StepTest::new(&[0.0, 1.0], &[0.0, 1.0], 1.0), "at least 5");
    Ok(())
}

#[test]
fn the_first_step_is_found_in_a_longer_log() -> Result<()> {
    let times = linspace(1000.0, 1199.0, 200);
    let inputs: Vec<f64> = (0..200)
        .map(|row| {
            if row < 30 {
                60.0
            } else if row < 150 {
                45.0
            } else {
                80.0
            }
        })
        .collect();
    let changes: Vec<f64> = inputs.iter().map(|input| input - 60.0).collect();
    let outputs =
        delayed(&[3.0], &[12.0, 1.0], 2.5).response(&times, &changes, Hold::Constant)?.shifted(300.0).values;
    let log = Record::from_columns(&[
        ("Row", &linspace(1.0, 200.0, 200)),
        ("Oven", &outputs),
        ("Time (s)", &times),
        ("Power", &inputs),
    ])?;
    let test = StepTest::from_record(&log, &Selection::default())?;
    assert!(test.notes()[0].contains("input \"Power\""), "{:?}", test.notes());
    assert_eq!((test.step(), test.baseline(), test.duration()), (-15.0, 300.0, 119.0));
    let fit = test.fit_first_order()?;
    all_near(&[fit.gain, fit.time_constant().unwrap(), fit.delay], &[3.0, 12.0, 2.5], 1e-6);
    Ok(())
}
