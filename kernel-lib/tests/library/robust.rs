//! Fuzzy numbers, §3.4 of Lazoriv (2024), and the guaranteed tests.

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;
use muffle::robust::RobustStability;

fn fixed(value: f64) -> Interval {
    Interval::new(value, value)
}

fn proportional(low: f64, high: f64) -> [Interval; 3] {
    [Interval::new(low, high), fixed(0.0), fixed(0.0)]
}

/// `k/(s³ + a₂s² + a₁s + a₀)` is stable in closed loop while `a₂·a₁ > a₀ + k`.
fn cubic(radius: f64, gains: [Interval; 3]) -> Result<LoopFamily> {
    LoopFamily::new(
        &[fixed(1.0)],
        &[fixed(1.0), Interval::around(2.0, radius), Interval::around(2.0, radius), fixed(1.0)],
        0.0,
        gains,
        0.0,
    )
}

fn furnace_loop(index: usize) -> Result<FuzzyLoop> {
    let controller: Pid = [Pid::pi(0.076305, 0.0013624), Pid::pi(0.34403, 0.0035765)][index];
    FuzzyLoop::new(&furnace::model()?.channel(index, index)?, controller)?
        .plant_widths(&[0.0025, 0.05, 1.0], &[0.001, 0.01, 0.1, 1.0])?
        .gain_widths(0.1, 0.2, 0.0)
}

#[test]
fn the_gaussian_fit_reproduces_and_depends_on_its_step() -> Result<()> {
    let fit = GaussianFit::new(0.5, 0.01)?;
    as_printed(&[fit.theta, fit.error, GaussianFit::new(0.5, 0.001)?.theta], "0.51520 0.0703 0.5127");
    let triangle = TriangularNumber::symmetric(3.0, 0.5);
    let crossing: f64 = triangle.cut(fit.theta)?.high;
    all_near(
        &[triangle.membership(crossing), fit.convert(triangle).membership(crossing)],
        &[fit.theta; 2],
        1e-12,
    );
    Ok(())
}

#[test]
fn fuzzy_arithmetic_follows_the_l_r_rules() -> Result<()> {
    let (first, second) = (GaussianNumber::new(6.0, 0.5), GaussianNumber::new(-2.0, 0.25));
    let results = [first + second, first - second, first * second, (first / second)?, first * -2.0];
    assert_eq!(
        results.map(|number| (number.mode, number.spread)),
        [(4.0, 0.75), (8.0, 0.75), (-12.0, 2.5), (-3.0, 0.625), (-12.0, 1.0)]
    );
    near(first.membership(first.cut(0.25)?.low), 0.25, 1e-14);
    let (leaning, other) = (
        TriangularNumber { low: 1.0, peak: 2.0, high: 4.0 },
        TriangularNumber { low: 3.5, peak: 4.0, high: 5.0 },
    );
    assert_eq!(leaning - other, TriangularNumber { low: -4.0, peak: -2.0, high: 0.5 });
    assert_eq!(leaning * other, TriangularNumber { low: 3.0, peak: 8.0, high: 18.0 });
    assert_eq!(leaning.cut(0.5)?, Interval::new(1.5, 3.0));
    refused(first.cut(0.0), "gamma");
    refused(first / GaussianNumber::new(0.0, 1.0), "zero");
    Ok(())
}

#[test]
fn formula_3_76_shifts_the_phase_margins_as_recomputed() -> Result<()> {
    for (index, expected) in ["0.0984", "0.07276"].into_iter().enumerate() {
        let fuzzy = furnace_loop(index)?;
        let [crisp, shifted] =
            [1.0, 0.25].map(|gamma| fuzzy.shifted_open_loop(gamma).unwrap().margins().unwrap());
        as_printed(&[crisp.phase_margin_deg - shifted.phase_margin_deg], expected);
        assert!(
            shifted.closed_loop_stable
                && shifted.gain_margin.is_infinite()
                && fuzzy.cut(0.25)?.stability()?.is_stable()
        );
    }
    Ok(())
}

#[test]
fn formula_3_76_can_pass_a_cut_with_an_unstable_member() -> Result<()> {
    let fuzzy = FuzzyLoop::new(&model(&[1.0], &[1.0, 2.0, 2.0, 1.0]), Pid::pi(2.0, 0.0))?.plant_width(0.3)?;
    assert!(fuzzy.shifted_open_loop(0.25)?.is_stable_in_closed_loop()?);
    let member = fuzzy.cut(0.25)?.stability()?.counterexample().unwrap();
    let parts = member.plant.coefficients()?;
    assert!(
        parts
            .denominator
            .iter()
            .zip(&fuzzy.denominator)
            .all(|(&value, number)| number.membership(value) >= 0.25 - 1e-12)
    );
    let [a3, a2, a1, a0] = parts.denominator[..] else { panic!("third order") };
    assert!(a2 * a1 < a3 * (a0 + 2.0 * parts.numerator[0]));
    Ok(())
}

#[test]
fn the_test_is_sharp_at_the_hurwitz_boundary() -> Result<()> {
    let edge: f64 = 2.0 - 3.0_f64.sqrt();
    for gains in [proportional(2.0, 2.0), proportional(0.5, 2.0)] {
        assert!(
            cubic(0.9999 * edge, gains)?.stability()?.is_stable()
                && cubic(0.9999 * edge, gains)?.characteristic_bounds()?.is_stable()?
        );
        assert!(
            cubic(1.0001 * edge, gains)?.stability()?.counterexample().is_some()
                && !cubic(1.0001 * edge, gains)?.characteristic_bounds()?.is_stable()?
        );
    }
    let spread = cubic(0.01, proportional(2.0, 2.0))?.tolerable_spread()?;
    assert!(
        (0.999..1.0).contains(&(spread.factor * 0.01 / edge)) && spread.beyond.counterexample().is_some()
    );
    refused(cubic(0.01, proportional(4.0, 4.0))?.tolerable_spread(), "nominal loop is unstable");
    Ok(())
}

