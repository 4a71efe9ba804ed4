//! One student's variant of a lab.

use super::check::Check;
use super::given::Given;
use super::question::{Judgement, Question};
use crate::data::{parse_versioned, read_text};
use crate::display::Table;
use crate::error::{Result, error, require};
use crate::model::{TransferFunction, TransferMatrix};
use crate::reproduce::language::FromValue;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

pub(super) const VERSION: i64 = 1;
/// The file beside a student's notebook that holds their variant.
pub const VARIANT_FILE: &str = "variant.toml";
/// While a notebook is graded, this variable names the file that collects its answers.
pub const ANSWERS_VARIABLE: &str = "MUFFLE_ANSWERS";
/// Stands for an answer that has not been worked out yet.
pub const UNANSWERED: f64 = f64::NAN;

/// A student's data and questions. It can judge an answer, but does not hold the right one.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lab {
    pub(super) version: i64,
    pub(super) ticket: String,
    pub(super) given: BTreeMap<String, Given>,
    pub(super) question: Vec<Question>,
}

impl std::fmt::Debug for Lab {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Lab {}", self.ticket)
    }
}

impl Lab {
    /// Opens the variant beside the notebook. The ticket makes sure that the two belong together.
    pub fn open(ticket: &str) -> Result<Self> {
        let lab: Self = Self::read(Path::new(VARIANT_FILE))?;
        require!(
            lab.ticket == ticket,
            Input,
            "this notebook and the {VARIANT_FILE} beside it were made for different students: use both files of your own folder"
        );
        Ok(lab)
    }

    /// Reads a variant's file.
    pub fn read(path: &Path) -> Result<Self> {
        read_text(path)
            .and_then(|text| parse_versioned(&text, VERSION))
            .map_err(|cause| cause.within(path.display()))
    }

    /// The text of its file.
    pub fn to_toml(&self) -> Result<String> {
        toml::to_string(self).map_err(|cause| error!(File, "cannot store the variant: {cause}"))
    }

    fn get<T: FromValue>(&self, name: &str) -> Result<T> {
        let given: &Given = self
            .given
            .get(name)
            .ok_or_else(|| error!(Input, "you are not given `{name}`, only {:?}", self.given.keys()))?;
        T::from_value(&given.value()?).map_err(|cause| cause.within(name))
    }

    /// A number that you are given.
    pub fn number(&self, name: &str) -> Result<f64> {
        self.get(name)
    }

    /// A list of numbers that you are given.
    pub fn list(&self, name: &str) -> Result<Vec<f64>> {
        self.get(name)
    }

    /// A model that you are given.
    pub fn model(&self, name: &str) -> Result<TransferFunction> {
        self.get(name)
    }

    /// A matrix of models that you are given.
    pub fn matrix(&self, name: &str) -> Result<TransferMatrix> {
        self.get(name)
    }

    /// All that you are given.
    pub fn table(&self) -> Table {
        let describe = |given: &Given| {
            let numbers = |list: &[f64]| {
                list.iter()
                    .map(|&number| crate::numeric::significant(number, 6))
                    .collect::<Vec<String>>()
                    .join(", ")
            };
            match given {
                Given::Number(number) => numbers(&[*number]),
                Given::List(list) if list.len() <= 6 => numbers(list),
                Given::List(list) => format!("a list of {} numbers", list.len()),
                Given::Model(_) => given
                    .value()
                    .and_then(|value| TransferFunction::from_value(&value))
                    .map_or(String::new(), |model| model.to_string()),
                Given::Matrix(_) => "a matrix of models".to_owned(),
            }
        };
        Table::new("Your variant", &[])
            .rows(self.given.iter().map(|(name, given)| vec![name.clone(), describe(given)]))
    }

    /// Judges an answer, and nothing else.
    pub fn judge(&self, question: &str, values: &[f64]) -> Result<Judgement> {
        let found: &Question = self
            .question
            .iter()
            .find(|known| known.id == question)
            .ok_or_else(|| error!(Input, "there is no question `{question}`"))?;
        Ok(found.judge(
            &self.ticket,
            self.given.iter().map(|(name, given)| (name.clone(), given.value())).collect(),
            values,
        ))
    }

    /// Hands in an answer, and tells you at once how it fares. The last one for each question counts.
    pub fn submit(&self, question: &str, values: &[f64]) -> Result<Check> {
        if let Some(path) = std::env::var_os(ANSWERS_VARIABLE) {
            let line: String =
                values.iter().fold(question.to_owned(), |line, value| format!("{line} {value:e}")) + "\n";
            let file = std::fs::File::options().create(true).append(true).open(path);
            file.and_then(|mut file| file.write_all(line.as_bytes()))
                .map_err(|cause| error!(File, "cannot record the answer: {cause}"))?;
        }
        Ok(self.judge(question, values)?.check)
    }
}

crate::display::shown_as_table!(Lab);
