//! Model reduction, with §4.5 and §4.6 of Lazoriv (2024). Unprinted values are SLICOT's.

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;

const BOUNDED: [Reduction; 4] =
    [Reduction::Truncation, Reduction::StaticGain, Reduction::Hankel, Reduction::DominantModes];

fn decoupler_channels() -> Result<[TransferFunction; 3]> {
    let ideal = furnace::published_model()?.decoupler(Decoupling::Ideal)?;
    Ok([(0, 0), (0, 1), (1, 0)].map(|(output, input)| ideal.channel(output, input).unwrap()))
}

#[test]
fn the_decouplers_hankel_values_are_the_same_at_order_10_and_16() -> Result<()> {
    let expected = [
        "2.480003 0.381697 0.0379095 0.0079442",
        "1.035834 0.153971 0.0120583 0.0023460",
        "5.137391 1.167104 0.0896083 0.0201014",
    ];
    for (channel, expected) in decoupler_channels()?.iter().zip(expected) {
        as_printed(&channel.hankel_values()?.values[..4], expected);
    }
    let expanded = furnace::published_model()?.expanded_decoupler()?.channel(0, 0)?.hankel_values()?.values;
    as_printed(&expanded[..4], expected[0]);
    assert!(expanded[10] < 1e-11, "{expanded:?}");
    Ok(())
}

#[test]
fn tables_4_6_to_4_9_follow_from_balanced_truncation() -> Result<()> {
    let printed = [
        [2.452, 0.06121, 0.0007002, 3.592e-6, 1.0, 0.01809, 0.0001535, 5.341e-7],
        [-0.3657, -0.01278, -0.0001804, -1.069e-6, 1.0, 0.01861, 0.0001519, 4.965e-7],
        [-9.741, -0.1995, -0.002326, -1.128e-5, 1.0, 0.01839, 0.00017, 6.315e-7],
    ];
    for ((channel, printed), errors) in
        decoupler_channels()?.iter().zip(printed).zip(["0.240 0.01565", "0.197 0.02189", "0.219 0.00515"])
    {
        let reduced = channel.reduce(3, Reduction::Truncation)?.model;
        let parts = reduced.coefficients()?;
        [parts.numerator, parts.denominator]
            .concat()
            .iter()
            .zip(printed)
            .for_each(|(&ours, printed)| near_relative(ours, printed, 1e-3));
        let error = channel.step_error(&reduced, &linspace(0.0, 1500.0, 10_001))?;
        as_printed(&[error.relative_percent, error.shortfall_percent], errors);
    }
    let first = decoupler_channels()?[0].reduce(3, Reduction::Truncation)?.model.coefficients()?;
    as_printed(
        &[first.numerator, first.denominator].concat(),
        "2.452469 6.119721e-2 7.000458e-4 3.590628e-6 1 1.808814e-2 1.534657e-4 5.339304e-7",
    );
    Ok(())
}

#[test]
fn the_unrounded_model_gives_tables_4_6_and_4_9_as_printed() -> Result<()> {
    let ideal = furnace::model()?.decoupler(Decoupling::Ideal)?;
    for ((output, input), printed) in [((0, 0), 1.5611e-2), ((0, 1), 2.1846e-2), ((1, 0), 5.1275e-3)] {
        let channel = ideal.channel(output, input)?;
        near_relative(
            channel
                .step_error(&channel.reduce(3, Reduction::Truncation)?.model, &linspace(0.0, 1500.0, 10_001))?
                .shortfall_percent,
            printed,
            1e-3,
        );
    }
    let parts = ideal.channel(0, 0)?.reduce(3, Reduction::Truncation)?.model.coefficients()?;
    as_printed(
        &[parts.numerator, parts.denominator].concat(),
        "2.452 0.06121 0.0007002 3.592e-06 1.000 0.01809 0.0001535 5.341e-07",
    );
    Ok(())
}

#[test]
fn the_dominant_modes_are_those_of_formula_4_82() -> Result<()> {
    let (full, times) = (&decoupler_channels()?[0], linspace(0.0, 3000.0, 3001));
    let kept = full.reduce(5, Reduction::DominantModes)?.model;
    as_printed(
        &kept.poles()?.iter().map(|pole| pole.re).collect::<Vec<f64>>(),
        "-0.0044572 -0.0044572 -0.0052650 -0.0052650 -0.0068150",
    );
    let error = |stiffness: f64, damping: f64| -> Result<f64> {
        let pairs = &model(&[0.001046, 6.47e-5], &[1.0, 0.008915, stiffness])
            + &model(&[0.007084, 9.954e-5], &[1.0, damping, 4.611e-5]);
        Ok(full
            .step_error(
                &(pairs + &model(&[0.008465], &[1.0, 0.006819]) + &model(&[2.4525], &[1.0]))?,
                &times,
            )?
            .relative_percent)
    };
    // Formula (4.81) prints one more digit of one coefficient than (4.82) does.
    as_printed(&[error(7.873e-5, 0.01053)?, error(7.87e-5, 0.01053)?], "0.542 0.540");
    assert!(error(7.87e-5, 0.1053)? > 10.0);
    Ok(())
}

