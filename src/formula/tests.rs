//! The language from text to values.

use proptest::prelude::*;

use super::parser::{MAX_LENGTH, MAX_NESTING};
use super::testing::{KNOWN, NAMES, any_formula, compiled, compiled_as};
use super::*;
use crate::base::error::Error;
use crate::base::random::Random;

/// By the scalar evaluator and by a batch.
fn both_values(program: &Program, [x, y]: [f64; 2]) -> [f64; 2] {
    let random = &mut Random::new(1, 0);
    let mut results = [0.0; 131];
    BatchEvaluator::default().run(program, &[&[x; 131], &[y; 131]], &mut [&mut results], random);
    [program.evaluate::<1>(&[x, y], random)[0], results[130]]
}

fn is_near(a: f64, b: f64, tolerance: f64) -> bool {
    a == b || a.is_nan() && b.is_nan() || (a - b).abs() <= tolerance * (1.0 + b.abs())
}

#[test]
fn operators_mean_what_they_do_in_mathematics() {
    for &(text, expected) in KNOWN {
        let programs = [Numbers::Inline, Numbers::Buffered].map(|numbers| compiled_as(text, 3.0, numbers));
        for value in programs.iter().flat_map(|program| both_values(program, [-2.0, 0.5])) {
            assert!(is_near(value, expected, 1e-14), "{text} gave {value}");
        }
    }
}

#[test]
fn functions_agree_with_the_standard_library() {
    type Reference = fn(f64) -> f64;
    #[rustfmt::skip]
    let references: [(&str, Reference); 23] = [
        ("sin", f64::sin), ("cos", f64::cos), ("tan", f64::tan), ("asin", f64::asin), ("acos", f64::acos),
        ("atan", f64::atan), ("sqrt", f64::sqrt), ("exp", f64::exp), ("log", f64::ln), ("log2", f64::log2),
        ("log10", f64::log10), ("cbrt", f64::cbrt), ("sign", f64::signum), ("floor", f64::floor),
        ("ceil", f64::ceil), ("round", f64::round), ("trunc", f64::trunc), ("sinh", f64::sinh),
        ("cosh", f64::cosh), ("tanh", f64::tanh), ("asinh", f64::asinh), ("acosh", f64::acosh),
        ("atanh", f64::atanh),
    ];
    let mut random = Random::new(2, 0);
    for (name, reference) in references {
        let program = compiled(&format!("{name}(x)"));
        for scale in [1e-3, 1.0, 4.0, 100.0, 1e6].repeat(100) {
            let x = scale * (2.0 * random.unit() - 1.0);
            for value in both_values(&program, [x, 0.0]) {
                assert!(is_near(value, reference(x), 1e-13), "{name}({x}) gave {value}");
            }
        }
    }
    let program = compiled("atan2(y, x)");
    for index in 0..49 {
        let [x, y] = [index / 7, index % 7].map(|k| f64::from(k - 3));
        assert!(is_near(both_values(&program, [x, y])[1], y.atan2(x), 1e-15), "atan2({y}, {x})");
    }
}

#[test]
fn each_call_draws_afresh_and_a_name_keeps_its_draw() {
    let moments = |text: &str| {
        let mut values = vec![0.0; 100_000];
        BatchEvaluator::default().run(&compiled(text), &[], &mut [&mut values], &mut Random::new(3, 0));
        [1, 2].map(|power| values.iter().map(|value| value.powi(power)).sum::<f64>() / 1e5)
    };
    for (text, mean, square) in [
        ("random()", 0.5, 1.0 / 3.0),
        ("random() - random()", 0.0, 1.0 / 6.0),
        ("u = random(); u - u", 0.0, 0.0),
        ("gaussian()", 0.0, 1.0),
    ] {
        let found = moments(text);
        assert!(is_near(found[0], mean, 0.01) && is_near(found[1], square, 0.01), "{text}: {found:?}");
    }
}

