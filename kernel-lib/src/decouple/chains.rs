//! A decoupler's element as series-parallel chains of the plant's own channels, after Kudryashov,
//! Ryazantsev, Kozenko and Khromykh (2016).
//!
//! By Cramer's rule the element is a ratio of two determinants. Each is a sum of products of
//! channels, and each product runs as a chain, so no polynomials are multiplied.

use crate::error::{Result, require};
use crate::model::TransferFunction;
use crate::model::recursion::Recursion;

/// A signed product of channels.
type Product<'a> = (f64, Vec<&'a TransferFunction>);

/// The terms of a determinant that are not zero.
fn products<'a>(rows: &[Vec<&'a TransferFunction>], columns: &[usize]) -> Vec<Product<'a>> {
    let Some((row, rest)) = rows.split_first() else { return vec![(1.0, Vec::new())] };
    let mut terms: Vec<Product> = Vec::new();
    for (place, &column) in
        columns.iter().enumerate().filter(|(_, column)| !row[**column].numerator.is_zero())
    {
        for (sign, mut channels) in products(rest, &[&columns[..place], &columns[place + 1..]].concat()) {
            channels.push(row[column]);
            terms.push((if place % 2 == 0 { sign } else { -sign }, channels));
        }
    }
    terms
}

fn lag(product: &Product) -> f64 {
    product.1.iter().map(|channel| channel.lag()).sum()
}

/// Chains in parallel.
#[derive(Debug, Clone, PartialEq)]
struct Bundle(Vec<Vec<Recursion>>);

impl Bundle {
    /// Each chain starts with its whole delay, less `advance`; its channels then answer at once.
    fn new(products: &[Product], advance: f64) -> Result<Self> {
        let chain = |product: &Product| -> Result<Vec<Recursion>> {
            require!(
                lag(product) >= advance,
                Undefined,
                "it would not be causal: it needs its input {} samples ahead",
                advance - lag(product)
            );
            let time = product.1[0].time;
            let delay: TransferFunction = TransferFunction::constant(product.0, time)
                .with_delay((lag(product) - advance) * time.tick())?;
            [Ok(delay)]
                .into_iter()
                .chain(product.1.iter().map(|channel| channel.advanced(channel.lag())))
                .map(|link| Recursion::new(&link?))
                .collect()
        };
        Ok(Self(products.iter().map(chain).collect::<Result<_>>()?))
    }

    fn peek(&self, input: f64) -> f64 {
        self.0.iter().map(|chain| chain.iter().fold(input, |signal, link| link.peek(signal))).sum()
    }

    fn advance(&mut self, input: f64) {
        for chain in &mut self.0 {
            chain.iter_mut().fold(input, |signal, link| link.step(signal));
        }
    }
}

/// One element: the numerator's chains, followed by the inverse of the denominator's.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Chains {
    numerator: Bundle,
    denominator: Bundle,
    /// The denominator's answer within the sample.
    through: f64,
    /// Whether to feed the denominator with reciprocals, instead of solving for its input.
    pub reciprocal: bool,
}

fn reciprocal(value: f64) -> f64 {
    if value == 0.0 { 0.0 } else { value.recip() }
}

impl Chains {
    /// Unknown `unknown` of `left·x = −right`, where each row holds `left` and then `right`.
    pub fn new(rows: &[Vec<&TransferFunction>], unknown: usize) -> Result<Self> {
        let mut columns: Vec<usize> = (0..rows.len()).collect();
        let bottom: Vec<Product> = products(rows, &columns);
        columns[unknown] = rows.len();
        let top: Vec<Product> =
            products(rows, &columns).into_iter().map(|(sign, channels)| (-sign, channels)).collect();
        let advance: f64 = bottom.iter().map(lag).fold(f64::INFINITY, f64::min);
        let denominator = Bundle::new(&bottom, advance)?;
        let through: f64 = denominator.peek(1.0);
        require!(
            through != 0.0,
            Undefined,
            "the quickest chains cancel, so the denominator cannot be solved for its input"
        );
        Ok(Self { numerator: Bundle::new(&top, advance)?, denominator, through, reciprocal: false })
    }

    pub fn peek(&self, input: f64) -> f64 {
        let middle: f64 = self.numerator.peek(input);
        if self.reciprocal {
            reciprocal(self.denominator.peek(reciprocal(middle)))
        } else {
            (middle - self.denominator.peek(0.0)) / self.through
        }
    }

    pub fn advance(&mut self, input: f64) {
        self.denominator.advance(if self.reciprocal {
            reciprocal(self.numerator.peek(input))
        } else {
            self.peek(input)
        });
        self.numerator.advance(input);
    }
}
