//! A routine as source text.

mod c;
mod rust;
mod structured_text;

use super::routine::{Slot, Statement};
use super::{Precision, Routine};
use crate::error::{Result, error, require};
use serde::{Deserialize, Serialize};

/// A language to export to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Language {
    /// An IEC 61131-3 function block.
    StructuredText,
    /// C99 without any library.
    C,
    /// A Rust module that needs neither `std` nor allocation.
    Rust,
}

impl Routine {
    /// The source text, with `name` in its identifiers. Refused if rounding has made the routine
    /// unstable or changed its gain.
    pub fn export(&self, language: Language, name: &str) -> Result<String> {
        if let Some(fault) = &self.fault {
            return Err(error!(
                Undefined,
                "{fault}. Use the state-space form, more digits, a longer sample time or a lower order"
            ));
        }
        let is_word =
            |word: &str| !word.is_empty() && word.chars().all(|letter| letter.is_ascii_alphanumeric());
        require!(
            name.len() <= 24
                && name.starts_with(|letter: char| letter.is_ascii_alphabetic())
                && name.split('_').all(is_word),
            Input,
            "the name {name:?} cannot be an identifier: start with a letter, and use up to 24 Latin letters, digits and single underscores"
        );
        Ok(match language {
            Language::StructuredText => structured_text::write(self, name),
            Language::C => c::write(self, name),
            Language::Rust => rust::write(self, name),
        })
    }

    /// The opening comment's lines. They hold none of a user's text.
    fn heading(&self) -> [String; 2] {
        [
            self.description.clone(),
            format!(
                "Written by Muffle for {}. Run it once every {} time units of the model.",
                self.precision, self.sample_time
            ),
        ]
    }

    /// The shortest literal that reads back as the stored value. It always has a decimal point.
    fn literal(&self, value: f64) -> String {
        let text: String = if self.precision == Precision::Double {
            format!("{value:?}")
        } else {
            format!("{:?}", value as f32)
        };
        if text.contains('.') { text } else { text.replace('e', ".0e") }
    }

    /// A variable's name; `owner` leads those that outlive a sample, and `outputs` the outputs.
    fn variable(&self, slot: Slot, owner: &str, outputs: &str) -> String {
        match slot {
            Slot::Input(index) => self.inputs[index].clone(),
            Slot::Output(index) => format!("{outputs}{}", self.outputs[index]),
            Slot::State(index) => format!("{owner}x[{index}]"),
            Slot::Work(index) => format!("w{index}"),
        }
    }

    /// Whether any statement reads an input, which a strict compiler wants to know.
    fn reads(&self, input: usize) -> bool {
        self.statements.iter().any(|statement| match statement {
            Statement::Sum(_, terms) => terms.iter().any(|term| term.1 == Slot::Input(input)),
            Statement::Delay { source, .. } => *source == Slot::Input(input),
            Statement::Clamp(..) => false,
        })
    }
}

/// A weighted sum, in the syntax that all three languages share.
fn expression(
    terms: &[(f64, Slot)],
    literal: impl Fn(f64) -> String,
    variable: impl Fn(Slot) -> String,
) -> String {
    let mut text = String::new();
    for (index, &(weight, slot)) in terms.iter().enumerate() {
        text += [["", "-"], [" + ", " - "]][usize::from(index > 0)][usize::from(weight < 0.0)];
        text += &if weight.abs() == 1.0 {
            variable(slot)
        } else {
            format!("{} * {}", literal(weight.abs()), variable(slot))
        };
    }
    if text.is_empty() { literal(0.0) } else { text }
}

/// Lines at a depth of indentation, each ended.
fn block(depth: usize, lines: impl IntoIterator<Item = String>) -> String {
    lines.into_iter().map(|line| format!("{}{line}\n", "    ".repeat(depth))).collect()
}
