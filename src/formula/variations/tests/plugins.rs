//! What the programs' rows do not show of the common plug-ins: rare branches, digits in f32, and colours by chance.

use std::f64::consts::PI;

use proptest::prelude::*;

use super::complex::{first_kind, images, integral, program, value};
use crate::base::random::Random;
use crate::formula::variations::ZRule;
use crate::formula::variations::testing::Trial;
use crate::formula::{Arithmetic, BatchEvaluator};

/// x, y, z and the colour, many times from one point whose colour is 0.5.
fn draws(name: &str, parameters: &[(&str, f64)], point: [f64; 3]) -> Vec<[f64; 4]> {
    let trial =
        Trial { affine: [1.0, 0.0, 0.0, 1.0, 0.0, 0.0], ..Trial::single(name, parameters, ZRule::Own) };
    let program = trial.program(|_, after| [&after.position[..], &[after.color]].concat());
    let mut random = Random::new(0, 0);
    (0..1000).map(|_| program.evaluate(&point, &mut random)).collect()
}

fn share(draws: &[[f64; 4]], holds: impl Fn(&[f64; 4]) -> bool) -> f64 {
    draws.iter().filter(|draw| holds(draw)).count() as f64 / draws.len() as f64
}

proptest! {
    #![proptest_config(crate::base::testing::seeded(64))]

    #[test]
    fn waves2b_at_power_zero_inverts_the_elliptic_integral(amplitude in -5.0..5.0, rest in 0.01..1.0) {
        let parameters = [("pwx", 0.0), ("freqx", 1.0), ("jacok", rest)];
        let [wave, _] = value("waves2b", &parameters, [0.0, first_kind(amplitude, 1.0 - rest)]);
        prop_assert!((wave - f64::sin(amplitude)).abs() < 1e-6, "{wave}");
    }

    #[test]
    fn waves2b_just_under_power_zero_is_bessels_function(y in -30.0..30.0) {
        let [wave, _] = value("waves2b", &[("pwx", -1e-5), ("freqx", 1.0)], [0.0, y]);
        let exact = integral(|angle| (angle - y*angle.sin()).cos(), PI) / PI;
        prop_assert!((wave - exact).abs() < 1e-5, "{wave}, not {exact}");
    }
}

#[test]
fn the_bands_of_waves4_keep_their_strengths_in_f32() {
    let points: Vec<[f64; 2]> = (-100..100).map(|step| [0.0, 0.0371 * f64::from(step)]).collect();
    let program = program("waves4", &[("scalex", 1.0)]);
    let [exact, rounded] = [BatchEvaluator::default(), BatchEvaluator::imitating(Arithmetic::F32)]
        .map(|evaluator| images(evaluator, &program, &points));
    let near = exact.iter().zip(&rounded).filter(|(a, b)| (a[0] - b[0]).abs() < 0.02).count();
    assert!(near >= 190, "{near}");
}

#[test]
fn post_curl3d_has_cy_with_opposite_signs_above_and_below_the_line() {
    let trial = Trial::single("post_curl3D", &[("cy", 0.5)], ZRule::Planar).handing_on();
    assert_eq!(trial.in_plane().evaluate(&[0.0, 1.0], &mut Random::new(0, 0)), [0.0, 1.5 / 0.25]);
}

#[test]
fn the_parameters_that_flam3_lacks_cost_nothing_until_they_are_used() {
    let cost = |name| program(name, &[]).cost();
    assert_eq!(cost("splits"), cost("splits3D"));
    assert!(program("splits", &[("ushear", 0.5)]).cost() > cost("splits"));
    assert_eq!(cost("waves2"), cost("waves2_jwildfire"));
    assert!(!program("elliptic", &[]).is_random() && program("elliptic", &[("mode", 1.0)]).is_random());
}

#[test]
fn falloff2_blurs_the_colour_to_one_side_or_to_both() {
    // The blur reaches 0.04 × 2.5 × 2.
    let parameters = [("scatter", 2.5), ("mindist", 0.0), ("mul_c", 1.0)];
    for (name, low) in [("falloff2", 0.5), ("falloff2_fractorium", 0.4)] {
        let draws = draws(name, &parameters, [0.0, 0.0, 2.0]);
        assert_eq!(share(&draws, |[.., color]| (low..=low + 0.2).contains(color)), 1.0);
        assert!((share(&draws, |[.., color]| *color < low + 0.1) - 0.5).abs() < 0.06);
    }
}

#[test]
fn each_face_of_dc_cube_has_its_own_colour() {
    let colors = [("c1", 0.1), ("c2", 0.2), ("c3", 0.3), ("c4", 0.4), ("c5", 0.5), ("c6", 0.6)];
    for draw in draws("dc_cube", &colors, [0.0; 3]) {
        let axis = draw.iter().position(|value| value.abs() == 1.0).unwrap();
        assert_eq!(draw[3], colors[2 * axis + usize::from(draw[axis] > 0.0)].1);
    }
}

#[test]
fn dc_carpet_colours_by_the_diagonal() {
    for [x, y, _, color] in draws("dc_carpet_jwildfire", &[("origin", 1.0)], [0.0; 3]) {
        assert!((color - if x == y { 0.25 } else { 0.5 }).abs() < 1e-12, "{color} at {x}, {y}");
    }
}

#[test]
fn dc_perlin_is_smooth_and_keeps_to_the_range_that_is_selected() {
    let plain = [("centre", 0.5), ("octaves", 1.0), ("scale", 4.0)];
    let is_selected = |[.., color]: &[f64; 4]| *color >= 0.5;
    assert!((0.3..0.7).contains(&share(&draws("dc_perlin", &plain, [0.0; 3]), is_selected)));
    let selected = [&plain[..], &[("select_centre", 1.0)]].concat();
    assert!(share(&draws("dc_perlin", &selected, [0.0; 3]), is_selected) > 0.95);

    let fixed = [&plain[..], &[("color_only", 1.0)]].concat();
    let colors = [0.3, 0.301, 0.6].map(|x| draws("dc_perlin", &fixed, [x, 0.2, 0.0])[0][3]);
    assert!((colors[0] - colors[1]).abs() < 0.005 && (colors[0] - colors[2]).abs() > 0.01, "{colors:?}");
}
