//! What an expression can give, and how that passes to and from the library's types.

use crate::analysis::Response;
use crate::data::Record;
use crate::decouple::DigitalDecoupler;
use crate::error::{Error, Result, error, require};
use crate::identify::{Experiment, StepTest};
use crate::model::{Pid, TransferFunction, TransferMatrix};
use crate::numeric::{Complex, Matrix};
use crate::plot::{Figure, Plot};
use crate::simulate::{Programme, Simulation};
use crate::tune::CascadePlant;
use std::any::Any;
use std::sync::Arc;

/// The longest list that a claims file can ask for.
pub(super) const MAX_LENGTH: usize = 1_000_000;

/// A value. It is cheap to copy.
#[derive(Clone)]
pub(crate) enum Value {
    Number(f64),
    Truth(bool),
    Text(String),
    List(Arc<[Value]>),
    /// Named parts. Their names belong to the file format, not to the library's structs.
    Fields(Arc<[(&'static str, Value)]>),
    /// One of the library's types, and what to call it.
    Object(Arc<dyn Any + Send + Sync>, &'static str),
}

/// Builds [`Value::Fields`].
macro_rules! fields {
    ($($name:ident: $value:expr),+ $(,)?) => { Value::Fields([$((stringify!($name), Value::from($value))),+].into()) };
}
pub(super) use fields;

impl Value {
    /// What to call it in a message.
    pub fn kind(&self) -> String {
        match self {
            Self::Number(_) => "a number".to_owned(),
            Self::Truth(_) => "a truth value".to_owned(),
            Self::Text(_) => "a text".to_owned(),
            Self::List(_) => "a list".to_owned(),
            Self::Fields(fields) => format!(
                "a result with the fields {}",
                fields.iter().map(|field| field.0).collect::<Vec<&str>>().join(", ")
            ),
            Self::Object(_, kind) => (*kind).to_owned(),
        }
    }

    fn is_not(&self, wanted: &str) -> Error {
        error!(Input, "expected {wanted}, but found {}", self.kind())
    }

    /// The values in it, however deeply its lists are nested.
    pub fn flattened(&self) -> Result<Vec<Self>> {
        let (mut pending, mut found) = (vec![self], Vec::new());
        while let Some(value) = pending.pop() {
            match value {
                Self::List(items) => pending.extend(items.iter().rev()),
                other => found.push(other.clone()),
            }
            require!(found.len() <= MAX_LENGTH, Input, "a list may hold at most {MAX_LENGTH} values");
        }
        Ok(found)
    }

    /// A field; of a list, that field of every item.
    pub(super) fn field(&self, name: &str) -> Result<Self> {
        let found: Option<Self> = match self {
            Self::List(items) => {
                Some(Self::List(items.iter().map(|item| item.field(name)).collect::<Result<_>>()?))
            }
            Self::Fields(fields) => fields.iter().find(|field| field.0 == name).map(|field| field.1.clone()),
            _ => None,
        };
        found.ok_or_else(|| error!(Input, "there is no field `{name}` in {}", self.kind()))
    }

    fn object<T: Clone + 'static>(&self) -> Option<T> {
        if let Self::Object(object, _) = self { object.downcast_ref().cloned() } else { None }
    }
}

/// A type that a value can be read as.
pub(crate) trait FromValue: Sized {
    fn from_value(value: &Value) -> Result<Self>;
}

impl FromValue for Value {
    fn from_value(value: &Value) -> Result<Self> {
        Ok(value.clone())
    }
}

impl FromValue for f64 {
    fn from_value(value: &Value) -> Result<Self> {
        if let Value::Number(number) = value { Ok(*number) } else { Err(value.is_not("a number")) }
    }
}

impl FromValue for usize {
    fn from_value(value: &Value) -> Result<Self> {
        let number: f64 = f64::from_value(value)?;
        require!(
            number.fract() == 0.0 && (0.0..=MAX_LENGTH as f64).contains(&number),
            Input,
            "expected a whole number from 0 to {MAX_LENGTH}, but found {number}"
        );
        Ok(number as usize)
    }
}

/// Counted from 1 in the file, and held here from 0.
pub(super) struct Position(pub usize);

impl FromValue for Position {
    fn from_value(value: &Value) -> Result<Self> {
        usize::from_value(value)?
            .checked_sub(1)
            .map(Self)
            .ok_or_else(|| error!(Input, "positions count from 1"))
    }
}

impl FromValue for String {
    fn from_value(value: &Value) -> Result<Self> {
        if let Value::Text(text) = value { Ok(text.clone()) } else { Err(value.is_not("a text in quotes")) }
    }
}

impl<T: FromValue> FromValue for Vec<T> {
    fn from_value(value: &Value) -> Result<Self> {
        if let Value::List(items) = value {
            items.iter().map(T::from_value).collect()
        } else {
            Err(value.is_not("a list"))
        }
    }
}

macro_rules! simple_values {
    ($($source:ty => |$value:ident| $built:expr;)+) => {$(
        impl From<$source> for Value {
            fn from($value: $source) -> Self {
                $built
            }
        }
    )+};
}

simple_values! {
    f64 => |number| Self::Number(number);
    usize => |count| Self::Number(count as f64);
    bool => |truth| Self::Truth(truth);
    Complex => |number| fields!(re: number.re, im: number.im, magnitude: number.magnitude());
    Matrix => |matrix| matrix.rows().into();
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

/// After `or` comes another type that can stand in.
macro_rules! objects {
    ($($object:ty => $kind:literal $(or $other:expr)?;)+) => {$(
        impl From<$object> for Value {
            fn from(object: $object) -> Self {
                Self::Object(Arc::new(object), $kind)
            }
        }
        impl FromValue for $object {
            fn from_value(value: &Value) -> Result<Self> {
                value.object()$(.or_else(|| $other(value)))?.ok_or_else(|| value.is_not($kind))
            }
        }
    )+};
}

objects! {
    TransferFunction => "a model" or |value: &Value| value.object::<Pid>()?.transfer_function().ok();
    TransferMatrix => "a matrix of models" or |value: &Value| value.object::<TransferFunction>().map(Into::into);
    Figure => "a figure" or |value: &Value| value.object::<Plot>().map(Into::into);
    Plot => "a plot";
    Pid => "a controller";
    Record => "a record";
    Response => "a curve";
    StepTest => "a step test";
    Experiment => "an experiment";
    CascadePlant => "a cascade's plant";
    DigitalDecoupler => "a digital decoupler";
    Simulation => "a simulation";
    Programme => "a programme";
}