#[test]
fn noise_is_smooth_and_hashes_are_spread_evenly() {
    let (hash, noise) = (compiled("hash(x, y, k)"), compiled("noise(x, y, 0.5)"));
    let cells = (0..10_000).map(|cell| [cell % 100 - 50, cell / 100 - 50].map(f64::from));
    let mut tenths = [[0u32; 10]; 10];
    let mut energy = 0.0;
    for [x, y] in cells {
        let [here, beside] = [x, x + 1.0].map(|x| (10.0 * both_values(&hash, [x, y])[0]) as usize);
        tenths[here][beside] += 1;
        let [before, after] =
            [-1e-6, 1e-6].map(|step| noise.evaluate::<1>(&[x + step, y + 0.5], &mut Random::new(0, 0))[0]);
        assert!((before - after).abs() < 1e-5 && before.abs() <= 1.0);
        energy += before * before;
    }
    assert!(tenths.as_flattened().iter().all(|count| count.abs_diff(100) < 45), "{tenths:?}");
    assert!(energy > 100.0);
}

#[test]
fn work_is_folded_shared_and_hoisted() {
    let program = compiled("unused = exp(y); sin(x)*sin(x) + sqrt(2)*cos(k^2)");
    assert_eq!(program.instructions.len(), 3);
    assert_eq!(program.numbers, [2f64.sqrt() * 9f64.cos()]);
}

#[test]
fn other_numbers_give_the_same_wgsl() {
    let code =
        |text: &str, k| compiled_as(text, k, Numbers::Buffered).wgsl("f", |index| format!("n[{index}]"));
    assert_eq!(code("0.5*x^k + y/2 + 7", 3.0), code("1*x^k + y/0 + 0", 0.5));
    assert_ne!(code("x + 1", 3.0), code("x - 1", 3.0));
}

#[test]
fn a_mistake_has_a_caret_and_a_suggestion() {
    let diagnostic = Formula::parse("a = 1\n  a + sine(x)", &NAMES).unwrap_err();
    assert_eq!(diagnostic.lines_before, 1);
    assert_eq!(
        diagnostic.to_string(),
        "unknown function `sine`; did you mean `sin`?\n    a + sine(x)\n        ^^^^"
    );
    for (text, advice) in [
        ("2x", "`2*x`"),
        ("xy", "`x*y`"),
        ("X", "`x`"),
        ("z", "choose from x, y, k"),
        ("k(x + 1)", "`k*(`"),
        ("(x + 1", "never closed"),
        ("x + 1)", "closes nothing"),
        ("x +", "ends too soon"),
        ("0,5*x", "0.5"),
        ("x + 1 = 2", "`==`"),
        ("x = x + 1", "leave out"),
        ("x < 1 and y < 1", "`&&`"),
        ("atan2(x)", "atan2(y, x)"),
        ("sin x", "sin(x)"),
        ("x²", "`^2`"),
        ("x ? 1", "condition ? value"),
        ("1e999", "too large"),
        ("", "no result"),
        ("for i from 1 to k { }; 1", "whole numbers"),
        ("for i from 1 to 2 { x = 1 }; x", "copy it"),
        ("for i from 1 to 2 { i = 1 }; x", "counts the turns"),
        ("for i from 1 to 2 { a = 1 }; a", "unknown name"),
        ("for i from 1 to 2 { a = 1", "`}`"),
        ("f(a) = f(a); 1", "unknown function"),
        ("f(a) = a; f(1, 2)", "f(a)"),
        ("{x}", "round brackets"),
    ] {
        let message = Formula::parse(text, &NAMES).unwrap_err().to_string();
        assert!(message.contains(advice), "{text}: {message}");
    }
}

