//! Interaction measures and decouplers, with §4.1, §4.4 and §4.7 of Lazoriv (2024).

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;

fn lag(gain: f64, time_constant: f64, delay: f64) -> TransferFunction {
    TransferFunction::first_order(gain, time_constant, delay).unwrap()
}

fn pair(channels: [TransferFunction; 4]) -> TransferMatrix {
    TransferMatrix::new(channels.chunks(2).map(<[TransferFunction]>::to_vec).collect()).unwrap()
}

/// One entry of plant times decoupler, from their separate frequency responses.
fn product(
    plant: &TransferMatrix,
    decoupler: &TransferMatrix,
    (row, column): (usize, usize),
    frequency: f64,
) -> Complex {
    let path = |middle: usize| {
        gain_at(&plant.channel(row, middle).unwrap(), frequency)
            * gain_at(&decoupler.channel(middle, column).unwrap(), frequency)
    };
    (1..plant.input_count()).fold(path(0), |sum, middle| sum + path(middle))
}

#[test]
fn the_furnace_interacts_as_recomputed() -> Result<()> {
    let plant = furnace::model_per_percent()?;
    as_printed(&plant.relative_gains()?.rows().concat(), "6.7104 -5.7104 -5.7104 6.7104");
    as_printed(&plant.coupling(&[0.0])?.values, "0.85098");
    let rounded = pair([11.71, 11.48, 3.75, 4.322].map(|gain| model(&[gain], &[1.0])));
    as_printed(&[rounded.relative_gains()?[(0, 0)]], "6.694");
    Ok(())
}

#[test]
fn the_condition_number_of_a_symmetric_plant_is_its_eigenvalue_ratio() -> Result<()> {
    let plant = pair([lag(2.0, 1.0, 0.0), lag(1.0, 1.0, 0.0), lag(1.0, 1.0, 0.0), lag(2.0, 1.0, 0.0)]);
    all_near(&plant.condition_numbers(&[0.0, 1.0, 50.0])?.values, &[3.0; 3], 1e-12);
    Ok(())
}

#[test]
fn tables_4_1_to_4_3_reproduce() -> Result<()> {
    let expanded = furnace::model()?.expanded_decoupler()?;
    let printed = [
        ((0, 0), "3.752e36 4.807e35 3.016e34 8.095e4", "1.53e36 1.856e35 1.101e34 1.206e4"),
        ((0, 1), "-1.597e36 -2.057e35 -1.291e34 -25932", "4.367e36 4.912e35 2.711e34 1.206e4"),
        ((1, 0), "-8.053e36 -1.039e36 -6.58e34 -2.15e5", "8.267e35 1.05e35 6.511e33 1.206e4"),
    ];
    for ((output, input), numerator, denominator) in printed {
        let parts = expanded.channel(output, input)?.coefficients()?;
        as_printed(&[0, 1, 2, 16].map(|index| parts.numerator[index]), numerator);
        as_printed(&[0, 1, 2, 16].map(|index| parts.denominator[index]), denominator);
    }
    let four_digits: Vec<f64> = expanded
        .channel(0, 0)?
        .coefficients()?
        .denominator
        .iter()
        .map(|value| format!("{value:.3e}").parse().unwrap())
        .collect();
    as_printed(&[Polynomial::new(&four_digits)?.roots()?[0].re], "-0.0025");
    Ok(())
}

#[test]
fn the_minimal_decoupler_has_order_ten() -> Result<()> {
    let plant = furnace::published_model()?;
    let ideal = plant.decoupler(Decoupling::Ideal)?;
    let channels = [(0, 0), (0, 1), (1, 0)].map(|(output, input)| ideal.channel(output, input).unwrap());
    assert_eq!(channels.each_ref().map(TransferFunction::order), [10; 3]);
    as_printed(&channels.each_ref().map(TransferFunction::static_gain), "6.710379 -2.149614 -17.825900");
    as_printed(
        &channels.each_ref().map(|channel| channel.step(&[0.0]).unwrap().values[0]),
        "2.452469 -0.365686 -9.740975",
    );
    let poles = channels[0].poles()?;
    let upper: Vec<f64> =
        poles.iter().filter(|pole| pole.im >= 0.0).flat_map(|pole| [pole.re, pole.im]).collect();
    as_printed(
        &upper,
        "-0.0044572 0.0076723 -0.0052650 0.0042908 -0.0063158 0.0094123 -0.0068150 0.0000000 -0.0088062 0.0078985 -0.0112278 0.0000000",
    );
    all_near(
        &[poles.stability_degree(), poles.oscillation_degree()],
        &[0.0044572, 0.0076723 / 0.0044572],
        1e-4,
    );
    let expanded = plant.expanded_decoupler()?.channel(0, 0)?;
    assert!(
        expanded.order() == 16
            && expanded.frequency_error(&channels[0], &logspace(1e-4, 1.0, 50))?.largest < 1e-9
    );
    Ok(())
}