#[test]
fn an_integrator_is_kept_exactly() -> Result<()> {
    let full = model(&[6.0, 53.0, 20.0], &[1.0, 11.0, 10.0, 0.0]);
    let values = full.hankel_values()?;
    assert_eq!(values.lasting_modes, 1);
    as_printed(&values.values, "1.516901873 0.033098127");
    let reduced = full.reduce(2, Reduction::Truncation)?;
    let terms: Vec<f64> = reduced
        .model
        .partial_fractions()?
        .fractions
        .iter()
        .flat_map(|term| [term.residue.re, term.pole.re])
        .collect();
    as_printed(&terms, "2.000000000 0.000000000000000 3.344823769 -1.102518175");
    near_relative(reduced.error_bound.unwrap(), 0.066196255, 1e-6);
    near_relative(
        full.frequency_error(&reduced.model, &logspace(1e-4, 1e3, 100))?.largest,
        0.066196255,
        1e-6,
    );
    refused(full.reduce(0, Reduction::Truncation), "must all be kept");
    Ok(())
}

#[test]
fn unstable_modes_repeated_integrators_and_dead_time_survive() -> Result<()> {
    let lasting = (&model(&[1.0, 1.0], &[1.0, 0.0, 0.0]) + &model(&[3.0], &[1.0, -2.0]))?;
    let full = (&lasting + &model(&[4.0, 31.0], &[1.0, 11.0, 10.0]))?.with_delay(0.7)?;
    let reduced = full.reduce(4, Reduction::Truncation)?.model;
    let expected = (&lasting + &model(&[3.344823769], &[1.0, 1.102518175]))?.with_delay(0.7)?;
    for frequency in [0.01, 1.0, 100.0] {
        same_gain(gain_at(&reduced, frequency), gain_at(&expected, frequency), 1e-7);
    }
    Ok(())
}

#[test]
fn the_error_stays_between_its_bounds() -> Result<()> {
    let mut random = Random::new(1);
    for round in 0..40 {
        let (outputs, inputs, size) =
            (1 + round % 2, 1 + round % 3, 10.0_f64.powf(random.between(-3.0, 3.0)));
        let order: usize = if outputs * inputs == 1 { 7 } else { 2 };
        let mut full = TransferMatrix::new(
            (0..outputs).map(|_| (0..inputs).map(|_| random.model(order, size)).collect()).collect(),
        )?
        .state_space()?;
        if round % 5 == 0 {
            full = full.discretise(0.1 / size, Discretisation::ZeroOrderHold)?;
        }
        let (kept, values) = (random.count(1, full.order() - 1), full.hankel_values()?.values);
        for method in BOUNDED {
            let reduced = full.reduce(kept, method)?;
            let difference = (&full - &reduced.model)?;
            let (error, slack) = (difference.peak_gain()?, 1e-9 * values[0]);
            assert!(reduced.model.order() <= kept && reduced.model.is_stable()?);
            assert!(
                values[kept] - slack <= error && error <= reduced.error_bound.unwrap() + slack,
                "{method:?}, round {round}: {error} against {values:?}"
            );
            if method == Reduction::StaticGain {
                all_near(
                    &reduced.model.static_gain()?.rows().concat(),
                    &full.static_gain()?.rows().concat(),
                    1e-8 * values[0],
                );
            } else if method == Reduction::Hankel {
                near(difference.hankel_values()?.values[0], values[kept], 1e-7 * values[0]);
            }
        }
    }
    Ok(())
}

#[test]
fn equal_hankel_values_are_never_split() -> Result<()> {
    let all_pass = model(&[1.0, -3.0, 2.0], &[1.0, 3.0, 2.0]);
    all_near(&all_pass.hankel_values()?.values, &[1.0, 1.0], 1e-12);
    for method in [Reduction::Truncation, Reduction::StaticGain, Reduction::Hankel] {
        assert_eq!(all_pass.reduce(1, method)?.model.order(), 0);
    }
    Ok(())
}

#[test]
fn areas_give_the_pade_model() -> Result<()> {
    let full = delayed(&[4.0, 2.0], &[6.0, 20.0, 9.0, 1.0], 1.0);
    all_near(&full.areas(3)?, &[7.0, 6.0, -6.0], 1e-12);
    let reduced = full.reduce(2, Reduction::Areas { zeros: 0 })?;
    same_gain(gain_at(&reduced.model, 0.3), gain_at(&delayed(&[2.0], &[6.0, 7.0, 1.0], 1.0), 0.3), 1e-9);
    assert_eq!(reduced.error_bound, None);
    refused(furnace::model()?.channel(0, 0)?.reduce(2, Reduction::Areas { zeros: 0 }), "unstable");
    Ok(())
}
