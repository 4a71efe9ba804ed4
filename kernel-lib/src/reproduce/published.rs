//! What a publication says, and whether a computed value agrees with it.

use super::language::{FromValue, Value};
use super::printed::{Printed, words};
use super::report::{Compared, Computed};
use crate::analysis::Response;
use crate::data::Record;
use crate::error::{Result, error, finite, require};
use crate::numeric::significant;

const TRUTHS: [(&str, bool); 6] =
    [("stable", true), ("unstable", false), ("true", true), ("false", false), ("yes", true), ("no", false)];

#[derive(Clone, Copy)]
pub(super) enum Tolerance {
    PrintedDigits,
    Absolute(f64),
    Percent(f64),
}

impl Tolerance {
    pub fn parse(stored: &toml::Value) -> Result<Self> {
        let text: String = stored.as_str().map_or_else(|| stored.to_string(), str::to_owned);
        let percent: Option<&str> = text.trim().strip_suffix('%');
        let size: f64 = Printed::parse(percent.unwrap_or(&text))
            .map(|number| number.value)
            .filter(|size| size.is_finite() && *size >= 0.0)
            .ok_or_else(|| {
                error!(Input, "a tolerance is a number such as 0.05, or a share such as \"2 %\"")
            })?;
        Ok(if percent.is_some() { Self::Percent(size) } else { Self::Absolute(size) })
    }

    /// The allowed distance from a value of this size.
    fn width(self, size: f64, last_digit: f64) -> f64 {
        // The slack keeps a value that lies exactly half a digit off.
        (1.0 + 1e-9)
            * match self {
                Self::PrintedDigits => 0.5 * last_digit,
                Self::Absolute(width) => width,
                Self::Percent(percent) => 0.01 * percent * size.abs(),
            }
    }
}

#[derive(Clone, Copy)]
enum Expected {
    Truth(bool),
    /// Both ends belong to it.
    Range(f64, f64),
}

/// One published value.
struct Item {
    label: String,
    text: String,
    expected: Expected,
}

/// The values of one claim.
pub(super) struct Published {
    pub text: String,
    items: Vec<Item>,
    /// A digitised curve's points.
    pub curve: Option<(Vec<f64>, Vec<f64>)>,
}

fn expected(word: &str, tolerance: Tolerance) -> Result<Expected> {
    if let Some(truth) = TRUTHS.iter().find(|truth| truth.0.eq_ignore_ascii_case(word)) {
        return Ok(Expected::Truth(truth.1));
    }
    let digits: &str = word.trim_start_matches(['<', '>', '=']);
    let (relation, Printed { value, last_digit }) =
        (&word[..word.len() - digits.len()], Printed::require(digits)?);
    let width = |last_digit: f64| if value.is_finite() { tolerance.width(value, last_digit) } else { 0.0 };
    Ok(match relation {
        "" => Expected::Range(value - width(last_digit), value + width(last_digit)),
        "<=" => Expected::Range(f64::NEG_INFINITY, value + width(0.0)),
        "<" => Expected::Range(f64::NEG_INFINITY, (value + width(0.0)).next_down()),
        ">=" => Expected::Range(value - width(0.0), f64::INFINITY),
        ">" => Expected::Range((value - width(0.0)).next_up(), f64::INFINITY),
        _ => return Err(error!(Input, "`{relation}` is none of <, <=, > and >=")),
    })
}

impl Published {
    pub fn parse(text: &str, tolerance: Tolerance) -> Result<Self> {
        let joined: String = text
            .replace('≤', "<=")
            .replace('≥', ">=")
            .replace("< ", "<")
            .replace("> ", ">")
            .replace("= ", "=");
        let item = |word: &str| {
            Ok(Item { label: String::new(), text: word.to_owned(), expected: expected(word, tolerance)? })
        };
        let items: Vec<Item> = words(&joined).map(item).collect::<Result<_>>()?;
        require!(!items.is_empty(), Input, "it holds no value");
        Ok(Self { text: text.to_owned(), items, curve: None })
    }

    /// A share in the tolerance is of the curve's largest value, since a figure is read by its scale.
    pub fn curve(record: &Record, tolerance: Tolerance) -> Result<Self> {
        require!(
            !matches!(tolerance, Tolerance::PrintedDigits),
            Input,
            "a digitised curve needs a tolerance"
        );
        require!(
            record.names().len() == 2,
            Input,
            "a digitised curve has two columns, x and y, not {}",
            record.names().len()
        );
        let (x, y) = (record.column("1")?, record.column("2")?);
        finite("the curve", &[&x[..], &y[..]].concat())?;
        let width: f64 = tolerance.width(y.iter().fold(0.0, |most, value| value.abs().max(most)), 0.0);
        let item = |(x, y): (&f64, &f64)| Item {
            label: format!("at {}", significant(*x, 6)),
            text: significant(*y, 6),
            expected: Expected::Range(y - width, y + width),
        };
        Ok(Self {
            text: format!("a curve of {} points", x.len()),
            items: x.iter().zip(&y).map(item).collect(),
            curve: Some((x, y)),
        })
    }

    pub fn labelled(mut self, labels: &str) -> Result<Self> {
        let labels: Vec<&str> = labels.split_whitespace().collect();
        require!(
            labels.len() == self.items.len(),
            Input,
            "there are {} labels for {} values",
            labels.len(),
            self.items.len()
        );
        self.items.iter_mut().zip(labels).for_each(|(item, label)| item.label = label.to_owned());
        Ok(self)
    }

    pub fn compare(&self, result: &Value) -> Result<Vec<Compared>> {
        let values: Vec<Value> = match &self.curve {
            Some((x, _)) => {
                let curve = Response::from_value(result)?;
                x.iter().map(|&x| curve.at(x).map(Value::Number)).collect::<Result<_>>()?
            }
            None => result.flattened()?,
        };
        // The count may follow from the data, as that of the stable fits does.
        require!(
            values.len() == self.items.len(),
            Undefined,
            "{} values are published, but {} were computed",
            self.items.len(),
            values.len()
        );
        let compare = |(item, value): (&Item, &Value)| {
            let (computed, gap) = match (item.expected, value) {
                (Expected::Truth(said), &Value::Truth(found)) => {
                    (Computed::Truth(found), f64::from(said != found))
                }
                (Expected::Range(low, high), &Value::Number(found)) => {
                    require!(!found.is_nan(), Undefined, "the result is not a number");
                    (
                        Computed::Number(found),
                        if (low..=high).contains(&found) { 0.0 } else { (low - found).max(found - high) },
                    )
                }
                _ => return Err(error!(Input, "`{}` cannot be compared with {}", item.text, value.kind())),
            };
            Ok(Compared {
                label: item.label.clone(),
                published: item.text.clone(),
                computed,
                agrees: gap == 0.0,
                gap,
            })
        };
        self.items.iter().zip(&values).map(compare).collect()
    }
}
