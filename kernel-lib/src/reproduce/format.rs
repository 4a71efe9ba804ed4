//! A claims file as it is stored.

use crate::error::{Error, Result};
use serde::Deserialize;
use std::collections::BTreeMap;
use toml::Spanned;

pub(super) const VERSION: i64 = 1;

pub(crate) type Text = Spanned<String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct File {
    #[serde(rename = "version")]
    _version: i64,
    pub title: String,
    #[serde(default)]
    pub citation: String,
    #[serde(default)]
    pub note: String,
    pub lesson: Option<String>,
    #[serde(default)]
    pub drawings: Vec<Text>,
    #[serde(default)]
    pub inputs: BTreeMap<Text, StoredInput>,
    #[serde(default)]
    pub steps: BTreeMap<Text, Text>,
    #[serde(default)]
    pub claim: Vec<StoredClaim>,
    #[serde(default)]
    pub exhibit: Vec<StoredExhibit>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { record = \"log.csv\" }")]
pub(super) struct StoredInput {
    pub record: Option<String>,
    pub model: Option<String>,
    pub digits: Option<u8>,
    pub printed: Option<Printed>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredClaim {
    pub id: Text,
    pub source: String,
    #[serde(default)]
    pub about: String,
    pub published: Option<Spanned<Printed>>,
    pub curve: Option<Text>,
    pub labels: Option<Text>,
    pub compute: Option<Text>,
    pub tolerance: Option<Spanned<toml::Value>>,
    pub missing: Option<String>,
    pub correction: Option<StoredCorrection>,
    #[serde(default)]
    pub explanation: String,
    pub figure: Option<Text>,
    pub lesson: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredCorrection {
    pub reason: Text,
    pub published: Option<Spanned<Printed>>,
    pub compute: Option<Text>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredExhibit {
    pub label: Text,
    pub title: String,
    pub draw: Option<Text>,
}

/// Printed values. A TOML number would lose its trailing zeros, and with them its precision.
#[derive(Deserialize)]
#[serde(try_from = "toml::Value")]
pub(super) struct Printed(pub String);

impl TryFrom<toml::Value> for Printed {
    type Error = &'static str;

    fn try_from(value: toml::Value) -> std::result::Result<Self, Self::Error> {
        let text = value
            .as_str()
            .ok_or("put printed values in quotes, so that their digits are kept: \"1.50 2.0\"")?;
        Ok(Self(text.split_whitespace().collect::<Vec<&str>>().join(" ")))
    }
}

/// A line of the file.
#[derive(Clone, Copy)]
pub(crate) struct Line(usize);

impl Line {
    pub fn of<T>(item: &Spanned<T>, text: &str) -> Self {
        Self(1 + text.bytes().take(item.span().start).filter(|&byte| byte == b'\n').count())
    }

    /// Puts the line before an error, unless that of an earlier step is there already.
    pub fn locate<T>(self, outcome: Result<T>) -> Result<T> {
        outcome.map_err(|cause: Error| {
            if cause.to_string().starts_with("line ") {
                cause
            } else {
                cause.within(format!("line {}", self.0))
            }
        })
    }
}
