//! What a program and its derivatives can be anywhere in a box: interval arithmetic, carried
//! through the chain rule.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::{Add, Mul, Neg, Sub};

use super::Program;
use super::operation::Operation;
use super::program::Leaf;

/// A closed range that is sure to hold a value. One that may be undefined is [`Self::ANY`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    const ANY: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };
    const ZERO: Self = Self { low: 0.0, high: 0.0 };
    const UNIT: Self = Self { low: 0.0, high: 1.0 };

    pub fn point(value: f64) -> Self {
        if value.is_finite() { Self { low: value, high: value } } else { Self::ANY }
    }

    /// Holds the values, with room for the rounding that went into them.
    fn around<const N: usize>(values: [f64; N]) -> Self {
        const ROUNDING: f64 = 4.0 * f64::EPSILON;
        if !values.iter().all(|value| value.is_finite()) {
            return Self::ANY;
        }
        let low = values.into_iter().fold(f64::INFINITY, f64::min);
        let high = values.into_iter().fold(f64::NEG_INFINITY, f64::max);
        Self { low: low - ROUNDING * low.abs(), high: high + ROUNDING * high.abs() }
    }

    pub fn middle(self) -> f64 {
        0.5 * (self.low + self.high)
    }

    pub fn radius(self) -> f64 {
        0.5 * (self.high - self.low)
    }

    pub fn is_bounded(self) -> bool {
        self.radius().is_finite()
    }

    pub fn holds(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// Under a function that only rises or only falls.
    fn through(self, function: impl Fn(f64) -> f64) -> Self {
        if self.is_bounded() { Self::around([function(self.low), function(self.high)]) } else { Self::ANY }
    }

    fn abs(self) -> Self {
        let (a, b) = (self.low.abs(), self.high.abs());
        match self.is_bounded() {
            true => Self { low: if self.holds(0.0) { 0.0 } else { a.min(b) }, high: a.max(b) },
            false => Self::ANY,
        }
    }

    fn square(self) -> Self {
        self.abs().through(|value| value * value)
    }

    fn reciprocal(self) -> Self {
        if self.holds(0.0) { Self::ANY } else { self.through(f64::recip) }
    }

    /// Under a sine or cosine, which is 1 at `crest`.
    fn wave(self, function: fn(f64) -> f64, crest: f64) -> Self {
        let passes =
            |angle: f64| ((self.high - angle) / TAU + 1e-9).floor() >= (self.low - angle) / TAU - 1e-9;
        let ends = self.through(function);
        match ends.is_bounded() {
            true => Self {
                low: if passes(crest + PI) { -1.0 } else { ends.low },
                high: if passes(crest) { 1.0 } else { ends.high },
            },
            false => Self::ANY,
        }
    }

    fn sin(self) -> Self {
        self.wave(f64::sin, FRAC_PI_2)
    }

    fn cos(self) -> Self {
        self.wave(f64::cos, 0.0)
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::around([self.low + other.low, self.high + other.high])
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::around([
            self.low * other.low,
            self.low * other.high,
            self.high * other.low,
            self.high * other.high,
        ])
    }
}

/// A value over a box, with its slope along each of the two inputs. The slopes are unbounded
/// where the value may jump.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Enclosure {
    pub value: Interval,
    pub slopes: [Interval; 2],
}

impl Enclosure {
    pub(super) fn flat(value: Interval) -> Self {
        if value.is_bounded() { Self { value, slopes: [Interval::ZERO; 2] } } else { Self::jumping(value) }
    }

    fn jumping(value: Interval) -> Self {
        Self { value, slopes: [Interval::ANY; 2] }
    }

    /// The chain rule: each operand comes with the derivative with respect to it.
    fn chained<const N: usize>(value: Interval, operands: [(Self, Interval); N]) -> Self {
        let along = |axis: usize| {
            let moving = operands.iter().filter(|(operand, _)| operand.slopes[axis] != Interval::ZERO);
            moving.fold(Interval::ZERO, |sum, (operand, rate)| sum + operand.slopes[axis] * *rate)
        };
        if value.is_bounded() { Self { value, slopes: [along(0), along(1)] } } else { Self::jumping(value) }
    }

    fn is_flat(self) -> bool {
        self.slopes == [Interval::ZERO; 2]
    }

    /// A value that changes only by steps, when `operands` do.
    fn stepped(value: Interval, operands: &[Self]) -> Self {
        let stays = value.low == value.high || operands.iter().all(|operand| operand.is_flat());
        if stays { Self::flat(value) } else { Self::jumping(value) }
    }

    /// Either of two values, with no jump where one takes over from the other.
    fn either(self, other: Self) -> Self {
        Self {
            value: self.value.hull(other.value),
            slopes: [0, 1].map(|k| self.slopes[k].hull(other.slopes[k])),
        }
    }

