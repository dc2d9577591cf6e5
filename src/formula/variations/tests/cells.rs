//! What the programs' rows do not show of crops, cells and tilings.

use std::f64::consts::FRAC_1_SQRT_2;

use crate::base::random::Random;
use crate::formula::Program;
use crate::formula::variations::ZRule;
use crate::formula::variations::testing::Trial;

/// From x, y and z to those and whether the point is hidden, with every weight 1.
fn program(names: &[&str], parameters: &[(&str, f64)]) -> Program {
    let terms: Vec<_> = names.iter().map(|name| (*name, 1.0)).collect();
    let parameters = parameters.iter().map(|(name, value)| (name.to_string(), *value)).collect();
    Trial { parameters, ..Trial::of(&terms, ZRule::Preserve(true)) }
        .program(|_, after| [&after.position[..], &[after.hidden]].concat())
}

#[track_caller]
fn assert_gives(program: &Program, point: [f64; 3], expected: [f64; 4]) {
    let found: [f64; 4] = program.evaluate(&point, &mut Random::new(0, 0));
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9), "{found:?}, not {expected:?}");
}

#[test]
fn a_term_can_move_the_point_that_later_terms_see() {
    let centre = [("circlecrop_jwildfire_x", 0.25)];
    let point = [0.5, 0.0, 0.0];
    assert_gives(&program(&["linear", "circlecrop_jwildfire"], &centre), point, [1.0, 0.0, 0.0, 0.0]);
    assert_gives(&program(&["circlecrop_jwildfire", "linear"], &centre), point, [0.75, 0.0, 0.0, 0.0]);
}

#[test]
fn some_flat_variations_never_preserve_z() {
    assert_gives(&program(&["hex_modulus"], &[]), [0.0, 0.0, 3.0], [0.0, 0.0, 3.0, 0.0]);
    assert_gives(&program(&["hexes"], &[]), [0.0, 0.0, 3.0], [0.0; 4]);
}

#[test]
fn smartcrop_moves_what_is_outside_its_square_as_its_mode_says() {
    let crop = |mode, source, rotation| {
        let parameters = [
            ("post_smartcrop_cropmode", mode),
            ("post_smartcrop_static", source),
            ("post_smartcrop_rotation", rotation),
        ];
        program(&["linear", "linear__2", "post_smartcrop"], &parameters)
    };
    let (inside, outside) = ([0.4, 0.25, 0.0], [2.0, 1.0, 0.0]);
    for mode in [-1.0, 0.0, 1.0, 2.0] {
        assert_gives(&crop(mode, 2.0, 0.0), inside, [0.8, 0.5, 0.0, 0.0]);
    }
    assert_gives(&crop(1.0, 2.0, 0.0), outside, [1.0, 0.5, 0.0, 0.0]);
    assert_gives(&crop(0.0, 2.0, 0.0), outside, [0.0; 4]);
    assert_gives(&crop(2.0, 2.0, 0.0), outside, [0.0, 0.0, 0.0, 1.0]);
    assert_gives(&crop(-1.0, 2.0, 0.5), outside, [2.0 * FRAC_1_SQRT_2, 6.0 * FRAC_1_SQRT_2, 0.0, 0.0]);
    assert_gives(&crop(1.0, 1.0, 0.0), outside, [5.0, 2.5, 0.0, 0.0]);
    assert_gives(&crop(1.0, 3.0, 0.0), inside, [0.4, 0.25, 0.0, 0.0]);
}

#[test]
fn crackles_search_finds_the_squares_of_an_all_but_even_grid() {
    let [even, searched] = [0.0, 1e-9]
        .map(|distort| program(&["crackle"], &[("crackle_distort", distort), ("crackle_cellsize", 0.4)]));
    for seed in 0..200 {
        let [a, b]: [[f64; 4]; 2] =
            [&even, &searched].map(|program| program.evaluate(&[0.0; 3], &mut Random::new(seed, 0)));
        assert!(f64::hypot(a[0] - b[0], a[1] - b[1]) < 1e-6, "{b:?}, not {a:?}");
    }
}

/// Simplex noise with unit gradients has a standard deviation of 0.3.
#[test]
fn crackles_centres_stray_as_far_as_simplex_noise() {
    const DRAWS: usize = 2000;
    let (unit, distort) = (0.01, 0.5);
    for z in [0.0, 0.1] {
        let parameters = [
            ("crackle_cellsize", 2.0 * unit),
            ("crackle_distort", distort),
            ("crackle_scale", 0.0),
            ("crackle_z", z),
        ];
        let (centres, mut random) = (program(&["crackle"], &parameters), Random::new(0, 0));
        let mut moments = [0.0; 3];
        for _ in 0..DRAWS {
            let [x, y, ..]: [f64; 4] = centres.evaluate(&[0.0; 3], &mut random);
            let [u, v] = [x, y].map(|value| (value / unit - (value / unit).round()) / distort);
            moments.iter_mut().zip([u * u, v * v, u * v]).for_each(|(sum, term)| *sum += term / DRAWS as f64);
        }
        assert!(moments.iter().zip([0.09, 0.09, 0.0]).all(|(a, b)| (a - b).abs() < 0.012), "{moments:?}");
    }
}
