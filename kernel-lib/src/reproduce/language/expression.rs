//! From an expression's text to its tree.

use super::functions::{self, Function};
use crate::error::{Result, error, require};
use std::collections::BTreeSet;

/// Keeps the recursion of parsing and evaluating far from the stack's end.
const MAX_DEPTH: usize = 100;
/// The binary operators, the loosest first.
const LEVELS: [&[char]; 3] = [&['<', '>'], &['+', '-'], &['*', '/']];

/// A parsed expression. Its functions exist and have the right number of arguments.
pub(crate) enum Expression {
    Number(f64),
    Text(String),
    Name(String),
    List(Vec<Expression>),
    /// `[body for name in items]`
    Each {
        body: Box<Expression>,
        name: String,
        items: Box<Expression>,
    },
    Call(&'static Function, Vec<Expression>),
    Field(Box<Expression>, String),
    Index(Box<Expression>, Box<Expression>),
    Binary(Box<Expression>, char, Box<Expression>),
}

impl Expression {
    pub fn parse(text: &str) -> Result<Self> {
        let mut parser = Parser { rest: text.trim_start(), depth: 0 };
        let expression: Self = parser.binary(0)?;
        require!(parser.rest.is_empty(), Input, "expected an operator or the end {}", parser.place());
        Ok(expression)
    }

    /// The names that it takes from outside.
    pub fn names(&self) -> BTreeSet<&str> {
        match self {
            Self::Number(_) | Self::Text(_) => BTreeSet::new(),
            Self::Name(name) => BTreeSet::from([name.as_str()]),
            Self::List(items) | Self::Call(_, items) => items.iter().flat_map(Self::names).collect(),
            Self::Each { body, name, items } => {
                body.names().into_iter().filter(|found| found != name).chain(items.names()).collect()
            }
            Self::Field(owner, _) => owner.names(),
            Self::Index(left, right) | Self::Binary(left, _, right) => &left.names() | &right.names(),
        }
    }

    /// Whether an expression can refer to something by this name.
    pub fn is_name(text: &str) -> bool {
        matches!(Self::parse(text), Ok(Self::Name(name)) if name == text)
    }
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn place(&self) -> String {
        match self.rest.is_empty() {
            true => "at the end".to_owned(),
            false => format!("at `{}`", self.rest.chars().take(20).collect::<String>()),
        }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    fn symbol(&mut self, choices: &[char]) -> Option<char> {
        self.rest.starts_with(choices).then(|| self.take(1))?.chars().next()
    }

    fn expect(&mut self, symbol: char) -> Result<()> {
        self.symbol(&[symbol]).map(drop).ok_or_else(|| error!(Input, "expected `{symbol}` {}", self.place()))
    }

    fn next_word(&self) -> &'a str {
        self.rest.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap_or_default()
    }

    fn name(&mut self) -> Result<String> {
        let word: &str = self.next_word();
        require!(
            word.starts_with(|letter: char| !letter.is_numeric()),
            Input,
            "expected a name or a value {}",
            self.place()
        );
        Ok(self.take(word.len()).to_owned())
    }

    fn deepen(&mut self) -> Result<()> {
        self.depth += 1;
        require!(self.depth <= MAX_DEPTH, Input, "it is too deeply nested: split it into steps");
        Ok(())
    }

    fn binary(&mut self, level: usize) -> Result<Expression> {
        let Some(operators) = LEVELS.get(level) else { return self.signed() };
        let (depth, mut left) = (self.depth, self.binary(level + 1)?);
        while let Some(operator) = self.symbol(operators) {
            self.deepen()?;
            left = Expression::Binary(left.into(), operator, self.binary(level + 1)?.into());
        }
        self.depth = depth;
        Ok(left)
    }

