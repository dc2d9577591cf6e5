//! The functions and constants that every formula knows.
//!
//! Most functions are written in the language itself, so that each backend has only the few
//! [`Operation`]s to get right.

use std::f64::consts::{E, PI, TAU};
use std::sync::OnceLock;

use super::Formula;
use super::operation::{Operation, WordOperation};

/// A parameter or an intermediate value of the same name hides one of these.
pub(super) const CONSTANTS: [(&str, f64); 3] = [("pi", PI), ("tau", TAU), ("e", E)];

pub(super) struct Function {
    pub name: &'static str,
    pub arguments: &'static [&'static str],
    pub body: Body,
}

pub(super) enum Body {
    Primitive(Operation),
    Formula(&'static str),
}

impl Function {
    pub fn usage(&self) -> String {
        format!("{}({})", self.name, self.arguments.join(", "))
    }

    /// The body of one that is written in the language. It is parsed when it is first wanted.
    pub fn formula(&self) -> Option<&'static Formula> {
        static PARSED: [OnceLock<Formula>; FUNCTIONS.len()] = [const { OnceLock::new() }; _];
        let Body::Formula(text) = self.body else { return None };
        let index = FUNCTIONS.iter().position(|function| function.name == self.name)?;
        let parse = || Formula::parse(text, self.arguments).expect("a test parses every function");
        Some(PARSED[index].get_or_init(parse))
    }
}

pub(super) fn function(name: &str) -> Option<&'static Function> {
    FUNCTIONS.iter().find(|function| function.name == name)
}

const fn primitive(name: &'static str, arguments: &'static [&'static str], operation: Operation) -> Function {
    Function { name, arguments, body: Body::Primitive(operation) }
}

const fn derived(name: &'static str, arguments: &'static [&'static str], text: &'static str) -> Function {
    Function { name, arguments, body: Body::Formula(text) }
}

pub(super) const FUNCTIONS: &[Function] = &[
    primitive("sin", &["x"], Operation::Sin),
    primitive("cos", &["x"], Operation::Cos),
    derived("tan", &["x"], "sin(x)/cos(x)"),
    derived("asin", &["x"], "atan2(x, sqrt((1 - x)*(1 + x)))"),
    derived("acos", &["x"], "atan2(sqrt((1 - x)*(1 + x)), x)"),
    derived("atan", &["x"], "atan2(x, 1)"),
    primitive("atan2", &["y", "x"], Operation::Atan2),
    primitive("sqrt", &["x"], Operation::Sqrt),
    primitive("exp", &["x"], Operation::Exp),
    primitive("log", &["x"], Operation::Log),
    primitive("ln", &["x"], Operation::Log),
    derived("log2", &["x"], "log(x)/log(2)"),
    derived("log10", &["x"], "log(x)/log(10)"),
    derived("pow", &["x", "y"], "x^y"),
    derived("cbrt", &["x"], "sign(x)*abs(x)^(1/3)"),
    derived("hypot", &["x", "y"], "sqrt(x^2 + y^2)"),
    primitive("abs", &["x"], Operation::Abs),
    derived("sign", &["x"], "x > 0 ? 1 : x < 0 ? -1 : x"),
    primitive("min", &["x", "y"], Operation::Min),
    primitive("max", &["x", "y"], Operation::Max),
    derived("clamp", &["x", "low", "high"], "min(max(x, low), high)"),
    derived("mix", &["from", "to", "t"], "from + (to - from)*t"),
    primitive("floor", &["x"], Operation::Floor),
    derived("ceil", &["x"], "-floor(-x)"),
    derived("round", &["x"], "x < 0 ? -floor(0.5 - x) : floor(x + 0.5)"),
    derived("trunc", &["x"], "x < 0 ? ceil(x) : floor(x)"),
    derived("fract", &["x"], "x - floor(x)"),
    derived("mod", &["x", "y"], "x - y*floor(x/y)"),
    derived("fmod", &["x", "y"], "x - y*trunc(x/y)"),
    derived("sinh", &["x"], "(exp(x) - exp(-x))*0.5"),
    derived("cosh", &["x"], "(exp(x) + exp(-x))*0.5"),
    derived("tanh", &["x"], "1 - 2/(exp(2*x) + 1)"),
    derived("asinh", &["x"], "sign(x)*log(abs(x) + sqrt(x^2 + 1))"),
    derived("acosh", &["x"], "log(x + sqrt(x - 1)*sqrt(x + 1))"),
    derived("atanh", &["x"], "0.5*log((1 + x)/(1 - x))"),
    derived("if", &["condition", "then", "otherwise"], "condition ? then : otherwise"),
    primitive("random", &[], Operation::Random),
    derived("gaussian", &[], "sqrt(-2*log(1 - random()))*cos(tau*random())"),
    primitive("wrapping_add", &["a", "b"], Operation::Word(WordOperation::Add)),
    primitive("wrapping_mul", &["a", "b"], Operation::Word(WordOperation::Multiply)),
    primitive("xor", &["a", "b"], Operation::Word(WordOperation::Xor)),
    primitive("bit_and", &["a", "b"], Operation::Word(WordOperation::And)),
    primitive("shift_right", &["a", "bits"], Operation::Word(WordOperation::ShiftRight)),
    primitive("signed", &["a"], Operation::Word(WordOperation::Signed)),
    // Multiplications by odd numbers carry each bit upwards, and the shifts bring it down again.
    derived(
        "hash",
        &["x", "y", "z"],
        "stir(a, k) = wrapping_mul(xor(a, shift_right(a, 15)), k)
        take(a, b) = stir(wrapping_add(a, floor(b)), 2654435761)
        shift_right(stir(stir(take(take(take(1013904223, x), y), z), 1597334677), 3812015801), 8)/16777216",
    ),
    // Perlin's gradient noise, with his quintic fade. A corner's gradient is three bytes of its hash.
    derived(
        "noise",
        &["x", "y", "z"],
        "u = fract(x); v = fract(y); t = fract(z)
        corner(i, j, k) = {
            bits = 16777216*hash(floor(x) + i, floor(y) + j, floor(z) + k)
            slope(byte) = bit_and(shift_right(bits, 8*byte), 255)/127.5 - 1
            slope(0)*(u - i) + slope(1)*(v - j) + slope(2)*(t - k)
        }
        fade(s) = s^3*(10 + s*(6*s - 15))
        edge(j, k) = mix(corner(0, j, k), corner(1, j, k), fade(u))
        face(k) = mix(edge(0, k), edge(1, k), fade(v))
        mix(face(0), face(1), fade(t))",
    ),
];
