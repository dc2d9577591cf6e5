//! Both backends leave the histogram that the reference's chaos game leaves: its hits and its colours.

use std::f64::consts::SQRT_2;

use crate::reference::affine::{Affine, IDENTITY, determinant};
use crate::reference::chaos_game::{Function, System, Transform};
use crate::reference::histogram::Histogram;
use crate::reference::palette::Palette;
use crate::reference::variations::Variation::{Horseshoe, Linear, Polar, Sinusoidal, Spherical, Swirl};
use crate::reference::view::View;
use crate::support::statistics::largest_t;
use crate::support::{BACKENDS, Folder, histogram, scene};

/// The reference plays so many independent orbits, whose scatter gives the standard error.
const ORBITS: usize = 32;

const ORBIT_LENGTH: usize = 15_000;

/// frond plays as many points as all those orbits together.
const POINTS: usize = ORBITS * ORBIT_LENGTH;

/// Student's t with 31 degrees of freedom passes 6.6 once in 4 million tries, and so in any of a histogram's
/// 384 sums once in 10,000. frond's noise is as large as that of the reference's mean, and adds to it.
const LIMIT: f64 = 6.6 * SQRT_2;

/// A bin that no orbit of the reference hit has no scatter. frond gives it over 16 hits once in 2¹⁷ tries.
const SLACK: f64 = 16.0 / POINTS as f64;

/// Not square, so that exchanged axes show.
const SIZE: [usize; 2] = [12, 8];

const PALETTE: [[u8; 3]; 3] = [[255, 40, 0], [20, 255, 90], [60, 80, 255]];

/// A turn, a shear and a mirror, whose areas are unequal.
const MAPS: [Affine; 3] =
    [[0.6, -0.25, 0.25, 0.6, 0.3, 0.1], [0.5, 0.2, 0.0, 0.45, -0.6, 0.2], [0.05, 0.4, 0.35, -0.1, 0.1, -0.6]];

