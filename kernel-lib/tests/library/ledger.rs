//! Claims files, and the ledger of the course's sources.

use crate::support::*;
use muffle::Result;
use muffle::reproduce::{Computed, Finding, Ledger, Report, Rounding, Study, Verdict, bundled};
use std::sync::LazyLock;

/// The claims that do not reproduce as published. Most were also recomputed with NumPy, SciPy and
/// python-control; the rest are listed so that a change of verdict is noticed.
const CORRECTED: &[&str] = &[
    "furnace-a2-rise furnace-2.3-error-22 furnace-2.4-22",
    "furnace-3.1-overshoot-2 furnace-3.1-settling-2 furnace-3.1-deviation-2 furnace-3.2-gains-1 furnace-3.2-gains-2",
    "furnace-3.2-settling furnace-3.2-deviation-1 furnace-theta-error",
    "furnace-order furnace-4.82-error furnace-4.84-stable furnace-4.88-stable furnace-4.92-last furnace-gain-matrix",
    "furnace-4.9-step-w11 furnace-4.9-step-w12 furnace-4.9-step-w21 furnace-relative-gains",
    "oil-area-model oil-sensor oil-order-full oil-stable reactor-stable-2 reactor-stable-3",
    "lab-unbiased lab-higher-order lab-noise-sizes",
    "textbook-tank-derivative textbook-rule-stable textbook-gas-squares textbook-gas-atmosphere",
    "textbook-gauss-newton textbook-taxi-switches",
];
const DIFFERING: &[&str] = &[
    "furnace-a2-outlier furnace-steady-state furnace-3.1-gains-1 furnace-3.1-gains-2 furnace-no-overshoot",
    "furnace-fuzzy-phase-margin-1 furnace-euler furnace-4.4-fine furnace-4.4-coarse furnace-coupling furnace-ramp",
    "furnace-heating-times oil-order-3-zeros oil-order-3-error oil-area-error oil-flue-model oil-flue-error",
    "oil-overshoot oil-settling",
    "textbook-rule-aperiodic textbook-filter-correction textbook-glare",
];

static LEDGER: LazyLock<Ledger> = LazyLock::new(|| Ledger::of(&bundled().unwrap()).unwrap());

fn numbers(claim: &Finding) -> Vec<f64> {
    claim
        .attempt
        .values
        .iter()
        .map(|value| if let Computed::Number(number) = value.computed { number } else { f64::NAN })
        .collect()
}

/// A study of one claim, whose keys begin at line 6.
fn study(claim: &str) -> Result<Report> {
    Study::parse(&format!("version = 1\ntitle = 'T'\n[[claim]]\nid = 'a'\nsource = 'S'\n{claim}"))?.run()
}

fn finding(published: &str, compute: &str, rest: &str) -> Finding {
    study(&format!("published = \"{published}\"\ncompute = \"{compute}\"\n{rest}")).unwrap().claims.remove(0)
}

#[test]
fn the_bundled_verdicts_and_values_are_as_expected() {
    let lists =
        |list: &[&str], id: &str| list.iter().flat_map(|line| line.split(' ')).any(|listed| listed == id);
    for claim in LEDGER.claims().filter(|claim| claim.missing.is_none()) {
        let expected: Verdict = match &claim.id {
            id if lists(CORRECTED, id) => Verdict::Corrected,
            id if lists(DIFFERING, id) => Verdict::Differs,
            _ => Verdict::Reproduced,
        };
        assert_eq!(claim.verdict, expected, "{}: {claim}", claim.id);
    }
    assert!(LEDGER.claims().count() >= 100);
    let found = |id: &str| LEDGER.claims().find(|claim| claim.id == id).unwrap();
    for (id, values) in [
        ("furnace-steady-state", "1.10 1.08 1.15"),
        ("furnace-no-overshoot", "0.22 0.22"),
        ("furnace-3.2-settling", "7.80 8.03"),
        ("furnace-euler", "2.14e-3 5.42e-3"),
        ("furnace-coupling", "0.85098"),
        ("furnace-ramp", "11.0"),
        ("furnace-4.9-step-w11", "0.240"),
        ("oil-flue-error", "1.37"),
        ("oil-area-error", "2.04"),
        ("oil-overshoot", "9.94"),
        ("oil-settling", "88.4"),
        ("textbook-rule-aperiodic", "59"),
        ("textbook-gas-squares", "1005.8"),
        ("textbook-glare", "100.0"),
    ] {
        as_printed(&numbers(found(id)), values);
    }
    assert_eq!(
        [found("oil-flue-model").rounding, found("oil-overshoot").rounding],
        [Some(Rounding::CouldExplain), Some(Rounding::CannotExplain)]
    );
}

