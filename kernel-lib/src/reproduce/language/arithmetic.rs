//! The operators, on numbers, lists, curves and models.

use super::{FromValue, Value};
use crate::analysis::Response;
use crate::error::{Result, error, require};
use crate::model::{TransferFunction, TransferMatrix};

pub(super) fn apply(left: &Value, operator: char, right: &Value) -> Result<Value> {
    let each = |items: &[Value], operate: &dyn Fn(usize, &Value) -> Result<Value>| {
        items
            .iter()
            .enumerate()
            .map(|(index, item)| operate(index, item))
            .collect::<Result<_>>()
            .map(Value::List)
    };
    match (left, right) {
        (&Value::Number(first), &Value::Number(second)) => Ok(match operator {
            '<' => (first < second).into(),
            '>' => (first > second).into(),
            '+' => (first + second).into(),
            '-' => (first - second).into(),
            '*' => (first * second).into(),
            '/' => (first / second).into(),
            _ => first.powf(second).into(),
        }),
        (Value::List(first), Value::List(second)) => {
            require!(
                first.len() == second.len(),
                Input,
                "`{operator}` joins lists of {} and {} items",
                first.len(),
                second.len()
            );
            each(first, &|index, item| apply(item, operator, &second[index]))
        }
        (Value::List(items), _) => each(items, &|_, item| apply(item, operator, right)),
        (_, Value::List(items)) => each(items, &|_, item| apply(left, operator, item)),
        (Value::Number(_), _) if matches!(operator, '+' | '*') => with_object(right, operator, left),
        (Value::Number(_), _) if operator == '-' => {
            apply(&with_object(right, '*', &Value::Number(-1.0))?, '+', left)
        }
        _ => with_object(left, operator, right),
    }
}

fn with_object(left: &Value, operator: char, right: &Value) -> Result<Value> {
    let refusal = || error!(Input, "`{operator}` cannot join {} and {}", left.kind(), right.kind());
    let number: Option<f64> = f64::from_value(right).ok();
    let factor: Option<f64> = number
        .filter(|_| matches!(operator, '*' | '/'))
        .map(|number| if operator == '*' { number } else { 1.0 / number });
    let sign: Option<f64> =
        [('+', 1.0), ('-', -1.0)].into_iter().find(|pair| pair.0 == operator).map(|pair| pair.1);
    if let Ok(curve) = Response::from_value(left) {
        return Ok(match (factor, sign, number) {
            (Some(factor), ..) => curve.scaled(factor),
            (_, Some(sign), Some(number)) => curve.shifted(sign * number),
            (_, Some(sign), None) => {
                curve.minus(&Response::from_value(right).map_err(|_| refusal())?.scaled(-sign))?
            }
            _ => return Err(refusal()),
        }
        .into());
    }
    if let Ok(model) = TransferFunction::from_value(left) {
        let other: TransferFunction = match number {
            Some(number) => TransferFunction::constant(number, model.time()),
            None => TransferFunction::from_value(right).map_err(|_| refusal())?,
        };
        return Ok(match (factor, sign) {
            (Some(factor), _) => model.scaled(factor)?,
            (_, Some(sign)) => model.parallel(&other.scaled(sign)?)?,
            _ if operator == '*' => model.series(&other)?,
            _ => return Err(refusal()),
        }
        .into());
    }
    match (TransferMatrix::from_value(left), factor, TransferMatrix::from_value(right)) {
        (Ok(matrix), Some(factor), _) => Ok(matrix.scaled(factor)?.into()),
        (Ok(first), _, Ok(second)) if operator == '*' => Ok((&first * &second)?.into()),
        _ => Err(refusal()),
    }
}