    pub(super) fn apply(operation: Operation, [a, b, c]: [Self; 3]) -> Self {
        let (x, y, one) = (a.value, b.value, Interval::point(1.0));
        let unary = |operation, operand| Self::apply(operation, [operand, b, c]);
        let comparison = |always: bool, never: bool| {
            Self::stepped(Interval { low: f64::from(always), high: f64::from(!never) }, &[a, b])
        };
        match operation {
            Operation::Add => Self::chained(x + y, [(a, one), (b, one)]),
            Operation::Subtract => Self::chained(x - y, [(a, one), (b, -one)]),
            Operation::Multiply => Self::chained(x * y, [(a, y), (b, x)]),
            Operation::MultiplyAdd => Self::chained(x * y + c.value, [(a, y), (b, x), (c, one)]),
            Operation::Divide => {
                let inverse = y.reciprocal();
                Self::chained(x * inverse, [(a, inverse), (b, -(x * inverse.square()))])
            }
            Operation::Power => {
                unary(Operation::Exp, Self::apply(Operation::Multiply, [unary(Operation::Log, a), b, c]))
            }
            Operation::Min if !(x + y).is_bounded() => Self::jumping(Interval::ANY),
            Operation::Min if x.high < y.low => a,
            Operation::Min if y.high < x.low => b,
            Operation::Min => {
                Self { value: Interval { high: x.high.min(y.high), ..x.hull(y) }, ..a.either(b) }
            }
            Operation::Max => {
                let [a, b] = [a, b].map(|operand| unary(Operation::Negate, operand));
                unary(Operation::Negate, Self::apply(Operation::Min, [a, b, c]))
            }
            Operation::Atan2 if !(x + y).is_bounded() => Self::jumping(Interval::ANY),
            // Across the negative axis the angle jumps by a turn.
            Operation::Atan2 if x.holds(0.0) && y.low <= 0.0 => Self::jumping(Interval::around([-PI, PI])),
            Operation::Atan2 => {
                let corners = [(x.low, y.low), (x.low, y.high), (x.high, y.low), (x.high, y.high)];
                let inverse = (x.square() + y.square()).reciprocal();
                let angle = Interval::around(corners.map(|(rise, run)| rise.atan2(run)));
                Self::chained(angle, [(a, y * inverse), (b, -(x * inverse))])
            }
            Operation::Less => comparison(x.high < y.low, x.low >= y.high),
            Operation::LessOrEqual => comparison(x.high <= y.low, x.low > y.high),
            Operation::Equal => comparison(x == y && x.low == x.high, x.high < y.low || y.high < x.low),
            Operation::Negate => Self { value: -x, slopes: a.slopes.map(Neg::neg) },
            Operation::Square => Self::chained(x.square(), [(a, x + x)]),
            Operation::Abs => {
                Self::chained(x.abs(), [(a, Interval { low: x.low.signum(), high: x.high.signum() })])
            }
            Operation::Floor => Self::stepped(Interval { low: x.low.floor(), high: x.high.floor() }, &[a]),
            Operation::Sqrt => {
                let root = x.through(f64::sqrt);
                Self::chained(root, [(a, (root + root).reciprocal())])
            }
            Operation::Exp => Self::chained(x.through(f64::exp), [(a, x.through(f64::exp))]),
            Operation::Log => Self::chained(x.through(f64::ln), [(a, x.reciprocal())]),
            Operation::Sin => Self::chained(x.sin(), [(a, x.cos())]),
            Operation::Cos => Self::chained(x.cos(), [(a, -x.sin())]),
            Operation::Select if x.low > 0.0 => b,
            Operation::Select if x.high == 0.0 => c,
            Operation::Select if a.is_flat() => b.either(c),
            Operation::Select => Self::jumping(y.hull(c.value)),
            Operation::Random => Self::flat(Interval::UNIT),
            Operation::Word(_) if !(x + y).is_bounded() => Self::jumping(Interval::ANY),
            Operation::Word(operation) if x.low == x.high && y.low == y.high => {
                Self::flat(Interval::point(operation.apply(x.low, y.low)))
            }
            Operation::Word(_) => {
                Self::stepped(Interval { low: i32::MIN.into(), high: u32::MAX.into() }, &[a, b])
            }
        }
    }
}

impl Program {
    /// The two results of a program of two inputs, over a box and for every random number.
    pub fn enclose(&self, sides: [Interval; 2]) -> [Enclosure; 2] {
        let run = |sides: [Interval; 2]| {
            let leaf = |leaf| match leaf {
                Leaf::Input(index) => Enclosure {
                    value: sides[index],
                    slopes: [0, 1].map(|axis| Interval::point(f64::from(axis == index))),
                },
                fixed => Enclosure::flat(Interval::point(self.leaf(fixed, &[]))),
            };
            self.run(leaf, Enclosure::apply)
        };
        let middle = sides.map(|side| Interval::point(side.middle()));
        let (whole, at_middle) = (run(sides), run(middle));
        // Plain intervals take x − x to be twice as wide as x. The mean value theorem does not.
        [0, 1].map(|index| {
            let Enclosure { value, slopes } = whole[index];
            let centered =
                (0..2).fold(at_middle[index].value, |sum, k| sum + slopes[k] * (sides[k] - middle[k]));
            Enclosure {
                value: Interval { low: value.low.max(centered.low), high: value.high.min(centered.high) },
                slopes,
            }
        })
    }
}