#[test]
fn formulas_work_up_to_the_limits_and_are_refused_past_them() {
    let nested = |depth: usize| format!("{}x{}", "abs(".repeat(depth), ")".repeat(depth));
    let long = |length: usize| format!("+x{}", "+x".repeat(length / 2 - 1));
    assert_eq!(both_values(&compiled(&nested(MAX_NESTING)), [-1.0; 2]), [1.0; 2]);
    assert_eq!(both_values(&compiled(&long(MAX_LENGTH)), [2.0; 2]), [MAX_LENGTH as f64; 2]);
    let loops = "for i from 1 to 1000 { for j from 1 to 1000 { } }; x".to_owned();
    let calls =
        |calls| format!("f(a) = a; {} f(x)", format!("f(a) = {}0;", "f(a) + ".repeat(calls)).repeat(7));
    assert_eq!(both_values(&compiled(&calls(2)), [1.0; 2]), [128.0; 2]);
    let (wide, deep) = (calls(9), format!("f(a) = a; {} f(x)", "f(a) = f(a);".repeat(8)));
    for text in [
        nested(MAX_NESTING + 1),
        long(MAX_LENGTH + 2),
        "-".repeat(9000),
        "x^".repeat(4000),
        loops,
        wide,
        deep,
    ] {
        assert!(matches!(Formula::parse(&text, &NAMES).unwrap_err().into(), Error::Limit(_)));
    }
}

#[test]
fn no_name_from_a_formula_reaches_wgsl() {
    let code = compiled("discard = k*x; # } fn injected() {\n discard + 1").wgsl("f", |_| "1.0f".into());
    assert!(!code.contains("discard") && !code.contains("injected"), "{code}");
}

proptest! {
    #![proptest_config(crate::base::testing::seeded(1000))]

    #[test]
    fn printing_and_parsing_round_trip(first in any_formula(), second in any_formula()) {
        let formula = Formula::parse(&format!("a = {first}; a*1e-9 + {second}"), &NAMES).unwrap();
        prop_assert_eq!(Formula::parse(&formula.to_string(), &NAMES), Ok(formula));
    }

    #[test]
    fn loops_and_functions_print_as_they_parse(known in prop::sample::select(KNOWN)) {
        let formula = Formula::parse(known.0, &NAMES).unwrap();
        prop_assert_eq!(Formula::parse(&formula.to_string(), &NAMES), Ok(formula));
    }

    #[test]
    fn no_text_panics(
        text in "\\PC{0,20}|([-+*/^%(){},;=<>!?:#.\n 0-9exyk−π]|sin|min|&&|f\\(a\\) ?=?|a ?=?|for i from 1 to 2 \\{){0,16}"
    ) {
        match Formula::parse(&text, &NAMES) {
            Ok(_) => prop_assert_eq!(compiled(&text).results.len(), 1),
            Err(diagnostic) => prop_assert!(diagnostic.to_string().ends_with('^')),
        }
    }
}

proptest! {
    #![proptest_config(crate::base::testing::seeded(2000))]
    #[test]
    fn an_enclosure_holds_every_value_and_slope_in_its_box(
        text in any_formula(),
        corner in [-3.0..3.0, -3.0..3.0],
        side in 0.001..1.0,
        [a, b, c] in [0.0..0.5, 0.5..1.0, 0.0..1.0],
    ) {
        let formula = Formula::parse_results(&format!("k = 3; {text}, 0"), &["x", "y"], 2).unwrap();
        let program = Program::compile(&formula, &["x", "y"], &Parameters::new(), Numbers::Inline);
        let [enclosure, _] = program.enclose(corner.map(|low: f64| Interval { low, high: low + side }));
        let at = |x: f64| program.evaluate::<1>(&[corner[0] + x * side, corner[1] + c * side], &mut Random::new(0, 0))[0];
        prop_assert!(!enclosure.value.is_bounded() || enclosure.value.holds(at(a)));
        let (chord, slope) = ((at(b) - at(a)) / ((b - a) * side), enclosure.slopes[0]);
        let slack = 1e-8 * (1.0 + at(a).abs());
        prop_assert!(!slope.is_bounded() || (slope.low - slack..=slope.high + slack).contains(&chord));
    }
}