#[test]
fn an_unstable_member_is_found_between_stable_corners() -> Result<()> {
    // s³ + (1 + k)s² + (1 + k)s + 0.5 + 6k is unstable only for k within 2 ± √3.5.
    let family = |low: f64, high: f64| {
        LoopFamily::new(
            &[1.0, 1.0, 6.0].map(fixed),
            &[1.0, 1.0, 1.0, 0.5].map(fixed),
            0.0,
            proportional(low, high),
            0.0,
        )
    };
    let gain: f64 = family(0.05, 40.0)?.stability()?.counterexample().unwrap().controller.kp;
    assert!((gain - 2.0).abs() < 3.5_f64.sqrt());
    // Here every member is stable, though Kharitonov's test on the coefficient bounds fails.
    assert!(
        family(4.0, 40.0)?.stability()?.is_stable()
            && !family(4.0, 40.0)?.characteristic_bounds()?.is_stable()?
    );
    Ok(())
}

#[test]
fn dead_time_families_have_their_closed_form_limits() -> Result<()> {
    let family = |most: f64| {
        LoopFamily::new(
            &[Interval::new(0.5, 1.0)],
            &[fixed(1.0), fixed(0.0)],
            1.0,
            proportional(0.2, most),
            0.0,
        )
    };
    assert!(family(1.57)?.stability()?.is_stable() && family(1.571)?.stability()?.counterexample().is_some());
    let worst = family(1.0)?.worst_case()?;
    all_near(
        &[worst.phase_margin_deg, worst.gain_margin],
        &[90.0 - 1.0_f64.to_degrees(), std::f64::consts::FRAC_PI_2],
        1e-9,
    );
    refused(family(2.0)?.worst_case(), "not every member");
    let dropping = LoopFamily::new(
        &[fixed(1.0)],
        &[Interval::new(0.0, 1.0), fixed(1.0)],
        0.0,
        proportional(1.0, 1.0),
        0.0,
    )?;
    assert_eq!(dropping.stability()?, RobustStability::Undecided);
    Ok(())
}

#[test]
fn monte_carlo_is_seeded_and_counts_the_known_share() -> Result<()> {
    let family = cubic(0.0, proportional(0.0, 4.0))?;
    let sample = family.monte_carlo(4000, 7)?;
    near(sample.unstable as f64 / 4000.0, 0.25, 0.028);
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    assert_eq!(one_thread.install(|| family.monte_carlo(4000, 7))?, sample);
    assert_ne!(family.monte_carlo(4000, 8)?, sample);
    Ok(())
}

#[test]
fn no_random_member_contradicts_the_proof_the_worst_case_or_the_envelope() -> Result<()> {
    let (mut random, mut verdicts) = (Random::new(1), [0; 2]);
    for round in 0..24 {
        let plant = random.model(3, 1.0).with_delay(0.2 * f64::from(round % 2))?;
        let controller =
            Pid::parallel(random.between(0.2, 1.5), random.between(0.02, 0.3), 0.1).with_filter(0.2);
        let fuzzy = FuzzyLoop::new(&plant, controller)?
            .plant_width(random.between(0.1, 0.8))?
            .gain_widths(0.2, 0.2, 0.2)?;
        let family = fuzzy.cut(0.3)?;
        let (verdict, sample) = (family.stability()?, family.monte_carlo(150, 1)?);
        verdicts[usize::from(verdict.is_stable())] += 1;
        if verdict.is_stable() {
            let worst = family.worst_case()?;
            assert!(
                sample.unstable == 0
                    && sample.least_phase_margin_deg() >= worst.phase_margin_deg
                    && sample.largest_peak_sensitivity() <= worst.peak_sensitivity
            );
        } else {
            assert!(!verdict.counterexample().unwrap().open_loop()?.is_stable_in_closed_loop()?);
        }
        let mut draw = |numbers: &[GaussianNumber]| {
            numbers
                .iter()
                .map(|number| number.mode + number.cut(0.3).unwrap().radius() * random.between(-1.0, 1.0))
                .collect::<Vec<f64>>()
        };
        let (gains, envelope) = (draw(&fuzzy.gains), family.envelope(&[0.02])?);
        let member = Pid::parallel(gains[0], gains[1], gains[2]).with_filter(0.2).open_loop(&delayed(
            &draw(&fuzzy.numerator),
            &draw(&fuzzy.denominator),
            plant.delay(),
        ))?;
        for (range, value) in [
            (envelope.magnitudes[0], member.magnitude(0.02)?),
            (envelope.phases_deg[0], member.phase_deg(0.02)?),
        ] {
            assert!(range.low <= value && value <= range.high);
        }
    }
    assert!(verdicts.iter().all(|&count| count >= 3), "{verdicts:?}");
    Ok(())
}

#[test]
fn the_envelope_of_a_lag_is_tight() -> Result<()> {
    let envelope = LoopFamily::new(
        &[Interval::new(1.0, 2.0)],
        &[Interval::new(1.0, 3.0), fixed(1.0)],
        0.0,
        proportional(1.0, 1.0),
        0.0,
    )?
    .envelope(&[1.0])?;
    let (gain, phase) = (envelope.magnitudes[0], envelope.phases_deg[0]);
    all_near(
        &[gain.low, gain.high, phase.low, phase.high],
        &[0.1_f64.sqrt(), 2.0_f64.sqrt(), -3.0_f64.atan().to_degrees(), -45.0],
        1e-12,
    );
    Ok(())
}
