//! One question of a student's variant, and how an answer to it is judged.

use super::check::Check;
use super::fingerprint::Scale;
use crate::error::{Result, error};
use crate::reproduce::language::{Bindings, Expression, FromValue, Value, evaluate};
use serde::{Deserialize, Serialize};

/// It asks either for values, known by their fingerprints, or for a design that meets requirements.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Question {
    pub id: String,
    /// The names of the answer's values.
    pub answer: Vec<String>,
    pub tolerance_percent: Option<f64>,
    pub fingerprints: Vec<String>,
    pub hint: String,
    pub mistakes: Vec<Mistake>,
    /// Names and formulas, each after those that it uses.
    pub steps: Vec<(String, String)>,
    pub requirements: Vec<Requirement>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Mistake {
    pub fingerprints: Vec<String>,
    pub hint: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Requirement {
    pub name: String,
    pub value: String,
    pub least: Option<f64>,
    pub most: Option<f64>,
    pub hint: String,
}

/// What an answer earns.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Judgement {
    /// From 0 to 1: the share of values that are right, or all or nothing for a design.
    pub share: f64,
    /// What holds, what does not, and the hints.
    pub check: Check,
}

impl Question {
    pub fn scale(&self, ticket: &str, index: usize) -> Scale {
        Scale {
            tolerance: 0.01 * self.tolerance_percent.unwrap_or(0.0),
            salt: format!("{ticket} {} {index}", self.id),
        }
    }

    pub fn judge(&self, ticket: &str, given: Bindings, values: &[f64]) -> Judgement {
        let check = Check::new(&self.id);
        let refusal =
            |name: &str, hint: &str| Judgement { share: 0.0, check: check.holds(name, false).hint(hint) };
        if values.len() != self.answer.len() {
            return refusal(
                "The number of values",
                &format!("Submit these, in this order: {}.", self.answer.join(", ")),
            );
        }
        if values.iter().all(|value| value.is_nan()) {
            return refusal("Answered", "Compute the answer in the cell above, and run both cells.");
        }
        if self.tolerance_percent.is_some() {
            return self.judge_values(ticket, values);
        }
        match self.judge_design(given, values) {
            Ok(check) => Judgement { share: f64::from(check.passed()), check },
            Err(cause) => refusal("The design can be tried", &cause.to_string()),
        }
    }

    fn judge_values(&self, ticket: &str, values: &[f64]) -> Judgement {
        let (mut check, mut right) = (Check::new(&self.id), 0.0);
        for (index, (name, &value)) in self.answer.iter().zip(values).enumerate() {
            let scale: Scale = self.scale(ticket, index);
            let is_near = |fingerprints: &[String], value: f64| {
                fingerprints.get(index).is_some_and(|known| scale.recognises(known, value))
            };
            let is_right: bool = is_near(&self.fingerprints, value);
            let hint: &str = match self.mistakes.iter().find(|mistake| is_near(&mistake.fingerprints, value))
            {
                Some(mistake) => &mistake.hint,
                None if is_near(&self.fingerprints, -value) => "Check the sign.",
                None => &self.hint,
            };
            check = check
                .holds(&format!("{name}, to {} %", self.tolerance_percent.unwrap_or(0.0)), is_right)
                .hint(hint);
            right += f64::from(is_right);
        }
        Judgement { share: right / values.len() as f64, check }
    }

    fn judge_design(&self, mut bindings: Bindings, values: &[f64]) -> Result<Check> {
        crate::error::finite("the answer", values)?;
        bindings.extend(
            self.answer.iter().zip(values).map(|(name, &value)| (name.clone(), Ok(Value::Number(value)))),
        );
        let value = |formula: &str, bindings: &Bindings| evaluate(&Expression::parse(formula)?, bindings);
        for (name, formula) in &self.steps {
            bindings.insert(name.clone(), value(formula, &bindings));
        }
        self.requirements.iter().try_fold(
            Check::new(&self.id),
            |check, Requirement { name, value: formula, least, most, hint }| {
                Ok(match value(formula, &bindings) {
                    Ok(Value::Truth(holds)) => check.holds(name, holds).hint(hint),
                    Ok(_) if least.or(*most).is_none() => {
                        return Err(error!(Input, "the requirement `{name}` needs `least` or `most`"));
                    }
                    Ok(found) => check
                        .between(
                            name,
                            f64::from_value(&found)?,
                            least.unwrap_or(f64::NEG_INFINITY),
                            most.unwrap_or(f64::INFINITY),
                        )
                        .hint(hint),
                    Err(cause) => check.holds(name, false).hint(&cause.to_string()),
                })
            },
        )
    }
}
