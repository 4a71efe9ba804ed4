//! One claim: checked when it is read, and judged when the study runs.

use super::format::{Line, StoredClaim};
use super::formula::{Formula, Reader, unless_mistaken};
use super::language::{Bindings, FromValue, Value};
use super::published::{Published, Tolerance};
use super::report::{Attempt, Correction, Finding, Verdict};
use crate::analysis::Response;
use crate::data::Record;
use crate::error::{Result, error};
use crate::plot::Plot;

/// Published values, and how to compute them.
pub(super) struct Trial {
    published: Published,
    pub formula: Formula,
}

pub(super) struct Claim {
    stored: StoredClaim,
    /// None if the claim cannot be checked.
    pub trial: Option<Trial>,
    corrected: Option<Trial>,
}

impl Trial {
    pub fn attempt(&self, bindings: &Bindings) -> Result<Attempt> {
        let compared = self
            .formula
            .value(bindings)
            .and_then(|value| self.formula.line.locate(self.published.compare(&value)));
        let (values, failure) = unless_mistaken(compared)?;
        Ok(Attempt { values: values.unwrap_or_default(), failure })
    }

    fn overlay(&self, title: &str, bindings: &Bindings) -> Option<Plot> {
        let (x, y) = self.published.curve.as_ref()?;
        let ours = Response::from_value(&self.formula.value(bindings).ok()?).ok()?;
        Some(Plot::new(title, "x", "y").curve("Recomputed", &ours).points("Digitised", x, y))
    }
}

impl Claim {
    /// `input` gives an input's value by its name.
    pub fn read(stored: StoredClaim, reader: &Reader, input: &dyn Fn(&str) -> Result<Value>) -> Result<Self> {
        let line: Line = reader.line(&stored.id);
        let Some(compute) = &stored.compute else {
            let states_lack: bool = stored.missing.as_ref().is_some_and(|missing| !missing.trim().is_empty());
            return match states_lack && stored.correction.is_none() {
                true => Ok(Self { stored, trial: None, corrected: None }),
                false => line.locate(Err(error!(
                    File,
                    "a claim needs `compute`, or else `missing` to say why it cannot be checked"
                ))),
            };
        };
        if stored.missing.is_some() {
            return line.locate(Err(error!(File, "a claim has `compute` or `missing`, not both")));
        }
        let tolerance: Tolerance =
            stored.tolerance.as_ref().map_or(Ok(Tolerance::PrintedDigits), |given| {
                reader.line(given).locate(Tolerance::parse(given.get_ref()))
            })?;
        let published = |replacement: Option<_>| {
            let values: Published = match (replacement.or(stored.published.as_ref()), &stored.curve) {
                (Some(text), None) => {
                    reader.line(text).locate(Published::parse(&text.get_ref().0, tolerance))?
                }
                (None, Some(name)) => reader.line(name).locate(
                    input(name.get_ref())
                        .and_then(|value| Published::curve(&Record::from_value(&value)?, tolerance)),
                )?,
                _ => {
                    return line
                        .locate(Err(error!(File, "a claim needs exactly one of `published` and `curve`")));
                }
            };
            match &stored.labels {
                Some(labels) => reader.line(labels).locate(values.labelled(labels.get_ref())),
                None => Ok(values),
            }
        };
        let trial = Trial { published: published(None)?, formula: reader.formula(compute)? };
        let corrected: Option<Trial> = match &stored.correction {
            Some(correction)
                if correction.reason.get_ref().trim().is_empty()
                    || (correction.published.is_none() && correction.compute.is_none()) =>
            {
                return reader.line(&correction.reason).locate(Err(error!(
                    File,
                    "a correction needs a reason, and its own `published` or `compute`"
                )));
            }
            Some(correction) => Some(Trial {
                published: published(correction.published.as_ref())?,
                formula: reader.formula(correction.compute.as_ref().unwrap_or(compute))?,
            }),
            None => None,
        };
        Ok(Self { stored, trial: Some(trial), corrected })
    }

    /// The finding, but for the effect of rounding.
    pub fn judge(&self, bindings: &Bindings, default_lesson: Option<&String>) -> Result<Finding> {
        let stored: &StoredClaim = &self.stored;
        let attempt: Attempt =
            self.trial.as_ref().map(|trial| trial.attempt(bindings)).transpose()?.unwrap_or_default();
        let second: Option<Attempt> =
            self.corrected.as_ref().map(|trial| trial.attempt(bindings)).transpose()?;
        let verdict: Verdict = match (&self.trial, &second) {
            (None, _) => Verdict::NotCheckable,
            _ if attempt.agrees() => Verdict::Reproduced,
            (_, Some(second)) if second.agrees() => Verdict::Corrected,
            _ => Verdict::Differs,
        };
        let correction = second
            .zip(stored.correction.as_ref())
            .map(|(attempt, stated)| Correction { reason: stated.reason.get_ref().clone(), attempt });
        let printed: Option<&String> = self
            .trial
            .as_ref()
            .map(|trial| &trial.published.text)
            .or(stored.published.as_ref().map(|text| &text.get_ref().0));
        Ok(Finding {
            id: stored.id.get_ref().clone(),
            source: stored.source.clone(),
            about: stored.about.clone(),
            published: printed.cloned().unwrap_or_default(),
            tolerance: stored.tolerance.as_ref().map(|given| given.get_ref().to_string().replace('"', "")),
            verdict,
            attempt,
            correction: correction.filter(|_| verdict != Verdict::Reproduced),
            rounding: None,
            missing: stored.missing.clone(),
            explanation: stored.explanation.clone(),
            figure: stored.figure.as_ref().map(|label| label.get_ref().clone()),
            overlay: self
                .trial
                .as_ref()
                .and_then(|trial| trial.overlay(&stored.source, bindings))
                .map(Into::into),
            lesson: stored.lesson.as_ref().or(default_lesson).cloned(),
        })
    }
}
