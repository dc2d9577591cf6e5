//! A formula has the same value in WGSL as on the CPU.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::base::random::Random;
use crate::formula::testing::{KNOWN, any_formula, compiled, within_rounding};
use crate::formula::{BatchEvaluator, Program, WGSL_LIBRARY};
use crate::gpu::check::{assert_portable, gpu};

/// The same in f32 and in f64.
pub(super) const POINTS: [[f32; 2]; 8] =
    [[-2.0, 0.5], [0.3, 0.7], [1.7, -0.9], [-0.6, -3.1], [0.0, 1.0], [5.3, 0.0], [-11.1, 7.9], [0.013, 2.4]];

/// The random numbers that every program draws, on either backend.
pub(super) fn shared_draws() -> Random {
    Random::new(7, 0)
}

/// A shader that runs each program at each of [`POINTS`], and its numbers. The first of those are the draws.
pub(super) fn module(programs: &[Program]) -> (String, Vec<f32>) {
    let (mut source, mut calls, mut draws) = (WGSL_LIBRARY.to_owned(), String::new(), shared_draws());
    let mut numbers: Vec<f32> = (0..1024).map(|_| draws.unit() as f32).collect();
    for (index, program) in programs.iter().enumerate() {
        source += &program.wgsl(&format!("formula_{index}"), |k| format!("numbers[at + {k}u]"));
        calls += &format!(
            "drawn = 0u; values[{index}u * 8u + k] = formula_{index}(points[k].x, points[k].y, {}u);\n",
            numbers.len()
        );
        numbers.extend(program.gpu_numbers());
    }
    source += &format!(
        "@group(0) @binding(0) var<storage, read> numbers: array<f32>;
        @group(0) @binding(1) var<storage, read> points: array<vec2f>;
        @group(0) @binding(2) var<storage, read_write> values: array<f32>;
        var<private> drawn: u32;
        fn formula_random() -> f32 {{ drawn += 1u; return numbers[drawn - 1u]; }}
        @compute @workgroup_size(8) fn main(@builtin(local_invocation_index) k: u32) {{ {calls} }}"
    );
    (source, numbers)
}

/// Each program's value at each of [`POINTS`], by WGSL. NaN is undefined.
pub(super) fn on_gpu(programs: &[Program]) -> Vec<f64> {
    let (source, numbers) = module(programs);
    assert_portable(&source);
    let (gpu, count) = (gpu(), programs.len() * POINTS.len());
    let [numbers, points, values] =
        [&numbers, POINTS.as_flattened(), &vec![0.0; count]].map(|data| gpu.storage(data).unwrap());
    let bindings = [("numbers", &numbers), ("points", &points), ("values", &values)];
    gpu.dispatch(&gpu.kernel(&source, "main").unwrap(), &bindings, [1, 1]).unwrap();
    let values: Vec<f32> = gpu.read(&values, count).unwrap();
    values.into_iter().map(|value| if value == 1e30 { f64::NAN } else { value.into() }).collect()
}

#[test]
fn random_formulas_evaluate_alike_in_wgsl_and_on_the_cpu() {
    let mut runner = TestRunner::new(crate::base::testing::seeded(1));
    let texts: Vec<String> =
        (0..300).map(|_| any_formula().new_tree(&mut runner).unwrap().current()).collect();
    let programs: Vec<Program> = texts.iter().map(|text| compiled(text)).collect();
    let (values, mut sharp) = (on_gpu(&programs), 0);
    for (index, by_gpu) in values.iter().enumerate() {
        let (program, [x, y]) = (&programs[index / 8], POINTS[index % 8].map(f64::from));
        let Some(allowed) = within_rounding(program, [x, y]) else { continue };
        let mut by_cpu = [0.0];
        BatchEvaluator::default().run(program, &[&[x], &[y]], &mut [&mut by_cpu], &mut Random::new(0, 0));
        assert!(
            allowed.holds(*by_gpu) && allowed.holds(by_cpu[0]),
            "{} at {x}, {y}: {by_gpu} and {by_cpu:?}",
            texts[index / 8]
        );
        sharp += usize::from(allowed.radius() < 0.01 * (1.0 + by_gpu.abs()));
    }
    assert!(sharp > values.len() / 2, "only {sharp} of {} values were pinned down", values.len());
}

#[test]
fn sines_and_angles_keep_their_digits_and_their_signs_near_zero() {
    // Every angle is the same in f32 and in f64, but for pi itself.
    let texts = [
        "sin(x/1048576)",
        "sin(x/2^90)",
        "atan2(x/1048576, 1)",
        "atan2(x, y)",
        "atan2(y, x)",
        "sin(x/4)",
        "cos(x/16)",
        "sin(pi*(1 + 0*x))",
        "sin(-tau*(1 + 0*x))",
        "cos(pi/2*(1 + 0*x))",
    ];
    let programs = texts.map(compiled);
    for (index, by_gpu) in on_gpu(&programs).into_iter().enumerate() {
        let point = POINTS[index % 8].map(f64::from);
        let [exact] = programs[index / 8].evaluate(&point, &mut Random::new(0, 0));
        assert!(
            (by_gpu - exact).abs() <= 5e-7 * exact.abs(),
            "{} at {point:?}: {by_gpu:e}, not {exact:e}",
            texts[index / 8]
        );
    }
}

#[test]
fn wgsl_knows_negative_powers_and_undefined_values() {
    let values = on_gpu(&KNOWN.iter().map(|(text, _)| compiled(text)).collect::<Vec<_>>());
    for ((text, expected), value) in KNOWN.iter().zip(values.into_iter().step_by(POINTS.len())) {
        assert!(
            (value - expected).abs() < 1e-3 || value.is_nan() && expected.is_nan(),
            "{text} gave {value}"
        );
    }
}
