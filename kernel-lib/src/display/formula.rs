//! Models as formulas, in TeX and in plain text.

use super::emit;
use super::number::number;
use crate::model::quasi::QuasiPolynomial;
use crate::model::{
    DifferenceEquation, PartialFractions, Pid, StateSpace, Time, TransferFunction, TransferMatrix,
    ZeroPoleGain,
};
use crate::numeric::{Complex, Matrix, Polynomial};
use std::fmt;

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Tex,
    Plain,
}

impl Style {
    fn pick(self, tex: String, plain: String) -> String {
        if self == Self::Tex { tex } else { plain }
    }

    fn number(self, value: f64) -> String {
        let text: String = number(value);
        match text.split_once('e') {
            Some((mantissa, exponent)) if self == Self::Tex && value.is_finite() => {
                format!("{mantissa}{{\\cdot}}10^{{{exponent}}}")
            }
            _ => text,
        }
    }

    fn power(self, base: &str, exponent: &str) -> String {
        let plain: String =
            if exponent.len() > 2 { format!("{base}^({exponent})") } else { format!("{base}^{exponent}") };
        if exponent == "1" { base.to_owned() } else { self.pick(format!("{base}^{{{exponent}}}"), plain) }
    }

    fn product(self, first: &str, second: &str) -> String {
        if first.is_empty() || second.is_empty() {
            format!("{first}{second}")
        } else {
            self.pick(format!("{first}\\,{second}"), format!("{first} {second}"))
        }
    }

    fn fraction(self, top: &str, bottom: &str) -> String {
        if bottom == "1" || bottom.is_empty() {
            bracket(top)
        } else {
            self.pick(
                format!("\\dfrac{{{top}}}{{{bottom}}}"),
                format!("{} / {}", bracket(top), bracket(bottom)),
            )
        }
    }

    /// A signed sum of coefficients times symbols, without the zero terms.
    fn sum(self, terms: impl IntoIterator<Item = (f64, String)>) -> String {
        let mut text = String::new();
        for (coefficient, symbol) in terms.into_iter().filter(|term| term.0 != 0.0) {
            text += match (text.is_empty(), coefficient < 0.0) {
                (true, true) => "-",
                (true, false) => "",
                (false, true) => " - ",
                (false, false) => " + ",
            };
            let size: String = self.number(coefficient.abs());
            text += &self.product(if size == "1" && !symbol.is_empty() { "" } else { &size }, &symbol);
        }
        if text.is_empty() { "0".to_owned() } else { text }
    }

    fn polynomial(self, coefficients: &[f64], variable: &str) -> String {
        let symbol =
            |power: usize| if power == 0 { String::new() } else { self.power(variable, &power.to_string()) };
        self.sum(
            coefficients
                .iter()
                .zip((0..coefficients.len()).rev())
                .map(|(&coefficient, power)| (coefficient, symbol(power))),
        )
    }

    /// `formula` times a dead time, with the sample time if there is one.
    fn delayed(self, formula: &str, delay: f64, time: Time) -> String {
        let factor: String = match time.sample_time() {
            _ if delay == 0.0 => String::new(),
            Some(sample_time) => self.power("z", &format!("-{}", (delay / sample_time).round())),
            None => self.power("e", &format!("-{}", self.sum([(delay, "s".to_owned())]))),
        };
        self.product(formula, &factor)
    }

    fn sampled(self, formula: String, time: Time) -> String {
        let Some(sample_time) = time.sample_time() else { return formula };
        self.pick(
            format!("{formula},\\quad T = {}", self.number(sample_time)),
            format!("{formula}, sample time {}", number(sample_time)),
        )
    }

    fn complex(self, value: Complex) -> String {
        self.sum([(value.re, String::new()), (value.im, "j".to_owned())])
    }

    fn factor(self, root: Complex, time: Time) -> String {
        bracket(&self.sum([
            (1.0, variable(time).to_owned()),
            (-root.re, String::new()),
            (-root.im, "j".to_owned()),
        ]))
    }

    fn grid(self, rows: Vec<Vec<String>>) -> String {
        let joined = |between: &str| rows.iter().map(|row| row.join(between)).collect::<Vec<_>>();
        let gap: &str =
            if rows.iter().flatten().any(|entry| entry.contains("frac")) { "\\\\[1.2em]" } else { "\\\\" };
        self.pick(
            format!("\\begin{{bmatrix}}{}\\end{{bmatrix}}", joined(" & ").join(gap)),
            format!("[{}]", joined(", ").join("; ")),
        )
    }

    fn transfer_function(self, model: &TransferFunction) -> String {
        if let Ok(parts) = model.coefficients() {
            let [top, bottom] = [&parts.numerator, &parts.denominator]
                .map(|coefficients| self.polynomial(coefficients, variable(model.time)));
            return self.delayed(&self.fraction(&top, &bottom), parts.delay, model.time);
        }
        let terms = |sum: &QuasiPolynomial| {
            let terms = sum.terms().iter().map(|term| {
                self.delayed(
                    &bracket(&self.polynomial(term.polynomial.coefficients(), "s")),
                    term.delay,
                    model.time,
                )
            });
            terms.collect::<Vec<_>>().join(" + ").replace("+ -", "- ")
        };
        self.fraction(&terms(&model.numerator), &terms(&model.denominator))
    }

