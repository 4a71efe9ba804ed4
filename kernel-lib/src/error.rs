//! The library's one error type, and the input checks that every module shares.

use serde::{Deserialize, Serialize};
use std::fmt;

/// The result of any library call that can be refused.
pub type Result<T> = std::result::Result<T, Error>;

/// What sort of thing went wrong, for programs that react to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is out of range or inconsistent with another.
    Input,
    /// The question has no answer for this model, such as the final value of a ramp.
    Undefined,
    /// A tuning criterion keeps falling as the gains grow.
    NoMinimum,
    /// A computation could not reach an answer it can vouch for.
    Numerical,
    /// A file could not be read or written.
    File,
}

/// A refusal, with a message that says what to change.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// An error of the given kind.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message: String = message.into();
        Self { kind, message }
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The same error, led by the place where it happened.
    pub fn within(self, place: impl fmt::Display) -> Self {
        Self::new(self.kind, format!("{place}: {}", self.message))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?}: {}", self.kind, self.message)
    }
}

impl std::error::Error for Error {}

/// Builds an [`Error`] of the named kind from a format string.
macro_rules! error {
    ($kind:ident, $($message:tt)+) => {
        $crate::error::Error::new($crate::error::ErrorKind::$kind, format!($($message)+))
    };
}

/// Returns an [`Error`] of the named kind unless the condition holds.
macro_rules! require {
    ($condition:expr, $kind:ident, $($message:tt)+) => {{
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::error!($kind, $($message)+));
        }
    }};
}

pub(crate) use {error, require};

/// Refuses NaN and infinity.
pub(crate) fn finite(name: &str, values: &[f64]) -> Result<()> {
    match values.iter().find(|value| !value.is_finite()) {
        Some(value) => Err(error!(Input, "{name} must be finite, but holds {value}")),
        None => Ok(()),
    }
}

/// Refuses anything but a finite number above zero.
pub(crate) fn positive(name: &str, value: f64) -> Result<()> {
    require!(
        value.is_finite() && value > 0.0,
        Input,
        "{name} must be a finite number above zero, not {value}"
    );
    Ok(())
}

/// Refuses anything but zero or a finite number above it.
pub(crate) fn non_negative(name: &str, value: f64) -> Result<()> {
    require!(
        value.is_finite() && value >= 0.0,
        Input,
        "{name} must be zero or a finite number above it, not {value}"
    );
    Ok(())
}

/// Refuses a time axis that is empty, not finite or not strictly increasing.
pub(crate) fn increasing(name: &str, values: &[f64]) -> Result<()> {
    require!(!values.is_empty(), Input, "{name} must hold at least one value");
    finite(name, values)?;
    match values.windows(2).position(|pair| pair[1] <= pair[0]) {
        Some(index) => Err(error!(
            Input,
            "{name} must increase, but value {} ({}) follows {}",
            index + 2,
            values[index + 1],
            values[index]
        )),
        None => Ok(()),
    }
}

/// Refuses two lists that should pair up and do not.
pub(crate) fn same_length(names: &str, first: &[f64], second: &[f64]) -> Result<()> {
    require!(
        first.len() == second.len(),
        Input,
        "{names} must have the same length, but have {} and {} values",
        first.len(),
        second.len()
    );
    Ok(())
}