#[test]
fn plant_times_decoupler_is_diagonal() -> Result<()> {
    let mut random = Random::new(1);
    for round in 0..36 {
        let (size, delayed, sampled) = (2 + round % 3, round % 2 == 1, round % 4 > 1);
        let mut channel = |own: bool| match own {
            true => lag(random.between(1.0, 2.0), random.between(1.0, 2.0), if delayed { 0.5 } else { 0.0 }),
            false => lag(
                random.between(-0.25, 0.25),
                random.between(2.0, 6.0),
                if delayed { 0.25 * random.count(2, 6) as f64 } else { 0.0 },
            ),
        };
        let mut plant = TransferMatrix::new(
            (0..size).map(|row| (0..size).map(|column| channel(row == column)).collect()).collect(),
        )?;
        if sampled {
            plant = plant.discretise(0.25, Discretisation::ZeroOrderHold)?;
        }
        for (kind, frequency) in [Decoupling::Ideal, Decoupling::Simplified]
            .into_iter()
            .flat_map(|kind| [(kind, 0.03), (kind, 2.0)])
            .chain([(Decoupling::Static, 0.0)])
        {
            let decoupler = plant.decoupler(kind)?;
            for (row, column) in (0..size).flat_map(|row| (0..size).map(move |column| (row, column))) {
                let (entry, own) = (
                    product(&plant, &decoupler, (row, column), frequency),
                    gain_at(&plant.channel(row, row)?, frequency),
                );
                match (row == column, kind) {
                    (false, _) => near(entry.magnitude(), 0.0, 1e-8),
                    (true, Decoupling::Simplified) => {
                        assert_eq!(decoupler.channel(row, row)?.magnitude(frequency)?, 1.0)
                    }
                    (true, _) => same_gain(entry, own, 1e-8),
                }
            }
        }
    }
    Ok(())
}

#[test]
fn the_inverted_decoupler_isolates_the_loops_even_at_a_limit() -> Result<()> {
    // The distillation column of Wood and Berry (1973).
    let column =
        pair([lag(12.8, 16.7, 1.0), lag(-18.9, 21.0, 3.0), lag(6.6, 10.9, 7.0), lag(-19.4, 14.4, 3.0)]);
    let sampled = column.discretise(0.5, Discretisation::ZeroOrderHold)?;
    let step = Simulation::new(&sampled, 0.5)
        .inverted_decoupler(&sampled.inverted_decoupler()?)
        .set_point_of(0, &Programme::start(1.0));
    let run = step.run(200.0)?;
    all_near(&run.outputs[0], &column.channel(0, 0)?.step(&run.times)?.values, 1e-10);
    near(run.output(1)?.largest_magnitude(), 0.0, 1e-10);
    let limited = step.limits_of(0, 0.0, 1.2).run(200.0)?;
    assert!(limited.input(0)?.highest() == 1.2 && limited.output(1)?.largest_magnitude() < 1e-10);
    near(
        column.decoupler(Decoupling::Ideal)?.static_gain()?[(0, 0)],
        1.0 / (1.0 - 18.9 * 6.6 / (12.8 * 19.4)),
        1e-12,
    );
    Ok(())
}

#[test]
fn impossible_decouplers_are_refused_with_the_reason() -> Result<()> {
    let (own, weak) = (lag(1.0, 1.0, 0.0), lag(0.2, 1.0, 0.0));
    let late = pair([lag(1.0, 1.0, 2.0), weak.clone(), lag(0.2, 1.0, 5.0), own.clone()]);
    let sluggish =
        pair([model(&[1.0], &[1.0, 2.0, 1.0]), weak.clone(), model(&[0.2], &[1.0, 2.0, 1.0]), own.clone()]);
    // Rosenbrock's plant has a transmission zero at s = 1.
    let rosenbrock = pair([own.clone(), model(&[2.0], &[1.0, 3.0]), own.clone(), own.clone()]);
    for (plant, reason) in [(&late, "not causal"), (&sluggish, "improper"), (&rosenbrock, "unstable")] {
        refused(plant.decoupler(Decoupling::Ideal), reason);
        refused(plant.inverted_decoupler(), reason);
        assert!(plant.decoupler(Decoupling::Static).is_ok());
    }
    refused(
        late.discretise(1.0, Discretisation::ZeroOrderHold)?.decoupler(Decoupling::Simplified),
        "not causal",
    );
    refused(
        pair([model(&[-1.0, 1.0], &[1.0, 2.0, 1.0]), weak.clone(), weak, own.clone()])
            .decoupler(Decoupling::Simplified),
        "unstable",
    );
    for kind in [Decoupling::Static, Decoupling::Ideal] {
        refused(pair([own.clone(), own.clone(), own.clone(), own.clone()]).decoupler(kind), "singular");
    }
    refused(TransferMatrix::new(vec![vec![own.clone(), own]])?.relative_gains(), "as many inputs as outputs");
    Ok(())
}