    fn matrix(self, matrix: &Matrix) -> String {
        self.grid(
            matrix.rows().iter().map(|row| row.iter().map(|&entry| self.number(entry)).collect()).collect(),
        )
    }
}

fn variable(time: Time) -> &'static str {
    if time.is_discrete() { "z" } else { "s" }
}

fn bracket(text: &str) -> String {
    let is_bracketed: bool = text.starts_with('(') && text.find(')') == Some(text.len() - 1);
    if text.contains(' ') && !is_bracketed { format!("({text})") } else { text.to_owned() }
}

macro_rules! shown_as_formula {
    ($($model:ty: $render:expr;)+) => {$(
        impl $model {
            /// The formula in TeX.
            pub fn tex(&self) -> String {
                $render(self, Style::Tex)
            }

            /// Shows the formula in a notebook.
            pub fn evcxr_display(&self) {
                emit("text/latex", &format!("$${}$$", self.tex()));
                emit("text/plain", &self.to_string());
            }
        }
        impl fmt::Display for $model {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str(&$render(self, Style::Plain))
            }
        }
    )+};
}

shown_as_formula! {
    Polynomial: |model: &Polynomial, style: Style| style.polynomial(model.coefficients(), "s");
    Matrix: |matrix: &Matrix, style: Style| style.matrix(matrix);
    TransferFunction: |model: &TransferFunction, style: Style| style.sampled(style.transfer_function(model), model.time);
    TransferMatrix: transfer_matrix;
    StateSpace: state_space;
    ZeroPoleGain: zero_pole_gain;
    PartialFractions: partial_fractions;
    DifferenceEquation: difference_equation;
    Pid: pid;
}

impl fmt::Debug for TransferFunction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

fn transfer_matrix(model: &TransferMatrix, style: Style) -> String {
    let entries =
        model.rows().iter().map(|row| row.iter().map(|channel| style.transfer_function(channel)).collect());
    style.sampled(style.grid(entries.collect()), model.time())
}

fn state_space(model: &StateSpace, style: Style) -> String {
    let [a, b, c, d] = [("A", &model.a), ("B", &model.b), ("C", &model.c), ("D", &model.d)]
        .map(|(name, matrix)| format!("{name} = {}", style.matrix(matrix)));
    style.sampled(
        style.pick(
            format!("\\begin{{gathered}}{a}\\quad {b}\\\\{c}\\quad {d}\\end{{gathered}}"),
            [a, b, c, d].join(", "),
        ),
        model.time,
    )
}

fn zero_pole_gain(model: &ZeroPoleGain, style: Style) -> String {
    let factors =
        |roots: &[Complex]| roots.iter().map(|&root| style.factor(root, model.time)).collect::<String>();
    let ratio: String = style
        .fraction(&style.product(&style.number(model.gain), &factors(&model.zeros)), &factors(&model.poles));
    style.sampled(style.delayed(&ratio, model.delay, model.time), model.time)
}

fn partial_fractions(model: &PartialFractions, style: Style) -> String {
    let direct = (!model.direct.is_zero() || model.fractions.is_empty())
        .then(|| style.polynomial(model.direct.coefficients(), variable(model.time)));
    let fractions = model.fractions.iter().map(|term| {
        style.fraction(
            &style.complex(term.residue),
            &style.power(&style.factor(term.pole, model.time), &term.power.to_string()),
        )
    });
    let sum: String = direct.into_iter().chain(fractions).collect::<Vec<_>>().join(" + ");
    style.sampled(
        if model.delay == 0.0 {
            sum
        } else {
            style.delayed(
                &style.pick(format!("\\left({sum}\\right)"), bracket(&sum)),
                model.delay,
                model.time,
            )
        },
        model.time,
    )
}

fn difference_equation(model: &DifferenceEquation, style: Style) -> String {
    let sample =
        |name: &str, lag: usize| if lag == 0 { format!("{name}[k]") } else { format!("{name}[k-{lag}]") };
    let outputs = model.outputs.iter().zip(1..).map(|(&weight, lag)| (weight, sample("y", lag)));
    let inputs = model.inputs.iter().zip(0..).map(|(&weight, lag)| (weight, sample("u", lag)));
    format!("y[k] = {}", style.sum(outputs.chain(inputs)))
}

fn pid(controller: &Pid, style: Style) -> String {
    let lag: String = style.polynomial(&[controller.filter_time, 1.0], "s");
    let over = |gain: f64, top: &[f64], bottom: &str| {
        (if gain == 0.0 { 0.0 } else { gain.signum() }, style.fraction(&style.polynomial(top, "s"), bottom))
    };
    let terms = [
        (controller.kp, String::new()),
        over(controller.ki, &[controller.ki.abs()], "s"),
        over(controller.kd, &[controller.kd.abs(), 0.0], &lag),
    ];
    format!(
        "{}{}",
        style.sum(terms),
        style.pick("\\qquad\\text{(parallel form)}".to_owned(), " (parallel form)".to_owned())
    )
}
