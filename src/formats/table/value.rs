//! What a cell is worth: a number, or a constant expression such as `√3/4`, `np.sqrt(3)/4` or `60°`.
//!
//! The formula language is not used, since these come in other languages' spellings, and end where a
//! space in a list does.

use std::collections::HashMap;
use std::f64::consts::PI;

use unicode_normalization::UnicodeNormalization;

use crate::formats::text;

pub(super) const MAX_NESTING: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum AngleUnit {
    Degrees,
    Radians,
}

impl AngleUnit {
    /// The unit that a word in lower case names.
    pub fn named(word: &str) -> Option<Self> {
        match word {
            "°" | "º" | "˚" | "deg" | "degs" | "degree" | "degrees" => Some(Self::Degrees),
            "rad" | "rads" | "radian" | "radians" => Some(Self::Radians),
            _ => None,
        }
    }

    /// Exact where the result is 0, a half or 1, so that pieces meet at any zoom.
    pub fn sin_cos(self, angle: f64) -> (f64, f64) {
        let (radians, twelfths) = match self {
            Self::Degrees => (angle.to_radians(), angle / 30.0),
            Self::Radians => (angle, angle / PI * 6.0),
        };
        let is_round = (twelfths - twelfths.round()).abs() < 1e-14;
        let exact = |value: f64| {
            let half = (2.0 * value).round() / 2.0;
            if is_round && (value - half).abs() < 1e-9 { half } else { value }
        };
        (exact(radians.sin()), exact(radians.cos()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Value {
    pub number: f64,
    /// What its spelling says, as `60°` and `π/3` do.
    pub unit: Option<AngleUnit>,
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self { number, unit: None }
    }
}

/// The numbers that code has given names to.
pub(super) type Constants = HashMap<String, Value>;

/// The value of a whole cell.
pub(super) fn of_cell(cell: &str) -> Option<Value> {
    if let Some(number) = text::number(cell) {
        return Some(number.into());
    }
    // A date, a range and an accountant's `(0.5)` are no arithmetic.
    let is_date = cell.chars().all(|c| c.is_ascii_digit() || " .-/+".contains(c));
    let is_bracketed = text::number(cell.trim_matches(['(', ')'])).is_some();
    let (value, length) = Parser { rest: cell, constants: &Constants::new(), depth: 1 }.leading()?;
    (length == cell.len() && !is_date && !is_bracketed).then_some(value)
}

/// The value that code starts with, and its length.
pub(super) fn leading(code: &str, constants: &Constants) -> Option<(Value, usize)> {
    Parser { rest: code, constants, depth: 0 }.leading()
}

#[derive(Clone, Copy)]
struct Parser<'a> {
    rest: &'a str,
    constants: &'a Constants,
    /// At 0, a space may divide one value from the next.
    depth: usize,
}

impl<'a> Parser<'a> {
    fn leading(mut self) -> Option<(Value, usize)> {
        let length = self.rest.len();
        let value = self.sum().filter(|value| value.number.is_finite())?;
        Some((value, length - self.rest.len()))
    }

    /// Takes nothing if `read` fails.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let found = read(&mut ahead)?;
        *self = ahead;
        Some(found)
    }

    fn skip_spaces(&mut self) -> bool {
        let length = self.rest.len();
        self.rest = self.rest.trim_start_matches([' ', '\t']);
        self.rest.len() < length
    }

    fn take(&mut self, signs: &[&'static str]) -> Option<&'static str> {
        let sign = signs.iter().find(|sign| self.rest.starts_with(**sign))?;
        self.rest = &self.rest[sign.len()..];
        Some(sign)
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()));
        taken
    }

    fn sum(&mut self) -> Option<Value> {
        let mut sum = self.product()?;
        let term = |parser: &mut Self| {
            let (is_apart, sign) = (parser.skip_spaces(), parser.take(&["+", "-"])?);
            // In `[1 -2]` the sign starts the next number.
            let starts_next = !parser.skip_spaces() && is_apart && parser.depth == 0;
            Some((if sign == "-" { -1.0 } else { 1.0 }, parser.product().filter(|_| !starts_next)?))
        };
        while let Some((sign, term)) = self.attempt(term) {
            sum = Value { number: sum.number + sign * term.number, unit: sum.unit.or(term.unit) };
        }
        Some(sum)
    }

    fn product(&mut self) -> Option<Value> {
        let (mut product, mut was_division) = (self.signed()?, false);
        while let Some((is_division, factor)) = self.attempt(|parser| parser.factor(was_division)) {
            let number =
                if is_division { product.number / factor.number } else { product.number * factor.number };
            // Degrees times π/180 are radians.
            (product, was_division) = (Value { number, unit: factor.unit.or(product.unit) }, is_division);
        }
        Some(product)
    }

    /// The next factor, and whether it divides. `2√3` needs no sign, but `1/2√3` could mean two things.
    fn factor(&mut self, follows_division: bool) -> Option<(bool, Value)> {
        let is_apart = self.skip_spaces();
        if let Some(sign) = self.take(&["*", "×", "·", "⋅", "/", "÷"]) {
            self.skip_spaces();
            return Some((matches!(sign, "/" | "÷"), self.signed()?));
        }
        let is_mathematica = ["Sqrt[", "Cos[", "Sin[", "Pi"].iter().any(|word| self.rest.starts_with(word));
        let is_named =
            self.rest.starts_with(|c: char| c.is_alphabetic() || c == '√' || c == '(' && !is_apart);
        let is_joined = is_mathematica || is_named && !follows_division && (!is_apart || self.depth > 0);
        Some((false, is_joined.then(|| self.power())??))
    }

    fn signed(&mut self) -> Option<Value> {
        let sign = self.take(&["-", "+"]);
        if sign.is_some() {
            self.skip_spaces();
        }
        let value = self.power()?;
        Some(Value { number: if sign == Some("-") { -value.number } else { value.number }, ..value })
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Option<Value>) -> Option<Value> {
        self.depth += 1;
        let value = (self.depth <= MAX_NESTING).then(|| read(self))?;
        self.depth -= 1;
        value
    }

    fn power(&mut self) -> Option<Value> {
        let mut value = self.atom()?;
        if self.take(&[".sqrt()"]).is_some() {
            value = value.number.sqrt().into();
        }
        let unit = self.attempt(|parser| {
            parser.skip_spaces();
            AngleUnit::named(&parser.take_while(|c| c.is_alphabetic() || "°˚".contains(c)).to_lowercase())
        });
        let exponent =
            self.attempt(|parser| parser.take(&["^", "**"]).and_then(|_| parser.nested(Self::signed)));
        let number = exponent.map_or(value.number, |exponent| value.number.powf(exponent.number));
        Some(Value { number, unit: unit.or(value.unit) })
    }

    fn bracketed(&mut self, closing: &'static str) -> Option<Value> {
        self.skip_spaces();
        let value = self.nested(Self::sum)?;
        self.skip_spaces();
        self.take(&[closing]).map(|_| value)
    }

    fn atom(&mut self) -> Option<Value> {
        let first = self.rest.chars().next()?;
        if self.take(&["("]).is_some() {
            self.bracketed(")")
        } else if first.is_ascii_digit() || first == '.' {
            self.literal().map(Value::from)
        } else if matches!(first, '¼'..='¾' | '⅐'..='⅞') {
            self.rest = &self.rest[first.len_utf8()..];
            text::number(&first.to_string().nfkc().collect::<String>()).map(Value::from)
        } else if self.take(&["π"]).is_some() {
            Some(Value { number: PI, unit: Some(AngleUnit::Radians) })
        } else if self.take(&["√"]).is_some() {
            Some(self.nested(Self::atom)?.number.sqrt().into())
        } else {
            let constant = |parser: &mut Self| {
                parser.constants.get(parser.take_while(|c| c.is_alphanumeric() || c == '_')).copied()
            };
            self.attempt(Self::call).or_else(|| self.attempt(constant))
        }
    }

    fn literal(&mut self) -> Option<f64> {
        let start = self.rest;
        self.take_while(|c| c.is_ascii_digit());
        if !self.rest.starts_with("..") && !self.rest.starts_with(".sqrt") && self.take(&["."]).is_some() {
            self.take_while(|c| c.is_ascii_digit());
        }
        self.attempt(|parser| {
            parser.take(&["e", "E", "*^"])?;
            parser.take(&["-", "+"]);
            (!parser.take_while(|c| c.is_ascii_digit()).is_empty()).then_some(())
        });
        let digits = start[..start.len() - self.rest.len()].replace("*^", "e");
        // Before words, `%` is MATLAB's comment.
        let is_percent = self.rest.strip_prefix('%').is_some_and(|rest| {
            !rest.trim_start_matches(' ').starts_with(char::is_alphabetic) || rest.starts_with(" of ")
        });
        let suffix = self.take(&["_f32", "_f64", "f32", "f64", "f", "F", "L", "`"]);
        let percent = if is_percent { self.take(&["%"]) } else { None };
        let runs_on = self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.' && suffix.is_none());
        let is_whole = !runs_on || self.rest.starts_with(".sqrt()") || self.rest.starts_with("...");
        text::number(&(digits + percent.unwrap_or_default())).filter(|_| is_whole)
    }

    /// A function and its argument, or π, with any path before the name.
    fn call(&mut self) -> Option<Value> {
        let mut name = self.take_while(|c| c.is_ascii_alphabetic() || c == '_');
        while let Some(next) = self.attempt(|parser| {
            parser.take(&["32", "64"]);
            parser.take(&[".", "::"])?;
            Some(parser.take_while(|c| c.is_ascii_alphabetic() || c == '_')).filter(|next| !next.is_empty())
        }) {
            name = next;
        }
        let name = name.to_ascii_lowercase();
        let function: fn(Value) -> Value = match name.as_str() {
            "pi" | "m_pi" if !self.rest.starts_with(|c: char| c.is_ascii_digit()) => {
                return Some(Value { number: PI, unit: Some(AngleUnit::Radians) });
            }
            "sqrt" | "sqrtf" => |of| of.number.sqrt().into(),
            "sin" | "sinf" => |of| of.unit.unwrap_or(AngleUnit::Radians).sin_cos(of.number).0.into(),
            "cos" | "cosf" => |of| of.unit.unwrap_or(AngleUnit::Radians).sin_cos(of.number).1.into(),
            "sind" => |of| AngleUnit::Degrees.sin_cos(of.number).0.into(),
            "cosd" => |of| AngleUnit::Degrees.sin_cos(of.number).1.into(),
            "radians" | "toradians" => {
                |of| Value { number: of.number.to_radians(), unit: Some(AngleUnit::Radians) }
            }
            _ => return None,
        };
        self.skip_spaces();
        let argument = match self.take(&["(", "["]) {
            Some(opening) => self.bracketed(if opening == "(" { ")" } else { "]" }),
            // In print, `cos 60` could be in either unit.
            None => {
                self.nested(Self::power).filter(|of| name == "sqrt" || of.unit == Some(AngleUnit::Degrees))
            }
        };
        argument.map(function)
    }
}
