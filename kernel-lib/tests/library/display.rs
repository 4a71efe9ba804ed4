//! Formulas, tables, figures and self-checks.

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;
use muffle::reproduce::Agreement;

#[test]
fn models_are_typeset() -> Result<()> {
    let plant = delayed(&[-2.0, 1.0], &[4e18, 0.0, 1.0], 1.5);
    assert_eq!(plant.tex(), r"\dfrac{-2\,s + 1}{4{\cdot}10^{18}\,s^{2} + 1}\,e^{-1.5\,s}");
    assert_eq!(plant.to_string(), "(-2 s + 1) / (4e18 s^2 + 1) e^(-1.5 s)");
    assert_eq!(delayed(&[2.0], &[1.0, 0.0], 1.0).closed_loop()?.tex(), r"\dfrac{2\,e^{-s}}{s + 2\,e^{-s}}");
    let sampled = TransferFunction::discrete(&[0.5], &[1.0, -0.5], 2.0)?.with_delay(4.0)?;
    assert_eq!(sampled.to_string(), "0.5 / (z - 0.5) z^-2, sample time 2");
    assert_eq!(sampled.difference_equation()?.to_string(), "y[k] = 0.5 y[k-1] + 0.5 u[k-3]");
    Ok(())
}

#[test]
fn users_text_stays_text() -> Result<()> {
    let hostile: &str = "<script>\"&\u{1}";
    let svg: String = Plot::new(hostile, hostile, hostile).line(hostile, &[0.0, 1.0], &[0.0, 1.0]).svg()?;
    let html: String = Table::new(hostile, &[hostile]).row(hostile, &[1.0]).note(hostile).html();
    assert!(!svg.contains('\u{1}'));
    for page in [svg, html] {
        assert!(!page.contains("<script"));
        assert_eq!(page.matches("&lt;script&gt;").count(), 4);
    }
    Ok(())
}

#[test]
fn a_line_is_cut_at_the_frame_and_broken_at_a_gap() -> Result<()> {
    let pieces = |plot: Plot| plot.svg().map(|svg| svg.matches("stroke=\"#0072B2\"").count());
    let plot = Plot::new("", "x", "y");
    assert_eq!(pieces(plot.line("", &[0.0, 1.0, 2.0], &[0.0, 9.0, 0.0]))?, 1);
    assert_eq!(pieces(plot.line("", &[0.0, 1.0, 2.0], &[0.0, 9.0, 0.0]).y_range(0.0, 1.0))?, 2);
    assert_eq!(pieces(plot.line("", &linspace(0.0, 4.0, 5), &[0.0, 1.0, f64::NAN, 1.0, 0.0]))?, 2);
    Ok(())
}

#[test]
fn a_million_points_make_a_small_file_that_can_be_saved() -> Result<()> {
    let times = linspace(0.0, 1.0, 1_000_000);
    let plot = Plot::new("", "x", "y").line(
        "",
        &times,
        &times.iter().map(|time| (time * 1e5).sin()).collect::<Vec<f64>>(),
    );
    let folder = tempfile::tempdir().unwrap();
    plot.save(folder.path().join("plot.svg"))?;
    assert!((10_000..100_000).contains(&std::fs::metadata(folder.path().join("plot.svg")).unwrap().len()));
    refused(plot.save(folder.path().join("lesson.ipynb")), ".svg");
    refused(Plot::new("Oven", "x", "y").line("a", &[0.0], &[0.0, 1.0]).svg(), "same length");
    refused(Plot::new("Oven", "x", "y").svg(), "empty");
    Ok(())
}

#[test]
fn the_standard_figures_carry_labels_and_units() -> Result<()> {
    let plant = model(&[1.0, 2.0], &[1.0, 1.0, 4.0, 0.0]);
    let named = [("Plant", &plant)];
    assert!(bode(&named, "min")?.svg()?.contains("Frequency, rad/min"));
    for svg in [nyquist(&named)?.svg()?, pole_zero_map(&named)?.svg()?, plant.root_locus()?.plot().svg()?] {
        assert!(svg.contains("Imaginary part") && svg.contains("#0072B2"));
    }
    Ok(())
}

#[test]
fn a_comparison_judges_by_the_printed_digits() {
    let agreement =
        |printed: &str, computed: f64| Comparison::new("").value("", printed, computed).entries[0].agreement;
    assert_eq!(agreement("6,23e-3", 6.2251e-3), Agreement::Exact);
    assert!(matches!(agreement("6.230e-3", 6.2251e-3), Agreement::Close { .. }));
    assert_eq!(agreement("0", 0.6), Agreement::Differs);
    assert_eq!(agreement("1", f64::NAN), Agreement::Differs);
    assert_eq!(agreement("inf", f64::INFINITY), Agreement::Exact);
    assert!(!Comparison::new("").values("", "", "1 2", &[1.0]).all_exact());
}

#[test]
fn a_check_gives_the_hint_that_fits() {
    let check = |value: f64| {
        Check::new("1").near("x", value, 5.0, 1.0).if_low("more").if_high("less").hint("a number")
    };
    assert!(check(5.5).passed() && check(5.5).hints().is_empty());
    assert_eq!([3.0, 7.0, f64::NAN].map(|value| check(value).hints().concat()), ["more", "less", "a number"]);
    assert!(!check(f64::NAN).passed() && !Check::new("empty").passed());
}
