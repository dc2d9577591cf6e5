//! The closed forms and series of the complex variations against their definitions, and their digits in f32.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use proptest::prelude::*;

use crate::base::random::Random;
use crate::formula::variations::ZRule;
use crate::formula::variations::testing::Trial;
use crate::formula::{Arithmetic, BatchEvaluator, Program};

/// One variation of weight 1 in the plane. Its parameters go by their short names.
pub(super) fn program(name: &str, parameters: &[(&str, f64)]) -> Program {
    Trial::single(name, parameters, ZRule::Planar).in_plane()
}

pub(super) fn value(name: &str, parameters: &[(&str, f64)], point: [f64; 2]) -> [f64; 2] {
    program(name, parameters).evaluate(&point, &mut Random::new(0, 0))
}

pub(super) fn images(mut evaluator: BatchEvaluator, program: &Program, points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let [xs, ys] = [0, 1].map(|axis| points.iter().map(|point| point[axis]).collect::<Vec<_>>());
    let [mut us, mut vs] = [xs.clone(), ys.clone()];
    evaluator.run(program, &[&xs, &ys], &mut [&mut us, &mut vs], &mut Random::new(0, 0));
    us.into_iter().zip(vs).map(Into::into).collect()
}

fn is_near([a, b]: [f64; 2], [c, d]: [f64; 2], tolerance: f64) -> bool {
    f64::hypot(a - c, b - d) <= tolerance * f64::hypot(c, d).max(1.0)
}

/// The integral from 0, by Simpson's rule.
pub(super) fn integral(integrand: impl Fn(f64) -> f64, end: f64) -> f64 {
    let step = end / 2000.0;
    let panel = |start: f64| integrand(start) + 4.0 * integrand(start + step / 2.0) + integrand(start + step);
    (0..2000).map(|index| panel(f64::from(index) * step)).sum::<f64>() * step / 6.0
}

pub(super) fn first_kind(amplitude: f64, parameter: f64) -> f64 {
    integral(|angle| (1.0 - parameter * angle.sin().powi(2)).sqrt().recip(), amplitude)
}

proptest! {
    #![proptest_config(crate::base::testing::seeded(64))]

    #[test]
    fn jacobis_functions_invert_the_integral(k in prop_oneof![-1.0..1.0, Just(0.0), Just(1.0), Just(1e-6)], share in -0.95..0.95) {
        let parameter: f64 = 1.0 - k;
        let amplitude = share * parameter.max(1.0).sqrt().recip().asin();
        let (sn, cn) = f64::sin_cos(amplitude);
        for (name, exact) in [("jac_sn", sn), ("jac_cn", cn), ("jac_dn", (1.0 - parameter * sn * sn).sqrt())] {
            let ours = value(name, &[("k", k)], [first_kind(amplitude, parameter), 0.0]);
            prop_assert!(is_near(ours, [exact, 0.0], 1e-6), "{name}: {ours:?}, not {exact}");
        }
    }

    #[test]
    fn jac_elk_is_the_integral_along_the_axes(k in -1.0..0.99, x in -FRAC_PI_2..FRAC_PI_2, y in -0.8..0.8) {
        prop_assert!(is_near(value("jac_elk", &[("k", k)], [x, 0.0]), [first_kind(x, k), 0.0], 1e-6));
        let upwards = integral(|t| (1.0 + k * t.sinh().powi(2)).sqrt().recip(), y);
        prop_assert!(is_near(value("jac_elk", &[("k", k)], [0.0, y]), [0.0, upwards], 1e-6));
    }

    #[test]
    fn sn_of_jac_elk_is_the_sine(x in -1.5f64..1.5, y in -4f64..4.0) {
        let sine = value("jac_sn", &[], value("jac_elk", &[], [x, y]));
        prop_assert!(is_near(sine, [x.sin() * y.cosh(), x.cos() * y.sinh()], 1e-5), "{sine:?}");
    }

    #[test]
    fn a_polygons_length_is_the_greatest_over_its_half_sides(sides in 1..9, star in -1f64..1.0, bearing in -PI..PI) {
        let (tilt, parameters) = (star * FRAC_PI_2, [("sides", f64::from(sides)), ("star", star)]);
        let along = |side| {
            let (sin, cos) = (bearing + TAU * f64::from(side) / f64::from(sides)).sin_cos();
            0.5 * (cos * tilt.cos() - sin.abs() * tilt.sin())
        };
        let length = (0..sides).map(along).fold(f64::MIN, f64::max);
        let square = length * if sides > 2 { length } else { length.abs() };
        let point = [0.5 * bearing.cos(), 0.5 * bearing.sin()];
        let exact = point.map(|part| part / (length * (square + 1.0)));
        prop_assert!(is_near(value("scry2_jwildfire", &parameters, point), exact, 1e-8));
    }

    #[test]
    fn changes_of_coordinates_come_back_to_the_point(x in -9.0..9.0, y in prop_oneof![-9.0..9.0, -1e-3..1e-3]) {
        for name in ["bSwirl", "bTransform", "bMod", "eSwirl", "ePush", "eScale", "eMod", "eMotion", "ortho"] {
            prop_assert!(is_near(value(name, &[], [x, y]), [x, y], 1e-9), "{name}");
        }
    }
}

#[test]
fn erf_and_gamma_have_their_known_values() {
    for x in [-3.0, -0.4, 0.0, 1.0, 2.5] {
        let exact = integral(|t| 2.0 / PI.sqrt() * (-t * t).exp(), x);
        assert!(is_near(value("erf", &[], [x, -x]), [exact, -exact], 3e-7), "{x}");
    }
    for (x, gamma) in [(0.5, PI.sqrt()), (1.0, 1.0), (6.0, 120.0)] {
        assert!(is_near(value("gamma", &[], [x, 0.0]), [gamma.ln(), 0.0], 1e-7), "{x}");
    }
}

#[test]
fn a_fractional_power_has_as_many_sharp_branches_in_f32_as_its_numerator() {
    for (power, branches) in [(3.0, 3), (-7.0, 7), (2.5, 5), (3.05, 61)] {
        let program = program("juliaq", &[("power", power)]);
        let mut is_taken = vec![false; branches];
        for [x, y] in images(BatchEvaluator::imitating(Arithmetic::F32), &program, &[[1.0, 0.0]; 2000]) {
            let place = y.atan2(x).rem_euclid(TAU) / TAU * branches as f64;
            assert!((place - place.round()).abs() < 2e-5 * branches as f64, "{place} at {power}");
            is_taken[place.round() as usize % branches] = true;
        }
        assert!(is_taken.iter().all(|is_taken| *is_taken), "{power}");
    }
}

#[test]
fn f32_keeps_four_digits_near_the_axes_and_the_origin() {
    let sizes = [-7.0, -0.75, 1.0 / 4096.0, 0.5, 1.25, 5.0];
    let points: Vec<[f64; 2]> = sizes.iter().flat_map(|x| sizes.map(|y| [*x, y])).collect();
    let names =
        "arcsinh arcsech acoth bTransform ePush eRotate ortho jac_sn jac_elk tancos gamma hypershift sinq";
    for name in names.split(' ') {
        let program = program(name, &[]);
        let [narrow, wide] = [BatchEvaluator::imitating(Arithmetic::F32), BatchEvaluator::default()]
            .map(|evaluator| images(evaluator, &program, &points));
        for ((narrow, wide), point) in narrow.into_iter().zip(wide).zip(&points) {
            assert!(is_near(narrow, wide, 1e-4), "{name}: {narrow:?}, not {wide:?}, at {point:?}");
        }
    }
}
