//! Formulas for tests, and how far their values may stray in f32.

use proptest::prelude::*;

use super::interval::Enclosure;
use super::library::FUNCTIONS;
use super::operation::Operation;
use super::{Formula, Interval, Numbers, Parameters, Program, syntax};

pub(super) const NAMES: [&str; 3] = ["x", "y", "k"];

pub(super) fn compiled_as(text: &str, k: f64, numbers: Numbers) -> Program {
    let parameters = Parameters::from([("k".to_owned(), k)]);
    Program::compile(&Formula::parse(text, &NAMES).unwrap(), &NAMES[..2], &parameters, numbers)
}

/// With k = 3.
pub(crate) fn compiled(text: &str) -> Program {
    compiled_as(text, 3.0, Numbers::Buffered)
}

/// Formulas over x, y and k that use every operator and every function but the random ones.
pub(crate) fn any_formula() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![
        3 => prop::sample::select(&NAMES[..]).prop_map(str::to_owned),
        1 => (0..40).prop_map(|eighths| (f64::from(eighths) / 8.0).to_string()),
    ];
    leaf.prop_recursive(4, 24, 3, |inner| {
        let mut forms: Vec<String> =
            ["-A", "!A", "A ? B : C", "(A)^3", "(A)^-2", "(A)^(B)"].map(String::from).into();
        for operator in syntax::LEVELS.concat().into_iter().chain(["+", "-", "*"].repeat(4)) {
            forms.extend([format!("A {operator} B"), format!("(A) {operator} (B)")]);
        }
        let functions = FUNCTIONS.iter().filter(|function| !function.arguments.is_empty());
        forms.extend(
            functions.map(|f| format!("{}({})", f.name, ["A", "B", "C"][..f.arguments.len()].join(", "))),
        );
        (prop::sample::select(forms), [inner.clone(), inner.clone(), inner])
            .prop_map(|(form, [a, b, c])| form.replace('A', &a).replace('B', &b).replace('C', &c))
    })
}

/// Formulas, with their values at x = −2, y = 0.5 and k = 3.
pub(crate) const KNOWN: &[(&str, f64)] = &[
    ("1 + 2*3 - 4/8", 6.5),
    ("-x^2", -4.0),
    ("x^3", -8.0),
    ("x^k", -8.0),
    ("x^(k + 1)", 16.0),
    ("x^-k", -0.125),
    ("2^3^2", 512.0),
    ("x % k", 1.0),
    ("fmod(x, k)", -2.0),
    ("x < y < k", 1.0),
    ("k > y > 0.75", 0.0),
    ("x > 0 || y > 0 && k == 3", 1.0),
    ("x && !y", 0.0),
    ("x > 0 ? 1 : y > 0 ? 2 : 3", 2.0),
    ("a = x*y; b = a + k\n(b + 1)*b # note", 6.0),
    ("e = 2; e*k", 6.0),
    ("f(x, t) = x*t + k; g(k) = { y = k + 1; f(y, k) }; g(2) + y", 9.5),
    ("f() = e; e = 2; f() > e", 1.0),
    ("a = 0; for i from -1 to 3 { b = i*y; a = a + b }; a", 2.5),
    ("a = y; n = 0; for i from 1 to 9 while a < k { a = 2*a; n = i } a + n", 7.0),
    ("a = 0; for i from 1 to 3 { for j from 1 to 3 while j <= i { a = a + y; a = a + 1 } }; a", 9.0),
    ("a = 1; for i from 1 to 3 while i != 2 { a = a*x }; a", -2.0),
    ("bit_and(wrapping_mul(wrapping_add(x, 1), 4294967291), 255) + signed(xor(x, k))", 2.0),
    ("shift_right(x, 30) + noise(x, k, 1)", 3.0),
    ("xor(sqrt(x), 1)", f64::NAN),
    ("2 × π − tau + 1e−1", 0.1),
    ("x > 0 ? sqrt(x) : 7", 7.0),
    ("sqrt(x) < 1 || sqrt(x) >= 1 || sqrt(x) != 1", 0.0),
    ("min(sqrt(x), 1)", f64::NAN),
    ("x^y", f64::NAN),
    ("1/(x + 2)", f64::NAN),
];

/// Where a value must lie if each instruction errs no more than WGSL allows: a few units in the last
/// place, or 2⁻¹¹ for an angle or a sine. `None` if an instruction may be undefined or overflow.
pub(crate) fn within_rounding(program: &Program, point: [f64; 2]) -> Option<Interval> {
    let widened = |value: Interval, absolute: f64| {
        let size = value.low.abs().max(value.high.abs());
        let slack = 2e-5 * size + absolute;
        (size < 1e6).then_some(Enclosure::flat(Interval { low: value.low - slack, high: value.high + slack }))
    };
    let leaf = |leaf| match Interval::point(program.leaf(leaf, &point)) {
        exact if f64::from(exact.low as f32) == exact.low && exact.is_bounded() => {
            Some(Enclosure::flat(exact))
        }
        rounded => widened(rounded, 0.0),
    };
    let apply = |operation: Operation, [a, b, c]: [Option<Enclosure>; 3]| {
        let result = Enclosure::apply(operation, [a?, b?, c?]);
        match operation {
            Operation::Sin | Operation::Cos | Operation::Atan2 | Operation::Log => {
                widened(result.value, 5e-4)
            }
            Operation::Floor | Operation::Select | Operation::Min | Operation::Max | Operation::Abs => {
                Some(result)
            }
            _ if operation.is_comparison() => Some(result),
            _ => widened(result.value, 1e-30),
        }
    };
    Some(program.run(leaf, apply)[0]?.value)
}
