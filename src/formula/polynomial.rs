//! Programs that are polynomials in two inputs, multiplied out.

use std::collections::BTreeMap;

use super::Program;
use super::operation::Operation;
use super::program::Leaf;

/// The highest degree that is multiplied out.
const MAX_DEGREE: u32 = 9;

/// Coefficients by the powers of the two inputs. A term stays even when its coefficient is 0, so
/// the degree follows from how a formula is written, and not from its numbers.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Polynomial(BTreeMap<[u32; 2], f64>);

impl Polynomial {
    fn term(powers: [u32; 2], coefficient: f64) -> Self {
        Self(BTreeMap::from([(powers, coefficient)]))
    }

    pub fn coefficient(&self, powers: [u32; 2]) -> f64 {
        self.0.get(&powers).copied().unwrap_or(0.0)
    }

    pub fn degree(&self) -> u32 {
        self.0.keys().map(|[i, j]| i + j).max().unwrap_or(0)
    }

    /// Whether only the input of this index has an effect.
    pub fn is_of_one_input(&self, input: usize) -> bool {
        self.0.iter().all(|(powers, coefficient)| powers[1 - input] == 0 || *coefficient == 0.0)
    }

    fn scaled(mut self, factor: impl Fn(f64) -> f64) -> Self {
        self.0.values_mut().for_each(|coefficient| *coefficient = factor(*coefficient));
        self
    }

    fn plus(mut self, other: Self) -> Self {
        other
            .0
            .into_iter()
            .for_each(|(powers, coefficient)| *self.0.entry(powers).or_default() += coefficient);
        self
    }

    fn times(&self, other: &Self) -> Option<Self> {
        let terms = self
            .0
            .iter()
            .flat_map(|([i, j], a)| other.0.iter().map(move |([k, l], b)| Self::term([i + k, j + l], a * b)));
        (self.degree() + other.degree() <= MAX_DEGREE).then(|| terms.reduce(Self::plus))?
    }
}

impl Program {
    /// Each result as a polynomial in the two inputs, if all are polynomials with finite coefficients.
    pub fn polynomials(&self) -> Option<Vec<Polynomial>> {
        let leaf = |leaf| match leaf {
            Leaf::Input(index) => Some(Polynomial::term([u32::from(index == 0), u32::from(index == 1)], 1.0)),
            fixed => Some(Polynomial::term([0, 0], self.leaf(fixed, &[]))),
        };
        let apply = |operation, [a, b, c]: [Option<Polynomial>; 3]| {
            let (a, b, c) = (a?, b?, c?);
            match operation {
                Operation::Add => Some(a.plus(b)),
                Operation::Subtract => Some(a.plus(b.scaled(|value| -value))),
                Operation::Negate => Some(a.scaled(|value| -value)),
                Operation::Multiply => a.times(&b),
                Operation::MultiplyAdd => Some(a.times(&b)?.plus(c)),
                Operation::Square => a.times(&a),
                Operation::Divide if b.degree() == 0 => Some(a.scaled(|value| value / b.coefficient([0, 0]))),
                _ => None,
            }
        };
        let is_finite = |polynomial: &Polynomial| polynomial.0.values().all(|value| value.is_finite());
        self.run(leaf, apply).into_iter().map(|result| result.filter(is_finite)).collect()
    }
}
