//! From an expression's tree to its value.

use super::value::Position;
use super::{Expression, FromValue, Value, arithmetic};
use crate::error::{Result, error, require};
use std::collections::BTreeMap;

/// The most values that one expression may make.
const MAX_WORK: usize = 20_000_000;

/// The value of every name, or why it has none.
pub(crate) type Bindings = BTreeMap<String, Result<Value>>;

pub(crate) fn evaluate(expression: &Expression, bindings: &Bindings) -> Result<Value> {
    Scope { bindings, locals: Vec::new(), work: 0 }.value(expression)
}

struct Scope<'a> {
    bindings: &'a Bindings,
    locals: Vec<(&'a str, Value)>,
    work: usize,
}

impl<'a> Scope<'a> {
    fn values(&mut self, expressions: &'a [Expression]) -> Result<Vec<Value>> {
        expressions.iter().map(|expression| self.value(expression)).collect()
    }

    fn value(&mut self, expression: &'a Expression) -> Result<Value> {
        let value: Value = match expression {
            Expression::Number(number) => Value::Number(*number),
            Expression::Text(text) => Value::Text(text.clone()),
            Expression::Name(name) => {
                let local =
                    self.locals.iter().rev().find(|local| local.0 == name).map(|local| Ok(local.1.clone()));
                return local
                    .or_else(|| self.bindings.get(name).cloned())
                    .unwrap_or_else(|| Err(error!(Input, "`{name}` is not defined")));
            }
            Expression::List(items) => self.values(items)?.into(),
            Expression::Each { body, name, items } => {
                let mut results: Vec<Value> = Vec::new();
                for item in Vec::<Value>::from_value(&self.value(items)?)? {
                    self.locals.push((name, item));
                    results.push(self.value(body)?);
                    self.locals.pop();
                }
                results.into()
            }
            Expression::Call(function, arguments) => {
                (function.call)(&self.values(arguments)?).map_err(|cause| cause.within(function.name))?
            }
            Expression::Field(owner, name) => self.value(owner)?.field(name)?,
            Expression::Index(list, position) => item(&self.value(list)?, &self.value(position)?)?,
            Expression::Binary(left, operator, right) => {
                arithmetic::apply(&self.value(left)?, *operator, &self.value(right)?)?
            }
        };
        self.work += if let Value::List(items) = &value { items.len().max(1) } else { 1 };
        require!(self.work <= MAX_WORK, Input, "it makes more than {MAX_WORK} values: use shorter lists");
        Ok(value)
    }
}

/// One item of a list, or several for a list of positions.
fn item(list: &Value, position: &Value) -> Result<Value> {
    let Value::List(items) = list else {
        return Err(error!(Input, "only a list has positions, not {}", list.kind()));
    };
    if let Value::List(positions) = position {
        return positions.iter().map(|position| item(list, position)).collect::<Result<_>>().map(Value::List);
    }
    let Position(index) = Position::from_value(position)?;
    items
        .get(index)
        .cloned()
        .ok_or_else(|| error!(Input, "there is no item {} in a list of {}", index + 1, items.len()))
}
