//! Variations by their names, in a map.

mod cells;
mod complex;
mod figures;
mod plugins;
mod rows;

use super::testing::Trial;
use super::*;
use crate::base::random::Random;
use crate::formula::{Arithmetic, BatchEvaluator, Parameters};

fn value_at(variations: &[(&str, f64)], point: [f64; 2]) -> [f64; 2] {
    Trial::of(variations, ZRule::Planar).in_plane().evaluate(&point, &mut Random::new(0, 0))
}

#[test]
fn every_variation_compiles_and_is_nothing_at_weight_zero() {
    assert_eq!(of_flam3().count(), 99);
    for name in Variation::names() {
        assert_eq!(Variation::names().filter(|other| other.eq_ignore_ascii_case(name)).count(), 1, "{name}");
        assert_eq!(value_at(&[("linear", 1.0), (name, 0.0)], [0.0; 2]), [0.0; 2], "{name}");
    }
}

#[test]
fn elliptic_keeps_its_digits_in_f32_near_the_x_axis() {
    let program = Trial::of(&[("elliptic", std::f64::consts::FRAC_PI_2)], ZRule::Planar).in_plane();
    let mut evaluator = BatchEvaluator::imitating(Arithmetic::F32);
    for [x, y] in [[0.5, 1e-4], [-0.25, -2e-3], [3.0, 1e-4], [-1.0, 0.0], [0.0, 0.0], [-7.0, 0.4]] {
        let axis = 0.5 * (f64::hypot(x + 1.0, y) + f64::hypot(x - 1.0, y));
        let exact = [(x / axis).asin(), (axis + (axis - 1.0).sqrt()).ln().copysign(y)];
        let (mut first, mut second) = ([0.0], [0.0]);
        evaluator.run(&program, &[&[x], &[y]], &mut [&mut first, &mut second], &mut Random::new(0, 0));
        for ([value], exact) in [first, second].into_iter().zip(exact) {
            assert!((value - exact).abs() <= 1e-6 * exact.abs(), "{value}, not {exact}, at {x}, {y}");
        }
    }
}

#[test]
fn prefixes_move_a_variation_before_or_after_the_sum() {
    let value = |variations| value_at(variations, [2.0, 0.0])[0];
    assert!((value(&[("linear", 4.0), ("spherical", 1.0)]) - 8.5).abs() < 1e-9);
    assert!((value(&[("linear", 4.0), ("pre_spherical", 1.0)]) - 2.0).abs() < 1e-9);
    assert!((value(&[("post_spherical", 1.0), ("linear", 4.0)]) - 0.125).abs() < 1e-9);
    assert!((value(&[("linear", 4.0), ("pre_add_spherical", 1.0)]) - 10.0).abs() < 1e-9);
    assert!(
        (value(&[("post_add_spherical", 1.0), ("linear", 1.0), ("linear__2", 3.0)]) - 8.125).abs() < 1e-9
    );
    assert_eq!(Variation::named("pre_pre_blur"), None);
}

#[test]
fn a_definition_names_only_its_own_parameters() {
    for definition in definitions() {
        let defaults = [definition.fractorium_defaults, definition.jwildfire_defaults].concat();
        let renamed = definition.jwildfire_names.iter().map(|(_, ours)| ours);
        for name in defaults.iter().map(|(name, _)| name).chain(definition.switches).chain(renamed) {
            assert!(
                definition.parameters.iter().any(|(short, _)| short == name),
                "{}_{name}",
                definition.name
            );
        }
        let variation = Variation::named(definition.name).unwrap();
        assert!(
            variation.parameters().all(|(name, _)| crate::formula::is_name(&name)),
            "{}",
            definition.name
        );
        assert!(variation.caveat(&Parameters::new()).is_none_or(|text| !text.is_empty()));
    }
}
