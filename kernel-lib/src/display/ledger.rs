//! A reproduction report as short tables and as CSV.

use super::{Table, shown_as_table, spreadsheet_cell};
use crate::error::{Result, error};
use crate::numeric::significant;
use crate::reproduce::{Attempt, Compared, Computed, Finding, Ledger, Report, Rounding, Verdict};

shown_as_table!(Report, Ledger, Finding);

impl Compared {
    /// Our value in the words or to two more digits than the published one.
    pub(super) fn computed_text(&self) -> String {
        let mantissa = self.published.chars().take_while(|letter| !matches!(letter, 'e' | 'E'));
        let digits: usize = mantissa.filter(char::is_ascii_digit).skip_while(|&digit| digit == '0').count();
        match self.computed {
            Computed::Number(number) => significant(number, (digits + 2).clamp(4, 15)),
            Computed::Truth(truth) if self.published.to_lowercase().ends_with("stable") => {
                if truth { "stable" } else { "unstable" }.to_owned()
            }
            Computed::Truth(truth) => if truth { "yes" } else { "no" }.to_owned(),
        }
    }
}

impl Finding {
    /// The try as published, then the corrected one.
    pub(super) fn attempts(&self) -> Vec<(&'static str, &Attempt)> {
        [("as published", &self.attempt)]
            .into_iter()
            .chain(self.correction.iter().map(|correction| ("corrected", &correction.attempt)))
            .collect()
    }

    /// What there is to say besides the values.
    pub(super) fn remarks(&self) -> Vec<String> {
        let rounding = self.rounding.map(|rounding| match rounding {
            Rounding::CouldExplain => "The rounding of the printed inputs could explain the gap.",
            Rounding::CannotExplain => "The rounding of the printed inputs cannot explain the gap.",
        });
        let failures = self
            .attempts()
            .into_iter()
            .filter_map(|(name, attempt)| Some(format!("No result {name}: {}.", attempt.failure.as_ref()?)));
        failures
            .chain(self.tolerance.iter().map(|tolerance| format!("Tolerance: {tolerance}.")))
            .chain(self.missing.iter().map(|missing| format!("Missing: {missing}")))
            .chain(self.correction.iter().map(|correction| format!("Correction: {}", correction.reason)))
            .chain(rounding.map(str::to_owned))
            .chain((!self.explanation.is_empty()).then(|| self.explanation.clone()))
            .collect()
    }

    /// Every value, and the remarks.
    pub fn table(&self) -> Table {
        let rows = self.attempts().into_iter().flat_map(|(name, attempt)| {
            attempt.values.iter().map(move |value| {
                vec![
                    format!("{} {name}", value.label).trim().to_owned(),
                    value.published.clone(),
                    value.computed_text(),
                ]
            })
        });
        Table::new(&format!("{}: {}", self.source, self.verdict.name()), &["", "Published", "Recomputed"])
            .rows(rows)
            .notes(self.remarks())
    }
}

impl Report {
    /// The verdict of every claim.
    pub fn table(&self) -> Table {
        let row = |claim: &Finding| {
            vec![claim.id.clone(), claim.source.clone(), claim.about.clone(), claim.verdict.name().to_owned()]
        };
        Table::new(&self.title, &["Claim", "Printed in", "About", "Verdict"])
            .rows(self.claims.iter().map(row))
    }
}

impl Ledger {
    /// How many claims of each study have each verdict.
    pub fn table(&self) -> Table {
        let row = |report: &Report| {
            [report.title.clone()]
                .into_iter()
                .chain(Verdict::ALL.map(|verdict| report.count(verdict).to_string()))
                .collect()
        };
        Table::new(
            &format!("Claims: {}", self.claims().count()),
            &["Study", "Reproduced", "Corrected", "Differs", "Not checkable"],
        )
        .rows(self.reports.iter().map(row))
    }

    /// The first line of [`csv`](Self::csv).
    pub const CSV_HEADER: &str = "study,id,source,verdict,attempt,label,published,computed,agrees,remarks";

    /// One row for each value, and one for a claim without values.
    pub fn csv(&self) -> Result<String> {
        let mut writer = csv::Writer::from_writer(format!("{}\n", Self::CSV_HEADER).into_bytes());
        for (report, claim) in
            self.reports.iter().flat_map(|report| report.claims.iter().map(move |claim| (report, claim)))
        {
            for (name, attempt) in claim.attempts() {
                let cells = |value: &Compared| {
                    let computed: String = if let Computed::Number(number) = value.computed {
                        format!("{number:?}")
                    } else {
                        value.computed_text()
                    };
                    [value.label.clone(), value.published.clone(), computed, value.agrees.to_string()]
                };
                let empty = attempt
                    .values
                    .is_empty()
                    .then(|| [String::new(), claim.published.clone(), String::new(), String::new()]);
                for values in attempt.values.iter().map(cells).chain(empty) {
                    let remarks: String = claim.remarks().join(" ");
                    let row = [&report.title, &claim.id, &claim.source, claim.verdict.name(), name]
                        .into_iter()
                        .chain(values.iter().chain([&remarks]).map(String::as_str));
                    writer
                        .write_record(row.map(spreadsheet_cell))
                        .map_err(|cause| error!(File, "{cause}"))?;
                }
            }
        }
        Ok(String::from_utf8_lossy(&writer.into_inner().map_err(|cause| error!(File, "{cause}"))?)
            .into_owned())
    }
}
