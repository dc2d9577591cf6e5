//! Every variation has the same value in WGSL as on the CPU. A tenth of them run, or with `FROND_PARITY=all` all.

use super::formula::{POINTS, module, on_gpu, shared_draws};
use crate::base::random::Random;
use crate::formula::variations::testing::Trial;
use crate::formula::variations::{Variation, ZRule};
use crate::formula::{Arithmetic, BatchEvaluator, Program};
use crate::gpu::check::assert_portable;

/// From x and y to one number that holds all that the variation does to the point.
fn program(name: &str) -> Program {
    let trial = Trial { z: Some(0.3), ..Trial::of(&[(name, 0.7)], ZRule::Own) }.handing_on();
    trial.program(|builder, after| {
        let parts =
            after.position.into_iter().chain([after.color, after.hidden]).zip([1.0, 0.7, 0.4, 0.9, 1.0]);
        vec![parts.fold(builder.constant(0.0), |total, (value, share)| {
            let share = builder.constant(share);
            let part = builder.product(share, value);
            builder.sum(total, part)
        })]
    })
}

fn is_near(a: f64, b: f64, tolerance: f64) -> bool {
    (a - b).abs() <= tolerance * (1.0 + b.abs()) || a.is_nan() && b.is_nan()
}

/// Whether f32 can give the value at all. Where it cannot, a plan's survey leaves the picture to the CPU.
fn suits_f32(program: &Program, [x, y]: [f64; 2]) -> bool {
    let [exact, rounded] =
        [BatchEvaluator::default(), BatchEvaluator::imitating(Arithmetic::F32)].map(|mut evaluator| {
            let mut values = [0.0; 16];
            evaluator.run(program, &[&[x; 16], &[y; 16]], &mut [&mut values], &mut Random::new(1, 0));
            values
        });
    exact.into_iter().zip(rounded).all(|(exact, rounded)| is_near(rounded, exact, 1e-4))
}

/// Whether the point lies on a jump, such as the rim of a crop, where rounding picks the side.
fn is_on_jump(program: &Program, [x, y]: [f64; 2]) -> bool {
    let at = |step: f64| program.evaluate::<1>(&[x + step, y + 0.7 * step], &mut shared_draws())[0];
    [-1e-9, 1e-9].into_iter().any(|step| !is_near(at(step), at(0.0), 1e-4))
}

#[test]
fn every_variation_is_portable_wgsl() {
    let programs: Vec<Program> = Variation::names().map(program).collect();
    programs.chunks(16).for_each(|some| assert_portable(&module(some).0));
}

#[test]
fn variations_evaluate_alike_in_wgsl_and_on_the_cpu() {
    let stride = if std::env::var("FROND_PARITY").is_ok_and(|value| value == "all") { 1 } else { 10 };
    let (names, mut faults, mut compared) =
        (Variation::names().step_by(stride).collect::<Vec<_>>(), Vec::new(), 0);
    for names in names.chunks(8) {
        let programs: Vec<Program> = names.iter().map(|name| program(name)).collect();
        for (index, by_gpu) in on_gpu(&programs).into_iter().enumerate() {
            let (program, point) =
                (&programs[index / POINTS.len()], POINTS[index % POINTS.len()].map(f64::from));
            let [by_cpu] = program.evaluate(&point, &mut shared_draws());
            if suits_f32(program, point) && !is_on_jump(program, point) {
                compared += 1;
                let fault =
                    || format!("{} at {point:?}: {by_gpu}, not {by_cpu}", names[index / POINTS.len()]);
                faults.extend((!is_near(by_gpu, by_cpu, 2e-3)).then(fault));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
    assert!(compared > names.len() * POINTS.len() * 9 / 10, "only {compared} values were compared");
}
