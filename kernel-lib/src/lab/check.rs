//! A verdict on an exercise, judged by what the answer does and not by what it is.

use crate::numeric::significant;
use serde::{Deserialize, Serialize};

/// How one condition turned out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    /// It holds.
    Met,
    /// The value is too small.
    TooLow,
    /// The value is too large.
    TooHigh,
    /// It does not hold, or the value is not a number.
    Failed,
}

/// One thing that an answer must achieve.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Condition {
    /// What is measured.
    pub name: String,
    /// What the answer achieved, if it is a number.
    pub value: Option<f64>,
    /// The goal, in words.
    pub wanted: String,
    /// The outcome.
    pub verdict: Verdict,
    /// The hint that fits the outcome.
    pub hint: Option<String>,
}

/// The conditions of one exercise. Each hint belongs to the condition before it.
///
/// ```
/// use muffle::prelude::*;
/// let check = Check::new("1.1").between("Overshoot, %", 12.0, 0.0, 5.0).if_high("Lower the gain.");
/// assert!(!check.passed());
/// assert_eq!(check.hints(), ["Lower the gain."]);
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[must_use = "each method returns a changed copy"]
pub struct Check {
    /// The exercise's number.
    pub exercise: String,
    /// Its conditions.
    pub conditions: Vec<Condition>,
}

impl Check {
    /// An exercise with no conditions yet.
    pub fn new(exercise: &str) -> Self {
        Self { exercise: exercise.to_owned(), conditions: Vec::new() }
    }

    /// Demands a value from `least` to `most`.
    pub fn between(&self, name: &str, value: f64, least: f64, most: f64) -> Self {
        let verdict: Verdict = match value {
            _ if (least..=most).contains(&value) => Verdict::Met,
            _ if value < least => Verdict::TooLow,
            _ if value > most => Verdict::TooHigh,
            _ => Verdict::Failed,
        };
        let wanted: String = match (least.is_finite(), most.is_finite()) {
            (true, false) => format!("wanted: at least {}", significant(least, 8)),
            (false, true) => format!("wanted: at most {}", significant(most, 8)),
            _ => format!("wanted: {} to {}", significant(least, 8), significant(most, 8)),
        };
        self.with(Condition { name: name.to_owned(), value: Some(value), wanted, verdict, hint: None })
    }

    /// Demands a value within `tolerance` of `target`.
    pub fn near(&self, name: &str, value: f64, target: f64, tolerance: f64) -> Self {
        self.between(name, value, target - tolerance, target + tolerance)
    }

    /// Demands a value of `least` or more.
    pub fn at_least(&self, name: &str, value: f64, least: f64) -> Self {
        self.between(name, value, least, f64::INFINITY)
    }

    /// Demands a value of `most` or less.
    pub fn at_most(&self, name: &str, value: f64, most: f64) -> Self {
        self.between(name, value, f64::NEG_INFINITY, most)
    }

    /// Demands that something is true.
    pub fn holds(&self, name: &str, holds: bool) -> Self {
        let verdict: Verdict = if holds { Verdict::Met } else { Verdict::Failed };
        self.with(Condition {
            name: name.to_owned(),
            value: None,
            wanted: String::new(),
            verdict,
            hint: None,
        })
    }

    /// A hint for when the last condition fails in any way that has no hint yet.
    pub fn hint(&self, hint: &str) -> Self {
        self.hint_when(hint, |verdict| verdict != Verdict::Met)
    }

    /// A hint for when the last condition's value is too small.
    pub fn if_low(&self, hint: &str) -> Self {
        self.hint_when(hint, |verdict| verdict == Verdict::TooLow)
    }

    /// A hint for when the last condition's value is too large.
    pub fn if_high(&self, hint: &str) -> Self {
        self.hint_when(hint, |verdict| verdict == Verdict::TooHigh)
    }

    /// Whether there are conditions and all are met.
    pub fn passed(&self) -> bool {
        !self.conditions.is_empty()
            && self.conditions.iter().all(|condition| condition.verdict == Verdict::Met)
    }

    /// The hints that apply.
    pub fn hints(&self) -> Vec<String> {
        self.conditions.iter().filter_map(|condition| condition.hint.clone()).collect()
    }

    fn with(&self, condition: Condition) -> Self {
        let mut check: Self = self.clone();
        check.conditions.push(condition);
        check
    }

    fn hint_when(&self, hint: &str, applies: fn(Verdict) -> bool) -> Self {
        let mut check: Self = self.clone();
        if let Some(last) = check.conditions.last_mut().filter(|last| applies(last.verdict)) {
            last.hint.get_or_insert_with(|| hint.to_owned());
        }
        check
    }
}