#[test]
fn every_figure_of_the_dissertation_is_redrawn_or_marked_as_a_drawing() {
    let drawings: Vec<&str> =
        "2.1 2.2 2.3 2.6 2.10 3.1 3.5 4.1 4.3 4.12 4.13 4.14 4.15 4.16 4.17 4.21 4.24 4.25 4.28 4.29"
            .split(' ')
            .collect();
    for (report, (chapter, last)) in LEDGER.reports.iter().zip([(2, 10), (3, 16), (4, 29)]) {
        for number in (1..=last).map(|figure| format!("{chapter}.{figure}")) {
            let exhibit = report
                .exhibits
                .iter()
                .find(|exhibit| exhibit.label == format!("Figure {number}"))
                .expect(&number);
            assert!(
                exhibit.is_drawing == drawings.contains(&number.as_str())
                    && exhibit.is_drawing != exhibit.figure.is_some(),
                "{number}"
            );
        }
    }
    assert!(
        LEDGER.reports.iter().flat_map(|report| &report.exhibits).all(|exhibit| exhibit.failure.is_none())
    );
}

#[test]
fn the_printed_digits_or_a_stated_tolerance_decide() {
    for (published, compute, rest, agrees) in [
        ("2.0", "2.05", "", true),
        ("2.00", "2.006", "", false),
        ("2,5; 1.5e3", "[2.54, 1549]", "", true),
        ("−3", "-3.4", "", true),
        ("inf", "1 / 0", "", true),
        ("inf", "1e300", "", false),
        ("5", "1 / 0", "", false),
        ("< 1", "1", "", false),
        ("≤ 1", "1", "", true),
        ("100", "102", "tolerance = '2 %'", true),
        ("100", "102.1", "tolerance = 2", false),
        ("unstable", "model([1], [1, -1]).stable()", "", true),
        ("1 2", "[1, 2, 3]", "", false),
        ("0", "0 / 0", "", false),
    ] {
        assert_eq!(
            finding(published, compute, rest).verdict,
            if agrees { Verdict::Reproduced } else { Verdict::Differs },
            "{published} against {compute}"
        );
    }
    let corrected =
        |compute: &str| finding("1", compute, "correction = { reason = 'R', published = '2' }").verdict;
    assert_eq!(["1", "2", "3"].map(corrected), [Verdict::Reproduced, Verdict::Corrected, Verdict::Differs]);
}

#[test]
fn formulas_follow_the_usual_rules() {
    for (formula, expected) in [
        ("1 + 2 * 3 - 4 / 8", "6.500"),
        ("-2^2", "-4.000"),
        ("2^3^2", "512.0"),
        ("2^-1 - 1 - 1", "-1.500"),
        ("1e+2-1e-2", "99.99"),
        ("[x * y for x in [1, 2]][2]", "6.000"),
        ("[[1, 2], [3, 4]] * [10, 100]", "10.0 20.0 300.0 400.0"),
        ("[5, 6, 7][[3, 1]]", "7.0 5.0"),
        ("gain(1 - model([1], [1, 4]) * 2)", "0.500"),
        ("(1 - curve([0, 1], [0, 4])).at(0.5)", "-1.000"),
        ("model([1], [1, 3, 2]).poles().re", "-1.000 -2.000"),
    ] {
        assert_eq!(
            finding(expected, formula, "[steps]\ny = 'x + 1'\nx = '2'").verdict,
            Verdict::Reproduced,
            "{formula}"
        );
    }
}

