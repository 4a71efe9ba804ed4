//! The tables of analysis, identification and tuning.

use super::number::{number, optional, yes_no};
use super::{Table, shown_as_table};
use crate::Error;
use crate::analysis::{Margins, RouthTable, StepMetrics};
use crate::data::Record;
use crate::identify::{Fit, StepTest, StructureSearch};
use crate::lab::{Check, Verdict};
use crate::numeric::{Roots, significant};
use crate::reproduce::{Agreement, Comparison};
use crate::tune::Tuning;

shown_as_table!(
    Roots,
    Record,
    StepMetrics,
    Margins,
    RouthTable,
    StepTest,
    Fit,
    StructureSearch,
    Tuning,
    Check,
    Comparison
);

/// A value, with half the width of its confidence interval if it has one.
pub(super) fn with_interval(value: f64, uncertainty: Option<f64>) -> String {
    number(value) + &uncertainty.map_or(String::new(), |width| format!(" ± {}", significant(width, 2)))
}

impl Error {
    /// Shows the refusal in a notebook.
    pub fn evcxr_display(&self) {
        Table::new("Refused", &[]).notes([format!("{self}.")]).evcxr_display();
    }
}

impl Roots {
    /// One row for each root.
    pub fn table(&self) -> Table {
        let rows = self.iter().map(|root| [root.re, root.im, root.magnitude()].map(number).to_vec());
        Table::new(&format!("Roots: {}", self.len()), &["Real part", "Imaginary part", "Magnitude"])
            .rows(rows)
    }
}

impl Record {
    /// The first and last rows.
    pub fn table(&self) -> Table {
        const SHOWN: usize = 5;
        let (count, names) = (self.row_count(), self.names());
        let cell = |value: f64| if value.is_nan() { String::new() } else { value.to_string() };
        let row =
            |row: usize| self.columns.iter().map(|column| cell(column.values[row])).collect::<Vec<String>>();
        let table =
            Table::new(&format!("{count} rows"), &names.iter().map(String::as_str).collect::<Vec<_>>());
        if count <= 2 * SHOWN + 1 {
            return table.rows((0..count).map(row));
        }
        table
            .rows((0..SHOWN).map(row))
            .text_row(vec!["…".to_owned(); names.len()])
            .rows((count - SHOWN..count).map(row))
    }
}

impl StepMetrics {
    /// One row for each measure.
    pub fn table(&self) -> Table {
        let table = Table::new("Step response", &[])
            .row("Final value", &[self.final_value])
            .row("Overshoot, %", &[self.overshoot_percent])
            .entry("Peak time", optional(self.peak_time))
            .row("Rise time, 10 to 90 %", &[self.rise_time])
            .row(&format!("Settling time, {} % band", self.band_percent), &[self.settling_time]);
        if self.undershoot_time.is_some() {
            table.row("Undershoot, %", &[self.undershoot_percent])
        } else {
            table
        }
    }
}

impl Margins {
    /// One row for each margin.
    pub fn table(&self) -> Table {
        self.append_to(Table::new("Margins", &[]))
    }

    fn append_to(&self, table: Table) -> Table {
        let at = |frequency: Option<f64>| {
            frequency.map_or(String::new(), |frequency| format!(" at frequency {}", number(frequency)))
        };
        table
            .entry("Closed loop is stable", yes_no(self.closed_loop_stable))
            .entry("Gain margin, ratio", number(self.gain_margin) + &at(self.phase_crossover))
            .entry("Phase margin, degrees", number(self.phase_margin_deg) + &at(self.gain_crossover))
            .row("Delay margin", &[self.delay_margin])
            .row("Peak sensitivity", &[self.peak_sensitivity])
    }
}

impl RouthTable {
    /// The rows and the verdict.
    pub fn table(&self) -> Table {
        let powers = (0..self.rows.len()).rev();
        let table =
            self.rows.iter().zip(powers).fold(Table::new("Routh table", &[]), |table, (row, power)| {
                table.row(&format!("s^{power}"), row)
            });
        table.note(&match self.is_stable() {
            true => "Stable: the first column keeps its sign.".to_owned(),
            false => format!(
                "Not stable: {} roots lie right of the imaginary axis and {} on it.",
                self.right_half_plane, self.on_axis
            ),
        })
    }
}

