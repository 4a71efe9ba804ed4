//! What running a study finds.

use crate::plot::Figure;
use serde::{Deserialize, Serialize};

/// How a claim fared. It is always computed, never stored in a claims file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// Every value agrees.
    Reproduced,
    /// Not as published, but under the stated correction.
    Corrected,
    /// Not even then.
    Differs,
    /// Something that the check needs was not published.
    NotCheckable,
}

impl Verdict {
    /// All four, the best first.
    pub const ALL: [Self; 4] = [Self::Reproduced, Self::Corrected, Self::Differs, Self::NotCheckable];

    /// Its name in the JSON and the CSV.
    pub fn name(self) -> &'static str {
        ["reproduced", "corrected", "differs", "not_checkable"][self as usize]
    }
}

/// One recomputed value.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Computed {
    /// A property, such as stability.
    Truth(bool),
    /// A number.
    Number(f64),
}

/// A published value beside its recomputation.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Compared {
    /// Its label; it may be empty.
    pub label: String,
    /// As printed.
    pub published: String,
    /// Ours.
    pub computed: Computed,
    /// Whether ours lies within the tolerance.
    pub agrees: bool,
    /// How far beyond the tolerance it lies; 1 for a property that does not hold.
    pub gap: f64,
}

impl Compared {
    /// How far `other`, a second computation of the same value, has moved from here toward the published one.
    pub(super) fn progress_to(&self, other: &Self) -> f64 {
        match (self.computed, other.computed) {
            (Computed::Number(here), Computed::Number(there)) if here.is_finite() && there.is_finite() => {
                let distance: f64 = (there - here).abs();
                // Moving away adds the whole distance to the gap; a jump across the target adds less.
                if other.gap >= self.gap + 0.999 * distance { -distance } else { distance }
            }
            _ if other.agrees => self.gap,
            _ => 0.0,
        }
    }
}

/// One try at reproducing a claim.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Attempt {
    /// The values; none if the computation had no result.
    pub values: Vec<Compared>,
    /// Why it had none.
    pub failure: Option<String>,
}

impl Attempt {
    /// Whether there are values, and all agree.
    pub fn agrees(&self) -> bool {
        !self.values.is_empty() && self.values.iter().all(|value| value.agrees)
    }
}

/// The second try, under a stated correction.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Correction {
    /// What was corrected.
    pub reason: String,
    /// What came of it.
    pub attempt: Attempt,
}

/// Whether the rounding of printed inputs could account for a disagreement. Each rounded number is
/// moved by half its last digit, both ways, and the effects are added: an estimate, not a bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rounding {
    /// It can move every disagreeing value far enough.
    CouldExplain,
    /// It cannot.
    CannotExplain,
}

/// One claim and its verdict.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    /// Its name in the claims file.
    pub id: String,
    /// Where it is printed.
    pub source: String,
    /// What it is about.
    pub about: String,
    /// The values as printed.
    pub published: String,
    /// The stated tolerance; without one, the printed digits decide.
    pub tolerance: Option<String>,
    /// The verdict.
    pub verdict: Verdict,
    /// The try without a correction.
    pub attempt: Attempt,
    /// The try with it, if one is stated and the first try disagreed.
    pub correction: Option<Correction>,
    /// Set if the first try disagreed and rests on rounded inputs.
    pub rounding: Option<Rounding>,
    /// What a claim that cannot be checked lacks.
    pub missing: Option<String>,
    /// The author's comment.
    pub explanation: String,
    /// The label of the figure that goes with it.
    pub figure: Option<String>,
    /// For a digitised curve, its points over ours.
    pub overlay: Option<Figure>,
    /// The name of a lesson, or a web address.
    pub lesson: Option<String>,
}

/// A figure or table of the publication.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Exhibit {
    /// Its published number, such as "Figure 2.4".
    pub label: String,
    /// What it shows.
    pub title: String,
    /// Whether it is a drawing, with nothing to compute.
    pub is_drawing: bool,
    /// The redrawn figure.
    pub figure: Option<Figure>,
    /// Why it could not be redrawn.
    pub failure: Option<String>,
}

/// A file that a study read.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct InputHash {
    /// Its name as the claims file gives it.
    pub file: String,
    /// The SHA-256 of its bytes, in hexadecimal.
    pub sha256: String,
}

/// The findings on one publication.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Report {
    /// The study's title.
    pub title: String,
    /// The publication.
    pub citation: String,
    /// The study's remarks.
    pub note: String,
    /// The claims file, then its inputs.
    pub inputs: Vec<InputHash>,
    /// The claims, in the file's order.
    pub claims: Vec<Finding>,
    /// The figures and tables, by their numbers.
    pub exhibits: Vec<Exhibit>,
}

/// The reports on several publications.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Ledger {
    /// The reports.
    pub reports: Vec<Report>,
}

impl Report {
    /// How many claims have this verdict.
    pub fn count(&self, verdict: Verdict) -> usize {
        self.claims.iter().filter(|claim| claim.verdict == verdict).count()
    }

    /// The claim with this id.
    pub fn claim(&self, id: &str) -> Option<&Finding> {
        self.claims.iter().find(|claim| claim.id == id)
    }
}

impl Ledger {
    /// Every claim of every report.
    pub fn claims(&self) -> impl Iterator<Item = &Finding> {
        self.reports.iter().flat_map(|report| &report.claims)
    }
}
