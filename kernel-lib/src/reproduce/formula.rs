//! Formulas in a TOML file: their lines, the names that they may use, and the order of steps.

use super::format::{Line, Text};
use super::language::{Bindings, Expression, Value, evaluate};
use crate::error::{ErrorKind, Result, error};
use std::collections::{BTreeMap, BTreeSet};
use toml::Spanned;

/// An expression and its place in the file.
pub(crate) struct Formula {
    pub expression: Expression,
    pub line: Line,
}

impl Formula {
    pub fn value(&self, bindings: &Bindings) -> Result<Value> {
        self.line.locate(evaluate(&self.expression, bindings))
    }
}

/// A question without an answer is a finding, given as text; any other error is a mistake in the file.
pub(crate) fn unless_mistaken<T>(outcome: Result<T>) -> Result<(Option<T>, Option<String>)> {
    match outcome {
        Ok(value) => Ok((Some(value), None)),
        Err(cause) if matches!(cause.kind(), ErrorKind::Input | ErrorKind::File) => Err(cause),
        Err(cause) => Ok((None, Some(cause.to_string()))),
    }
}

/// The file's text, and the names that it defines.
pub(crate) struct Reader<'a> {
    pub text: &'a str,
    pub names: BTreeSet<&'a str>,
}

impl Reader<'_> {
    pub fn line<T>(&self, item: &Spanned<T>) -> Line {
        Line::of(item, self.text)
    }

    pub fn formula(&self, text: &Text) -> Result<Formula> {
        let line: Line = self.line(text);
        let expression: Expression = line.locate(Expression::parse(text.get_ref()))?;
        match expression.names().difference(&self.names).next() {
            Some(name) => line.locate(Err(error!(Input, "`{name}` is neither an input nor a step"))),
            None => Ok(Formula { expression, line }),
        }
    }

    pub fn distinct<'t>(&self, items: impl Iterator<Item = &'t Text>) -> Result<BTreeSet<&'t str>> {
        let mut seen: BTreeSet<&str> = BTreeSet::new();
        for item in items {
            if !seen.insert(item.get_ref()) {
                return self.line(item).locate(Err(error!(File, "`{item}` is given twice")));
            }
        }
        Ok(seen)
    }

    pub fn ordered_steps(&self, steps: &BTreeMap<Text, Text>) -> Result<Vec<(String, Formula)>> {
        let mut waiting: Vec<(String, Formula)> = steps
            .iter()
            .map(|(name, text)| Ok((name.to_string(), self.formula(text)?)))
            .collect::<Result<_>>()?;
        let mut ordered: Vec<(String, Formula)> = Vec::new();
        while !waiting.is_empty() {
            let names: BTreeSet<String> = waiting.iter().map(|step| step.0.clone()).collect();
            ordered.extend(
                waiting.extract_if(.., |step| {
                    !step.1.expression.names().iter().any(|name| names.contains(*name))
                }),
            );
            if waiting.len() == names.len() {
                // Following unmet needs for as many steps as there are must end inside the circle.
                let needed = |index: usize| {
                    waiting
                        .iter()
                        .position(|step| waiting[index].1.expression.names().contains(step.0.as_str()))
                        .unwrap_or(index)
                };
                let (name, formula) = &waiting[(0..waiting.len()).fold(0, |index, _| needed(index))];
                return formula.line.locate(Err(error!(File, "the step `{name}` depends on itself")));
            }
        }
        Ok(ordered)
    }
}

/// Adds the value of each step, or the reason that it has none.
pub(crate) fn run_steps(steps: &[(String, Formula)], bindings: &mut Bindings) -> Result<()> {
    for (name, formula) in steps {
        let value: Result<Value> = formula.value(bindings);
        unless_mistaken(value.clone())?;
        bindings.insert(name.clone(), value);
    }
    Ok(())
}
