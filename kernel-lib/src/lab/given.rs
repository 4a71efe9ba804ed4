//! The data that a student is given.

use crate::error::{Result, error, finite};
use crate::model::{Coefficients, Time, TransferFunction, TransferMatrix};
use crate::reproduce::language::{FromValue, Value};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum Given {
    Number(f64),
    List(Vec<f64>),
    Model(StoredModel),
    Matrix(Vec<Vec<StoredModel>>),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct StoredModel {
    num: Vec<f64>,
    den: Vec<f64>,
    delay: f64,
    sample_time: Option<f64>,
}

impl StoredModel {
    fn of(model: &TransferFunction) -> Result<Self> {
        let Coefficients { numerator, denominator, delay } = model.coefficients()?;
        Ok(Self { num: numerator, den: denominator, delay, sample_time: Time::sample_time(model.time()) })
    }

    fn model(&self) -> Result<TransferFunction> {
        match self.sample_time {
            Some(sample_time) => TransferFunction::discrete(&self.num, &self.den, sample_time),
            None => TransferFunction::new(&self.num, &self.den),
        }?
        .with_delay(self.delay)
    }
}

impl Given {
    pub fn of(value: &Value) -> Result<Self> {
        if let Ok(model) = TransferFunction::from_value(value) {
            return StoredModel::of(&model).map(Self::Model);
        }
        match (value, TransferMatrix::from_value(value)) {
            (_, Ok(matrix)) => matrix
                .rows()
                .iter()
                .map(|row| row.iter().map(StoredModel::of).collect())
                .collect::<Result<_>>()
                .map(Self::Matrix),
            (&Value::Number(number), _) => finite("it", &[number]).map(|()| Self::Number(number)),
            (Value::List(_), _) => {
                Vec::from_value(value).and_then(|list| finite("it", &list).map(|()| Self::List(list)))
            }
            _ => Err(error!(
                Input,
                "a student can be given a number, a list of numbers, a model or a matrix, not {}",
                value.kind()
            )),
        }
    }

    pub fn value(&self) -> Result<Value> {
        Ok(match self {
            Self::Number(number) => (*number).into(),
            Self::List(list) => list.clone().into(),
            Self::Model(stored) => stored.model()?.into(),
            Self::Matrix(rows) => TransferMatrix::new(
                rows.iter().map(|row| row.iter().map(StoredModel::model).collect()).collect::<Result<_>>()?,
            )?
            .into(),
        })
    }
}