    /// A sign binds more loosely than a power, and a power more loosely than a call.
    fn signed(&mut self) -> Result<Expression> {
        let depth: usize = self.depth;
        self.deepen()?;
        let result: Expression = if self.symbol(&['-']).is_some() {
            Expression::Binary(Expression::Number(-1.0).into(), '*', self.signed()?.into())
        } else {
            let base: Expression = self.suffixed()?;
            match self.symbol(&['^']) {
                Some(operator) => Expression::Binary(base.into(), operator, self.signed()?.into()),
                None => base,
            }
        };
        self.depth = depth;
        Ok(result)
    }

    fn suffixed(&mut self) -> Result<Expression> {
        let mut result: Expression = self.atom()?;
        while let Some(symbol) = self.symbol(&['.', '[']) {
            self.deepen()?;
            if symbol == '[' {
                result = Expression::Index(result.into(), self.binary(0)?.into());
                self.expect(']')?;
                continue;
            }
            let name: String = self.name()?;
            result = match self.symbol(&['(']) {
                Some(_) => self.call(&name, vec![result])?,
                None => Expression::Field(result.into(), name),
            };
        }
        Ok(result)
    }

    fn atom(&mut self) -> Result<Expression> {
        if self.rest.starts_with(|letter: char| letter.is_ascii_digit()) {
            return self.number();
        }
        if let Some(quote) = self.rest.chars().next().filter(|letter| ['\'', '"'].contains(letter)) {
            let length: usize = self.rest[1..]
                .find(quote)
                .ok_or_else(|| error!(Input, "the quotation {} is not closed", self.place()))?;
            return Ok(Expression::Text(self.take(length + 2)[1..=length].to_owned()));
        }
        match self.symbol(&['(', '[']) {
            Some('(') => self.binary(0).and_then(|inner| self.expect(')').map(|()| inner)),
            Some(_) => self.list(),
            None => {
                let name: String = self.name()?;
                if self.symbol(&['(']).is_some() {
                    self.call(&name, Vec::new())
                } else {
                    Ok(Expression::Name(name))
                }
            }
        }
    }

    fn number(&mut self) -> Result<Expression> {
        let bytes: &[u8] = self.rest.as_bytes();
        let belongs = |&index: &usize| match bytes[index] {
            b'+' | b'-' => bytes[index - 1].eq_ignore_ascii_case(&b'e'),
            byte => byte.is_ascii_digit() || b".eE".contains(&byte),
        };
        let text: &str = self.take((0..bytes.len()).take_while(belongs).count());
        text.parse().map(Expression::Number).map_err(|_| error!(Input, "`{text}` is not a number"))
    }

    fn list(&mut self) -> Result<Expression> {
        if self.symbol(&[']']).is_some() {
            return Ok(Expression::List(Vec::new()));
        }
        let first: Expression = self.binary(0)?;
        if self.next_word() != "for" {
            self.rest.starts_with(']').then_some(()).map_or_else(|| self.expect(','), Ok)?;
            return self.items(vec![first], ']').map(Expression::List);
        }
        self.name()?;
        let name: String = self.name()?;
        require!(self.next_word() == "in", Input, "expected `in` {}", self.place());
        self.name()?;
        let items: Expression = self.binary(0)?;
        self.expect(']').map(|()| Expression::Each { body: first.into(), name, items: items.into() })
    }

    fn items(&mut self, mut items: Vec<Expression>, closing: char) -> Result<Vec<Expression>> {
        while self.symbol(&[closing]).is_none() {
            items.push(self.binary(0)?);
            require!(
                self.symbol(&[',']).is_some() || self.rest.starts_with(closing),
                Input,
                "expected `,` or `{closing}` {}",
                self.place()
            );
        }
        Ok(items)
    }

    fn call(&mut self, name: &str, arguments: Vec<Expression>) -> Result<Expression> {
        let (function, arguments) = (functions::find(name)?, self.items(arguments, ')')?);
        require!(
            arguments.len() == function.parameters.len(),
            Input,
            "{} takes {} arguments, not {}",
            function.signature(),
            function.parameters.len(),
            arguments.len()
        );
        Ok(Expression::Call(function, arguments))
    }
}
