//! The tables of robustness, reduction, realisation and compliance.

use super::number::{number, optional, yes_no};
use super::{Table, shown_as_table};
use crate::model::{StateSpace, TransferFunction};
use crate::numeric::significant;
use crate::realise::Realisation;
use crate::reduce::{FrequencyError, Reduced, StepError};
use crate::robust::{GaussianFit, Member, MonteCarlo, RobustStability, TolerableSpread, WorstCase};
use crate::simulate::{Clause, Compliance};

shown_as_table!(
    GaussianFit,
    RobustStability,
    TolerableSpread,
    WorstCase,
    MonteCarlo,
    StepError,
    FrequencyError,
    Realisation,
    Compliance
);
shown_as_table!(Reduced<TransferFunction>, Reduced<StateSpace>);

fn with_member(table: Table, member: &Member) -> Table {
    table.entry("Its plant", member.plant.to_string()).entry("Its controller", member.controller.to_string())
}

impl GaussianFit {
    /// The crossing, the error and the spread.
    pub fn table(&self) -> Table {
        Table::new("Gaussian fitted to a triangle", &[])
            .row("Crossing level θ", &[self.theta])
            .row("Squared error E", &[self.error])
            .row("Spread over base η", &[self.spread_per_width])
    }
}

impl RobustStability {
    /// The verdict, with the unstable member if there is one.
    pub fn table(&self) -> Table {
        match self {
            Self::Stable => Table::new("Every member is stable", &[]).note("Proved by excluding zero from the value set at every frequency."),
            Self::Unstable(member) => with_member(Table::new("A member is unstable", &[]), member),
            Self::Undecided => Table::new("Undecided", &[]).note("No unstable member was found, but the family touches the edge of stability or may lose an order."),
        }
    }
}

impl TolerableSpread {
    /// The factor, and what happens just beyond it.
    pub fn table(&self) -> Table {
        let table = Table::new("Tolerable spread", &[])
            .entry("Largest safe factor on all widths", significant(self.factor, 3));
        match self.beyond.counterexample() {
            Some(member) => {
                with_member(table, &member).note("That member, just beyond the factor, is unstable.")
            }
            None => table,
        }
    }
}

impl WorstCase {
    /// The worst margins.
    pub fn table(&self) -> Table {
        Table::new("Worst margins found", &[])
            .row("Phase margin, degrees", &[self.phase_margin_deg])
            .row("Gain margin, ratio", &[self.gain_margin])
            .row("Peak sensitivity", &[self.peak_sensitivity])
    }
}

impl MonteCarlo {
    /// The count of unstable members, and the worst of the others.
    pub fn table(&self) -> Table {
        let table = Table::new(&format!("{} random members", self.draws), &[])
            .entry("Unstable", self.unstable.to_string());
        if self.unstable == self.draws {
            return table;
        }
        table
            .row("Least phase margin, degrees", &[self.least_phase_margin_deg()])
            .row("Largest peak sensitivity", &[self.largest_peak_sensitivity()])
    }
}

impl Reduced<TransferFunction> {
    /// The model and its bound.
    pub fn table(&self) -> Table {
        Table::new(&format!("Reduced to order {}", self.model.order()), &[])
            .entry("Model", self.model.to_string())
            .entry("Error bound", optional(self.error_bound))
    }
}

impl Reduced<StateSpace> {
    /// The order and the bound.
    pub fn table(&self) -> Table {
        Table::new(&format!("Reduced to {} states", self.model.order()), &[])
            .entry("Error bound", optional(self.error_bound))
    }
}

impl StepError {
    /// The measures.
    pub fn table(&self) -> Table {
        Table::new("Error of the step response", &[])
            .row("Largest", &[self.largest])
            .row("In % of the peak", &[self.percent_of_peak])
            .row("In % of the value at the time", &[self.relative_percent])
    }
}

impl FrequencyError {
    /// The measures.
    pub fn table(&self) -> Table {
        Table::new("Error of the frequency response", &[])
            .row("Largest", &[self.largest])
            .row("Of the gain, %", &[self.magnitude_percent])
            .row("Of the phase, degrees", &[self.phase_deg])
    }
}

impl Realisation {
    /// What rounding has done to the poles and the gain.
    pub fn table(&self) -> Table {
        let table = Table::new(&format!("The {} form in {}", self.form, self.precision), &[]);
        let filled = || -> crate::Result<Table> {
            Ok(table
                .entry("Stable", yes_no(self.is_stable()?))
                .entry("Largest pole modulus", significant(self.poles()?.largest_magnitude(), 7))
                .entry(
                    "Static gain",
                    format!(
                        "{} (exact: {})",
                        number(self.model()?.static_gain()),
                        number(self.exact.static_gain())
                    ),
                )
                .entry("Multiplications a sample", self.routine()?.multiplications().to_string()))
        };
        filled().unwrap_or_else(|cause| table.note(&cause.to_string()))
    }
}

impl Compliance {
    /// One row for each clause.
    pub fn table(&self) -> Table {
        let rows = self.findings.iter().map(|finding| {
            let subject: String = match finding.clause {
                Clause::HeatUp { temperature, .. } => format!("Time to reach {temperature}"),
                Clause::Overshoot { up_to, .. } => format!("Overshoot at soaks up to {up_to}"),
                Clause::Tracking { .. } => "Distance from the set point".to_owned(),
                Clause::Uniformity { .. } => "Difference between the outputs".to_owned(),
                Clause::Inputs { low, high } => format!("Inputs beyond {low} to {high}"),
            };
            let verdict: &str = if finding.is_met() {
                "✓ met"
            } else if finding.worst.is_some() {
                "✗ broken"
            } else {
                "? no run tests it"
            };
            vec![
                subject,
                number(finding.limit),
                finding.worst.map_or(String::new(), |worst| significant((worst * 1e4).round() / 1e4, 5)),
                verdict.to_owned(),
            ]
        });
        Table::new(
            if self.is_met() { "The regulation is met" } else { "The regulation is not met" },
            &["Clause", "Allowed", "Worst", "Verdict"],
        )
        .rows(rows)
    }
}
