//! The ammonia reactor of Kudryashov, Ryazantsev, Kozenko and Khromykh (2016). The paper prints no
//! results; the values were recomputed with NumPy.

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;

const EXACT: [DigitalMethod; 3] = [DigitalMethod::Direct, DigitalMethod::Columns, DigitalMethod::Chains];

fn closed_loops(plant: &TransferMatrix) -> Result<Simulation> {
    let tune = |index: usize| {
        Ok(Tuner::new(&plant.channel(index, index)?, Terms::Pi, Criterion::Iae)
            .max_sensitivity(1.5)
            .run()?
            .controller)
    };
    Ok(Simulation::new(plant, 1.0).pids(&(0..plant.output_count()).map(tune).collect::<Result<Vec<Pid>>>()?))
}

/// The largest move of any other output after a unit step of one set point.
fn leak(run: &Run, stepped: usize) -> f64 {
    (0..run.outputs.len())
        .filter(|&index| index != stepped)
        .map(|index| run.output(index).unwrap().largest_magnitude())
        .fold(0.0, f64::max)
}

#[test]
fn the_printed_table_reports_its_two_unstable_channels() -> Result<()> {
    let unstable = reactor::printed()?.unstable;
    assert_eq!(
        unstable.iter().map(|channel| (channel.input + 1, channel.output + 1)).collect::<Vec<_>>(),
        [(2, 1), (3, 2)]
    );
    as_printed(&[unstable[0].pole.re, unstable[1].pole.re], "1.146 1.052");
    let plant = reactor::model()?;
    let (gains, relative) = (plant.static_gain()?, plant.relative_gains()?);
    assert!(plant.check_channels()?.unstable.is_empty());
    as_printed(&[gains[(0, 1)], gains[(1, 2)]], "2.7639 0.8968");
    as_printed(
        &[0, 1, 2, 3].map(|index| relative[(index, index)]),
        "1.0808185 1.0799235 1.0329145 1.0069475",
    );
    refused(DigitalDecoupler::new(&reactor::printed()?.model, DigitalMethod::Direct), "unstable");
    Ok(())
}

#[test]
fn the_first_column_steps_as_recomputed() -> Result<()> {
    let expected = [
        (2, "-0.31329 0.00000 0.00000"),
        (10, "-0.27662 -0.21277 -0.11281"),
        (50, "-0.32708 -0.19491 -0.08096"),
        (1999, "-0.35049 -0.19044 -0.07876"),
    ];
    for method in [DigitalMethod::Columns, DigitalMethod::Chains] {
        let decoupler = DigitalDecoupler::new(&reactor::model()?, method)?;
        let rows = [1, 2, 3].map(|row| decoupler.step(row, 0, 2000).unwrap().values);
        for (sample, printed) in expected {
            as_printed(&rows.each_ref().map(|row| row[sample]), printed);
        }
        assert_eq!(decoupler.step(0, 0, 3)?.values, [1.0; 3]);
    }
    Ok(())
}

#[test]
fn a_step_on_one_bed_leaves_the_others_still() -> Result<()> {
    let plant = reactor::model()?;
    let loops = closed_loops(&plant)?;
    for (method, bed) in EXACT.into_iter().flat_map(|method| (0..4).map(move |bed| (method, bed))) {
        let run = loops
            .digital_decoupler(&DigitalDecoupler::new(&plant, method)?)
            .set_point_of(bed, &Programme::start(1.0))
            .run(10_000.0)?;
        near(run.outputs[bed][10_000], 1.0, 1e-9);
        assert!(leak(&run, bed) < 1e-9, "{method:?} leaks {} from bed {bed}", leak(&run, bed));
    }
    let stepped = loops.set_point_of(0, &Programme::start(1.0));
    let one_reciprocal =
        DigitalDecoupler::new(&plant, DigitalMethod::Chains)?.with_reciprocal_element(1, 0)?;
    assert!(
        leak(&stepped.run(1000.0)?, 0) > 0.05
            && leak(&stepped.digital_decoupler(&one_reciprocal).run(1000.0)?, 0) > 0.05
    );
    Ok(())
}

#[test]
fn the_expanded_form_is_right_in_a_small_plant_and_ruined_by_rounding_in_the_reactor() -> Result<()> {
    let gap = |plant: &TransferMatrix, digits: u8| -> Result<f64> {
        let [exact, expanded] = [DigitalMethod::Columns, DigitalMethod::Expanded { digits }]
            .map(|method| DigitalDecoupler::new(plant, method).unwrap().step(1, 0, 400).unwrap());
        Ok(exact.minus(&expanded)?.largest_magnitude())
    };
    let plant = reactor::model()?;
    let corner = TransferMatrix::new(
        (0..2).map(|row| (0..2).map(|column| plant.channel(row, column).unwrap()).collect()).collect(),
    )?;
    assert!(gap(&corner, 17)? < 1e-12 && gap(&corner, 6)? < 1e-3 && gap(&plant, 6)? > 1.0);
    Ok(())
}

#[test]
fn random_plants_of_any_size_are_decoupled() -> Result<()> {
    let mut random = Random::new(1);
    for size in [1, 2, 3, 5, 12, 20] {
        let mut channel = |own: bool| {
            let (gain, pole, delay) = if own {
                (1.0, 0.8, 3)
            } else {
                (random.between(-0.8, 0.8) / size as f64, random.between(0.8, 0.95), random.count(3, 30))
            };
            TransferFunction::discrete(&[gain * (1.0 - pole)], &[1.0, -pole], 1.0)
                .unwrap()
                .with_delay(delay as f64)
                .unwrap()
        };
        let plant = TransferMatrix::new(
            (0..size).map(|row| (0..size).map(|column| channel(row == column)).collect()).collect(),
        )?;
        for method in &EXACT[..if size <= 5 { 3 } else { 2 }] {
            let run = Simulation::new(&plant, 1.0)
                .digital_decoupler(&DigitalDecoupler::new(&plant, *method)?)
                .set_point_of(0, &Programme::start(1.0))
                .run(150.0)?;
            assert!(leak(&run, 0) < 1e-12 && run.outputs[0][150] > 0.5, "{method:?} with {size} loops");
        }
        if size > 7 {
            refused(DigitalDecoupler::new(&plant, DigitalMethod::Chains), "factorially");
        }
    }
    Ok(())
}

#[test]
fn a_cross_path_that_is_too_quick_is_refused_by_every_method() -> Result<()> {
    let channel =
        |gain: f64, delay: f64| TransferFunction::discrete(&[gain], &[1.0, -0.5], 1.0)?.with_delay(delay);
    let plant = TransferMatrix::new(vec![
        vec![channel(1.0, 4.0)?, channel(0.2, 1.0)?],
        vec![channel(0.2, 9.0)?, channel(1.0, 0.0)?],
    ])?;
    for method in EXACT {
        refused(DigitalDecoupler::new(&plant, method), "causal");
    }
    Ok(())
}

#[test]
fn the_digital_tuner_finds_the_deadbeat_controller() -> Result<()> {
    // kp = 2a/(1 − a) and ki·T = 2 cancel the pole and bring the error to zero in one sample.
    let plant = TransferFunction::discrete(&[0.1], &[1.0, -0.8], 0.5)?;
    for criterion in [Criterion::Ise, Criterion::Iae] {
        let tuning = Tuner::new(&plant, Terms::Pi, criterion).run()?;
        all_near(&[tuning.cost, tuning.controller.kp, tuning.controller.ki], &[0.5, 8.0, 4.0], 2e-3);
    }
    Ok(())
}