/// A negative control: its name, and what it changes in the reference.
type Fault = (&'static str, fn(&mut System));

/// Each sum of each bin, over all the hits.
fn shares(histogram: &Histogram) -> Vec<f64> {
    let hits: f64 = histogram.iter().map(|bin| bin.hits).sum();
    let sums = histogram.iter().flat_map(|bin| [bin.hits, bin.color[0], bin.color[1], bin.color[2]]);
    sums.map(|sum| sum / hits).collect()
}

fn orbits(system: &System) -> Vec<Vec<f64>> {
    (0..ORBITS as u64).map(|seed| shares(&system.play(ORBIT_LENGTH, seed))).collect()
}

/// By each method on each backend, the scene agrees with the system, and with none that has a fault.
#[track_caller]
fn assert_agreement(scene: &str, system: &System, methods: &[&str], faults: &[Fault]) {
    let folder = Folder::new();
    folder.write("scene.toml", scene);
    let palette = PALETTE.map(|[red, green, blue]| format!("{red:02x}{green:02x}{blue:02x}")).join(",");
    let samples = POINTS / (SIZE[0] * SIZE[1]);
    let mut drawn = Vec::new();
    for (method, backend) in methods.iter().flat_map(|method| BACKENDS.map(|backend| (method, backend))) {
        let flags = format!("--method {method} --backend {backend}");
        folder.ok(&format!("render scene.toml {flags} --palette {palette} --samples {samples} -o out.hist"));
        drawn.push((flags, shares(&histogram::decode(&folder.read("out.hist"), SIZE))));
    }
    let expected = orbits(system);
    for (flags, shares) in &drawn {
        let t = largest_t(&expected, shares, SLACK);
        assert!(t < LIMIT, "{flags}: {t} standard errors\n{scene}");
    }
    for (name, fault) in faults {
        let mut wrong = system.clone();
        fault(&mut wrong);
        let wrong = orbits(&wrong);
        for (flags, shares) in &drawn {
            let t = largest_t(&wrong, shares, SLACK);
            assert!(t > LIMIT, "{flags}: {name} passes, at {t} standard errors");
        }
    }
}

/// In a view that is turned, and cuts off part of the attractor.
fn system(functions: Vec<Function>) -> System {
    let view = View { center: [0.1, -0.05], span: 2.1, rotate: 25.0, size: SIZE };
    System { functions, final_function: None, palette: Palette::gradient(&PALETTE), view }
}

fn affine_system(weights: [f64; 3], colors: [f64; 3]) -> System {
    let function =
        |i: usize| Function::new(Transform::Affine(MAPS[i]), weights[i], colors[i], [0.3, 0.5, 0.8][i]);
    system((0..3).map(function).collect())
}

#[test]
fn affine_maps_with_their_weights_colours_and_view() {
    let system = affine_system([5.0, 3.0, 2.0], [0.9, 0.1, 0.55]);
    assert_agreement(
        &scene::to_toml(&system),
        &system,
        &["chaos", "stratified"],
        &[
            ("a weight that is a tenth more", |system| system.functions[1].weight *= 1.1),
            ("a colour that is 0.05 more", |system| system.functions[2].color += 0.05),
            ("a colour speed that is 0.05 more", |system| system.functions[0].color_speed += 0.05),
            ("a view that is moved by a twentieth of a pixel", |system| {
                system.view.center[1] += system.view.pixel_size() / 20.0
            }),
            ("a span that is 1% more", |system| system.view.span *= 1.01),
            ("a turn of one more degree", |system| system.view.rotate += 1.0),
        ],
    );
}

#[test]
fn weights_default_to_areas_and_colours_to_an_even_spread() {
    let system = affine_system(MAPS.map(|map| determinant(&map).abs()), [0.0, 0.5, 1.0]);
    let is_kept = |line: &&str| !line.starts_with("weight =") && !line.starts_with("color =");
    assert_agreement(
        &scene::to_toml(&system).split_inclusive('\n').filter(is_kept).collect::<String>(),
        &system,
        &["chaos", "stratified"],
        &[
            ("weights by length", |system| {
                system.functions.iter_mut().for_each(|f| f.weight = f.weight.sqrt())
            }),
            ("colours that stop short of the palette's end", |system| system.functions[2].color = 0.9),
        ],
    );
}

#[test]
fn variations_and_formulas_with_xaos_opacity_and_a_final_map() {
    let blend =
        |affine, variations: &[_], post| Transform::Blend { affine, variations: variations.to_vec(), post };
    let post = [0.9, 0.2, -0.1, 0.8, 0.1, -0.2];
    let mut system = system(vec![
        Function::new(blend(MAPS[0], &[(Swirl, 0.6), (Sinusoidal, 0.4)], IDENTITY), 4.0, 0.9, 0.3),
        Function::new(blend(MAPS[1], &[(Horseshoe, 0.5), (Polar, 0.4)], post), 3.0, 0.1, 0.5),
        Function::new(Transform::Quadratic { anchor: [0.2, -0.7], a: 0.5, b: 0.1 }, 3.0, 0.55, 0.8),
    ]);
    system.functions[0].transitions = vec![0.5, 2.0];
    system.functions[1].opacity = 0.75;
    let last = blend([1.0, 0.0, 0.0, 1.0, 0.1, 0.0], &[(Linear, 1.2), (Spherical, 0.02)], IDENTITY);
    system.final_function = Some(Function::new(last, 1.0, 0.0, 0.2));
    assert_agreement(
        &scene::to_toml(&system),
        &system,
        &["chaos"],
        &[
            ("a transition that is a fifth less", |system| system.functions[0].transitions[1] *= 0.8),
            ("an opacity that is 0.04 more", |system| system.functions[1].opacity += 0.04),
            ("a square term that is half as large", |system| {
                system.functions[2].transform = Transform::Quadratic { anchor: [0.2, -0.7], a: 0.5, b: 0.05 }
            }),
            ("a final map that leaves colour alone", |system| {
                system.final_function.as_mut().unwrap().color_speed = 0.0
            }),
        ],
    );
}
