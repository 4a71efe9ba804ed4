//! Running a study: its steps, its verdicts, its figures, and the effect of rounded inputs.

use super::formula::{Formula, run_steps, unless_mistaken};
use super::language::{Bindings, FromValue};
use super::report::{Attempt, Compared, Exhibit, Finding, Ledger, Report, Rounding};
use super::study::Study;
use crate::error::Result;
use crate::plot::Figure;
use rayon::prelude::*;
use std::collections::BTreeSet;

/// Maps on all cores. Of several errors it gives the first, so that a run is repeatable.
fn in_parallel<T: Sync, U: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<U> + Sync + Send,
) -> Result<Vec<U>> {
    items.par_iter().map(work).collect::<Vec<Result<U>>>().into_iter().collect()
}

impl Ledger {
    /// Runs the studies.
    pub fn of(studies: &[Study]) -> Result<Self> {
        Ok(Self { reports: in_parallel(studies, Study::run)? })
    }
}

impl Study {
    /// Computes every claim and figure. A claim that fails is a finding; an error is a mistake in the file.
    pub fn run(&self) -> Result<Report> {
        self.report().map_err(|cause| cause.within(&self.name))
    }

    fn report(&self) -> Result<Report> {
        let mut bindings: Bindings =
            self.inputs.iter().map(|(name, input)| (name.clone(), input.value(0, 0.0))).collect();
        run_steps(&self.steps, &mut bindings)?;
        let claims: Vec<Finding> = in_parallel(&self.claims, |claim| {
            let mut finding: Finding = claim.judge(&bindings, self.lesson.as_ref())?;
            if let Some(trial) =
                claim.trial.as_ref().filter(|_| finding.attempt.values.iter().any(|value| !value.agrees))
            {
                finding.rounding =
                    self.rounding(&trial.formula, &|moved| trial.attempt(moved), &finding.attempt, &bindings);
            }
            Ok(finding)
        })?;
        let exhibits: Vec<Exhibit> = in_parallel(&self.exhibits, |(exhibit, formula)| {
            let Some(formula) = formula else { return Ok(exhibit.clone()) };
            let drawn = formula
                .value(&bindings)
                .and_then(|value| Figure::from_value(&value))
                .and_then(|figure| figure.svg().map(|_| figure));
            let (figure, failure) = unless_mistaken(formula.line.locate(drawn))?;
            Ok(Exhibit { figure, failure, ..exhibit.clone() })
        })?;
        Ok(Report { claims, exhibits, ..self.heading.clone() })
    }

    /// The inputs and steps that a formula rests on.
    fn needs<'a>(&'a self, formula: &'a Formula) -> BTreeSet<&'a str> {
        self.steps.iter().rev().fold(formula.expression.names(), |mut needs, (name, step)| {
            if needs.contains(name.as_str()) {
                needs.extend(step.expression.names());
            }
            needs
        })
    }

    /// The bindings with one rounded number moved, and those of `needs` that follow from it redone.
    fn moved(
        &self,
        bindings: &Bindings,
        needs: &BTreeSet<&str>,
        input: &str,
        index: usize,
        share: f64,
    ) -> Bindings {
        let (mut bindings, mut changed) = (bindings.clone(), BTreeSet::from([input]));
        bindings.insert(input.to_owned(), self.inputs[input].value(index, share));
        for (name, step) in self.steps.iter().filter(|step| needs.contains(step.0.as_str())) {
            if !step.expression.names().is_disjoint(&changed) {
                changed.insert(name);
                bindings.insert(name.clone(), step.value(&bindings));
            }
        }
        bindings
    }

    fn rounding(
        &self,
        formula: &Formula,
        retry: &(dyn Fn(&Bindings) -> Result<Attempt> + Sync),
        first: &Attempt,
        bindings: &Bindings,
    ) -> Option<Rounding> {
        let needs: BTreeSet<&str> = self.needs(formula);
        let used = self.inputs.iter().filter(|(name, _)| needs.contains(name.as_str()));
        let numbers: Vec<(&str, usize)> = used
            .flat_map(|(name, input)| (0..input.rounded_count()).map(|index| (name.as_str(), index)))
            .collect();
        let tries: Vec<[Vec<Compared>; 2]> = numbers
            .par_iter()
            .map(|&(name, index)| {
                [-0.5, 0.5].map(|share| {
                    retry(&self.moved(bindings, &needs, name, index, share)).unwrap_or_default().values
                })
            })
            .collect();
        let is_within_reach = |(place, value): (usize, &Compared)| {
            let progress =
                |moved: &Vec<Compared>| moved.get(place).map_or(0.0, |moved| value.progress_to(moved));
            tries.iter().map(|[down, up]| progress(down).max(progress(up)).max(0.0)).sum::<f64>() >= value.gap
        };
        (!tries.is_empty()).then(|| {
            if first.values.iter().enumerate().all(is_within_reach) {
                Rounding::CouldExplain
            } else {
                Rounding::CannotExplain
            }
        })
    }
}