#[test]
fn rounding_explains_only_what_it_can_reach() {
    // The product of 2.0 and 3.0 lies between 5.7525 and 6.2525.
    let rounding = |published: &str| {
        finding(
            published,
            "product",
            "[inputs]\nx = { printed = '2.0 3.0' }\n[steps]\nproduct = 'x[1] * x[2]'",
        )
        .rounding
    };
    assert_eq!(
        ["6.00", "6.24", "5.77", "6.27", "5.73"].map(rounding),
        [
            None,
            Some(Rounding::CouldExplain),
            Some(Rounding::CouldExplain),
            Some(Rounding::CannotExplain),
            Some(Rounding::CannotExplain)
        ]
    );
    assert_eq!(finding("6.24", "2.0 * 3.0", "").rounding, None);
}

#[test]
fn a_mistake_is_reported_with_its_line() {
    for (keys, line, words) in [
        ("published = '1'\ncompute = 'gian(1)'", 7, "no function `gian`"),
        ("published = '1'\ncompute = 'plant'", 7, "neither an input nor a step"),
        ("published = '1'\ncompute = 'gain(1, 2)'", 7, "takes 1"),
        ("published = '1'\ncompute = 'gain(1)'", 7, "expected a model"),
        ("published = '1'\ncompute = '(1 + '", 7, "at the end"),
        ("published = '1'\ncompute = '[1][0]'", 7, "count from 1"),
        ("published = 1.50\ncompute = '1'", 6, "in quotes"),
        ("published = '1 kg'\ncompute = '1'", 6, "leave out units"),
        ("published = 'stable'\ncompute = '1'", 7, "cannot be compared"),
        ("published = '1'\ncompute = '1'\nverdict = 'reproduced'", 8, "unknown field"),
        ("published = '1'\ncompute = '1'\ntolerance = -1", 8, "tolerance"),
        ("published = '1'", 4, "needs `compute`"),
        ("missing = 'x'\nfigure = 'Figure 9'", 7, "no [[exhibit]]"),
        ("missing = 'x'\n[[claim]]\nid = 'a'\nsource = ''", 8, "twice"),
        ("missing = 'x'\n[steps]\na = 'b'\nb = 'b + 1'", 9, "`b` depends on itself"),
        ("missing = 'x'\n[steps]\na = 'b'\nb = 'model([1], [0])'", 9, "denominator"),
        ("missing = 'x'\n[inputs]\na = { record = 'absent.csv' }", 8, "absent.csv"),
        ("missing = 'x'\n[steps]\nmy-step = '1'", 8, "cannot be a name"),
        ("missing = 'x'\n[[exhibit]]\nlabel = 'F'\ntitle = ''\ndraw = '1'", 10, "expected a figure"),
    ] {
        let message: String = study(keys).unwrap_err().to_string();
        assert!(message.contains(&format!("line {line}")) && message.contains(words), "{keys}: {message}");
    }
    refused(study(&format!("published = '1'\ncompute = '{}1'", "(".repeat(100_000))), "too deeply nested");
    refused(Study::parse("version = 2"), "update Muffle");
}

#[test]
fn no_scrambled_formula_panics() {
    let parts: Vec<&str> =
        "1 0 -1 1e400 [ ] ( ) , . + * ^ < 'é' ' x for in model step linspace curve max at poles re grid"
            .split(' ')
            .collect();
    let mut random = Random::new(1);
    let mut formula = || {
        (0..random.count(1, 7))
            .map(|_| parts[random.count(0, parts.len() - 1)])
            .collect::<Vec<&str>>()
            .join(" ")
    };
    let accepted: usize =
        (0..3000).filter(|_| study(&format!("published = '1'\ncompute = \"{}\"", formula())).is_ok()).count();
    assert!((20..1000).contains(&accepted), "{accepted}");
}
