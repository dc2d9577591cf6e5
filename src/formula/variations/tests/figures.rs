//! What the programs' rows do not show of figures and pictures: paint, stand-ins, and hashes in f32.

use std::collections::{BTreeSet, HashMap};

use crate::base::random::Random;
use crate::formula::variations::ZRule;
use crate::formula::variations::testing::Trial;
use crate::formula::{Arithmetic, BatchEvaluator, Program};

/// From x and y to those, the colour, whether the point is hidden, and its paint.
fn program(name: &str, parameters: &[(&str, f64)]) -> Program {
    Trial { z: Some(0.0), color: 0.0, ..Trial::single(name, parameters, ZRule::Preserve(false)) }.program(
        |_, after| vec![after.position[0], after.position[1], after.color, after.hidden, after.paint],
    )
}

/// What it makes of the origin.
fn draws(name: &str, parameters: &[(&str, f64)], count: usize) -> Vec<[f64; 5]> {
    let (program, mut random) = (program(name, parameters), Random::new(1, 0));
    (0..count).map(|_| program.evaluate(&[0.0; 2], &mut random)).collect()
}

fn paint_at(name: &str, parameters: &[(&str, f64)], point: [f64; 2]) -> f64 {
    let parameters = [parameters, &[("ColorOnly", 1.0)]].concat();
    program(name, &parameters).evaluate::<5>(&point, &mut Random::new(0, 0))[4]
}

#[test]
fn a_picture_paints_unless_it_uses_the_palette() {
    assert_eq!(paint_at("dc_menger", &[], [0.0, 0.0]), 0.0);
    assert_eq!(paint_at("dc_menger", &[], [0.75, 0.75]), f64::from(0xff_ffff));
    assert_eq!(paint_at("dc_menger", &[("Gradient", 2.0)], [0.75, 0.75]), -1.0);
    assert_eq!(paint_at("dc_fractcolor", &[("iters", 0.0)], [0.25, 0.5]), f64::from(0x40_80ff));
}

#[test]
fn a_seed_gives_the_numbers_of_javas_generator() {
    // From 1000 it gives 0.71018… and 0.57483…, and an xor of 0 is painted red.
    let paint = |point| paint_at("dc_booleans", &[("type", 0.0), ("zoom", 1.0)], point);
    assert_eq!(paint([-710.184, -574.836]), f64::from(0xff_0000));
    assert_eq!(paint([-709.185, -573.837]), f64::from(0xff_0000));
    assert_ne!(paint([-709.184, -573.837]), f64::from(0xff_0000));
    assert_ne!(paint([-709.185, -573.836]), f64::from(0xff_0000));
}

#[test]
fn a_stencil_of_hashed_cells_is_the_same_in_f32() {
    let program = program("cut_fun", &[("mode", 0.0), ("zoom", 1.0)]);
    let (x, y): (Vec<f64>, Vec<f64>) = (0..900).map(|k| (f64::from(k % 30), f64::from(k / 30))).unzip();
    let [exact, rounded] =
        [BatchEvaluator::default(), BatchEvaluator::imitating(Arithmetic::F32)].map(|mut evaluator| {
            let mut results = [(); 5].map(|()| vec![0.0; x.len()]);
            evaluator.run(
                &program,
                &[&x, &y],
                &mut results.each_mut().map(Vec::as_mut_slice),
                &mut Random::new(0, 0),
            );
            results[3].clone()
        });
    assert!((360.0..540.0).contains(&exact.iter().sum::<f64>()));
    let differing = exact.iter().zip(rounded).filter(|(a, b)| *a != b).count();
    assert!(differing < 45, "{differing} of 900 cells differ");
}

#[test]
fn mandelbrots_points_escape_late() {
    let escape_time = |[a, b, ..]: [f64; 5]| {
        let orbit = std::iter::successors(Some([a, b]), |[p, q]| Some([p * p - q * q + a, 2.0 * p * q + b]));
        orbit.take(100).take_while(|[p, q]| p.hypot(*q) < 2.0).count()
    };
    let times = |invert| -> Vec<usize> {
        let kept =
            draws("mandelbrot", &[("invert", invert)], 500).into_iter().filter(|point| point[0].abs() < 2.0);
        kept.map(escape_time).collect()
    };
    let rim = times(0.0);
    assert!(rim.iter().all(|time| *time >= 10));
    assert!(rim.iter().filter(|time| **time < 100).count() > 430);
    let filled = times(1.0);
    assert!(filled.len() > 200 && filled.iter().all(|time| *time >= 40));
}

#[test]
fn hexaplay_visits_every_other_corner_twice_as_often() {
    let mut visits = [0; 6];
    for [x, y, ..] in draws("hexaplay3D", &[], 9000) {
        let corner = y.atan2(x).to_degrees() / 60.0;
        assert!((corner - corner.round()).abs() < 1e-9 && (x.hypot(y) - 1.0).abs() < 1e-9);
        visits[corner.round().rem_euclid(6.0) as usize] += 1;
    }
    let expected: [i32; 6] = [2000, 1000, 2000, 1000, 2000, 1000];
    assert!(visits.iter().zip(expected).all(|(a, b)| (a - b).abs() < 150), "{visits:?}");
}

#[test]
fn nsudokus_colours_are_a_sudoku() {
    let mut groups: HashMap<[i32; 2], BTreeSet<i32>> = HashMap::new();
    for [x, y, color, ..] in draws("nsudoku", &[("Level", 1.0), ("size", 0.3)], 2000) {
        let [column, row, digit] = [x + 0.5, y + 0.5, color].map(|value| (9.0 * value).round() as i32);
        for group in [[0, column], [1, row], [2, column / 3 + row / 3 * 3]] {
            groups.entry(group).or_default().insert(digit);
        }
    }
    assert_eq!(groups.len(), 27);
    assert!(groups.values().all(|digits| digits.iter().copied().eq(1..=9)));
}

#[test]
fn sunvoronis_points_are_nearest_their_own_seed() {
    let step = std::f64::consts::PI * (3.0 - 5_f64.sqrt());
    for [x, y, color, ..] in draws("sunvoroni", &[("color_mode", 1.0)], 300) {
        let distance = |index: &i32| {
            let (radius, angle) = ((f64::from(*index) / 51.0).sqrt(), f64::from(*index) * step);
            (x - radius * angle.cos()).hypot(y - radius * angle.sin())
        };
        let nearest = (1..=50).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        assert_eq!(nearest, Some((50.0 * color).round() as i32 + 1));
    }
}

#[test]
fn substituted_tiles_cover_their_triangle_evenly() {
    // The fourth tiling's chances are not its tiles' areas.
    for (tiling, kind) in
        [1.0, 2.0, 3.0, 5.0, 6.0].into_iter().flat_map(|tiling| [(tiling, 1.0), (tiling, 2.0)])
    {
        let [whole, tiled] = [0.0, 2.0].map(|rounds| {
            let parameters = [("type", tiling), ("t", kind), ("itt", rounds), ("itt1", 0.0), ("itt2", 0.0)];
            let points = draws("dc_triTile", &parameters, 3000);
            [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / 3000.0)
        });
        assert!(whole.iter().zip(tiled).all(|(a, b)| (a - b).abs() < 0.04), "{tiling}, {kind}: {tiled:?}");
    }
}
