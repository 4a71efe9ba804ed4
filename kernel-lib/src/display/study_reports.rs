//! The tables of cascades, plant checks and difference-equation fits.

use super::number::{number, yes_no};
use super::reports::with_interval;
use super::{Table, shown_as_table};
use crate::analysis::ChannelReport;
use crate::identify::{Adequacy, ArxFit, ArxModel, OrderSearch, ResidualCheck};
use crate::numeric::significant;
use crate::tune::{CascadeMargins, CascadeTuning};

shown_as_table!(
    CascadeMargins,
    CascadeTuning,
    ChannelReport,
    ArxModel,
    ArxFit,
    Adequacy,
    ResidualCheck,
    OrderSearch
);

impl CascadeMargins {
    /// One row for each cut.
    pub fn table(&self) -> Table {
        let cuts = [
            ("Outer loop", &self.outer),
            ("Inner loop alone", &self.inner),
            ("At the actuator", &self.actuator),
        ];
        let table = Table::new(
            if self.is_stable() { "The cascade is stable" } else { "The cascade is UNSTABLE" },
            &["Cut", "Phase margin, degrees", "Gain margin", "Peak sensitivity"],
        );
        cuts.iter().fold(table, |table, (name, margins)| {
            table.row(name, &[margins.phase_margin_deg, margins.gain_margin, margins.peak_sensitivity])
        })
    }
}

impl CascadeTuning {
    /// The gains, and the check on the full plant.
    pub fn table(&self) -> Table {
        let verdict = |margins: &CascadeMargins| match margins.is_stable() {
            true => {
                format!("stable, least phase margin {}°", significant(margins.least_phase_margin_deg(), 4))
            }
            false => "UNSTABLE".to_owned(),
        };
        Table::new("Cascade tuning (parallel form)", &[])
            .row("Outer kp", &[self.cascade.outer.kp])
            .row("Outer ki", &[self.cascade.outer.ki])
            .row("Inner kp", &[self.cascade.inner.kp])
            .row("Cost", &[self.cost])
            .rows(
                self.design_margins
                    .iter()
                    .map(|margins| vec!["On the design model".to_owned(), verdict(margins)]),
            )
            .entry("On the full plant", verdict(&self.margins))
            .notes(self.at_bounds.iter().map(|name| format!("The {name} is at an end of its range.")))
            .notes((!self.margins.is_stable()).then_some(
                "Do not use these gains: they rely on frequencies at which the design model is wrong.",
            ))
    }
}

impl ChannelReport {
    /// One row for each unstable channel, numbered from 1.
    pub fn table(&self) -> Table {
        let rows = self.unstable.iter().map(|channel| {
            vec![(channel.input + 1).to_string(), (channel.output + 1).to_string(), channel.pole.to_string()]
        });
        Table::new(
            &format!(
                "Unstable channels: {} of {}",
                self.unstable.len(),
                self.model.input_count() * self.model.output_count()
            ),
            &["From input", "To output", "Pole"],
        )
        .rows(rows)
    }
}

impl ArxModel {
    /// One row for each coefficient.
    pub fn table(&self) -> Table {
        self.rows(
            Table::new(&format!("Difference equation, sample time {}", number(self.sample_time)), &[]),
            None,
        )
    }

    fn rows(&self, table: Table, uncertainties: Option<&Vec<f64>>) -> Table {
        let input = |index: usize| {
            if self.order.delays.len() > 1 { format!("u{}", index + 1) } else { "u".to_owned() }
        };
        let weights = self.order.delays.iter().enumerate().flat_map(|(index, delay)| {
            (1..=self.order.weights).map(move |lag| format!("{}[k-{}]", input(index), delay + lag))
        });
        let terms = (1..=self.order.outputs)
            .map(|lag| format!("y[k-{lag}]"))
            .chain(weights)
            .zip(&self.coefficients)
            .enumerate();
        table.rows(terms.map(|(index, (term, &value))| {
            vec![
                format!("Weight of {term}"),
                with_interval(value, uncertainties.and_then(|widths| widths.get(index).copied())),
            ]
        }))
    }
}

impl ArxFit {
    /// The coefficients and both errors, with a warning if the residuals are not noise.
    pub fn table(&self) -> Table {
        let is_exact: bool = self.residuals.largest_magnitude() <= 1e-9 * self.measured.largest_magnitude();
        let is_doubtful: bool = !is_exact && self.residual_check().is_ok_and(|check| !check.passes());
        self.model
            .rows(Table::new(&format!("Fit by {}", self.method), &[]), self.uncertainties.as_ref().filter(|_| !is_exact))
            .row("RMSE one sample ahead", &[self.one_step_rmse])
            .row("RMSE of the model run alone", &[self.simulation_rmse])
            .notes(is_doubtful.then_some("The residuals are not white noise, so the coefficients may be biased and their intervals too narrow."))
    }
}

impl Adequacy {
    /// The ratio against its critical value.
    pub fn table(&self) -> Table {
        let critical =
            format!("Critical value for {} and {} degrees of freedom", self.freedom.0, self.freedom.1);
        Table::new("Fisher's test", &[])
            .row("Variance ratio", &[self.ratio])
            .row(&critical, &[self.critical])
            .entry("Adequate", yes_no(self.is_adequate()))
    }
}

impl ResidualCheck {
    /// Both tests.
    pub fn table(&self) -> Table {
        Table::new(
            if self.passes() { "The residuals look like noise" } else { "The residuals hold a pattern" },
            &["Test", "Value", "Should be"],
        )
        .text_row(vec![
            "Chance that white noise looks like this".to_owned(),
            significant(self.whiteness, 2),
            "above 0.01".to_owned(),
        ])
        .text_row(vec![
            "Largest correlation with an input".to_owned(),
            significant(self.input_correlation, 2),
            format!("below {}", significant(self.input_limit, 2)),
        ])
    }
}

impl OrderSearch {
    /// The five best structures.
    pub fn table(&self) -> Table {
        let rows = self.candidates.iter().take(5).map(|candidate| {
            let delays: Vec<String> = candidate.order.delays.iter().map(usize::to_string).collect();
            vec![
                candidate.order.outputs.to_string(),
                candidate.order.weights.to_string(),
                delays.join(", "),
                number(candidate.one_step_rmse),
                number(candidate.score),
            ]
        });
        Table::new(
            "The best structures",
            &["Past outputs", "Weights", "Delay", "RMSE one sample ahead", "BIC"],
        )
        .rows(rows)
    }
}