impl StepTest {
    /// A summary, with any warnings.
    pub fn table(&self) -> Table {
        Table::new("Step test", &[])
            .entry("Samples", self.rise.times.len().to_string())
            .row("Duration", &[self.duration()])
            .row("Input step", &[self.step])
            .row("Last rise", &[self.last_rise()])
            .notes(&self.notes)
            .notes(self.warnings())
    }
}

impl Fit {
    /// The parameters and the error, with any warnings.
    pub fn table(&self) -> Table {
        let rows = self.parameters.iter().map(|parameter| {
            vec![parameter.name.clone(), with_interval(parameter.value, parameter.uncertainty)]
        });
        let has_intervals: bool = self.parameters.iter().any(|parameter| parameter.uncertainty.is_some());
        Table::new(&format!("Fit by {}", self.method), &[])
            .rows(rows)
            .row("RMSE", &[self.rmse])
            .notes(has_intervals.then_some("± gives the 95 % confidence interval."))
            .notes(&self.warnings)
    }
}

impl StructureSearch {
    /// One row for each structure.
    pub fn table(&self) -> Table {
        let rows = self.candidates.iter().map(|candidate| {
            let errors = candidate.fit.as_ref().map_or([String::new(), String::new()], |fit| {
                [fit.normalised_error, fit.rmse].map(|error| significant(error, 4))
            });
            [candidate.zeros.to_string(), candidate.poles.to_string(), yes_no(candidate.fit.is_some())]
                .into_iter()
                .chain(errors)
                .collect()
        });
        Table::new("Structures by the area method", &["Zeros", "Poles", "Stable", "Er", "RMSE"]).rows(rows)
    }
}

impl Tuning {
    /// The gains, the cost and the margins.
    pub fn table(&self) -> Table {
        let mut table = Table::new(&format!("Tuned by {} (parallel form)", self.criterion), &[])
            .row("kp", &[self.controller.kp])
            .row("ki", &[self.controller.ki]);
        for (label, value) in
            [("kd", self.controller.kd), ("Derivative filter time", self.controller.filter_time)]
        {
            if value != 0.0 {
                table = table.row(label, &[value]);
            }
        }
        self.margins
            .append_to(table.entry("Cost", significant(self.cost, 7)))
            .notes(self.active_limits.iter().map(|limit| format!("At a limit: {limit}.")))
            .notes(
                (!self.converged).then_some(
                    "The search stopped at its iteration limit, so slightly better gains may exist.",
                ),
            )
    }
}

impl Check {
    /// The verdict, with a hint for each condition that fails.
    pub fn table(&self) -> Table {
        let title =
            format!("Exercise {}: {}", self.exercise, if self.passed() { "✓ solved" } else { "✗ not yet" });
        let rows = self.conditions.iter().map(|condition| {
            let mark: &str = if condition.verdict == Verdict::Met { "✓" } else { "✗" };
            vec![
                mark.to_owned(),
                condition.name.clone(),
                condition.value.map_or(String::new(), number),
                condition.wanted.clone(),
            ]
        });
        Table::new(&title, &[]).rows(rows).notes(self.hints().iter().map(|hint| format!("Hint: {hint}")))
    }
}

impl Comparison {
    /// Published beside recomputed.
    pub fn table(&self) -> Table {
        let rows = self.entries.iter().map(|entry| {
            let verdict: String = match entry.agreement {
                Agreement::Exact => "✓ to the printed digits".to_owned(),
                Agreement::Close { percent } => format!("≈ within {} %", significant(percent, 2)),
                Agreement::Differs => "✗ differs".to_owned(),
                Agreement::Unreadable => "? the published value is not a number".to_owned(),
            };
            vec![
                entry.name.clone(),
                entry.printed.clone(),
                significant(entry.computed, entry.printed_digits().max(3) + 1),
                verdict,
            ]
        });
        Table::new(&self.title, &["Quantity", "Published", "Recomputed", "Agreement"]).rows(rows)
    }
}
