//! The general chaos game under both tunings, which shape it quite differently.

use crate::base::progress::Progress;
use crate::formula::variations::Variation;
use crate::gpu::check::gpu;
use crate::gpu::{Gpu, Tuning, chaos};
use crate::picture::Tile;
use crate::plan::{FULL_WEIGHT, Plan, Share};
use crate::render::Accumulator;
use crate::render::engine::Engine;
use crate::scene::Scene;

fn tuned(tuning: Tuning) -> Gpu {
    let mut gpu = gpu();
    gpu.tuning = tuning;
    gpu
}

fn devices() -> [Engine; 2] {
    [Tuning::Hardware, Tuning::Software].map(|tuning| Engine::from(tuned(tuning)))
}

/// Of a flame with no filters, whose view is centred on (`middle`, 0) and `span` across.
fn plan(maps: &str, size: [u32; 2], [middle, span]: [f64; 2], samples: u32) -> Plan {
    let text = format!(
        "[render]\norbit_length = 10000\nsize = {size:?}\nsamples = {}
        [view]\ncenter = [{middle}, 0]\nspan = {span}\n{maps}",
        f64::from(samples) / f64::from(size[0] * size[1])
    );
    Plan::of(&Scene::parse(&text).unwrap(), Progress::new(&())).unwrap()
}

/// The sums of each bin, drawn in so many shares.
fn sums(engine: &Engine, plan: &Plan, count: u32) -> Vec<[u64; 4]> {
    let accumulator = Accumulator::blank(engine, plan, Tile::whole(plan.framing.size)).unwrap();
    let draw = |index| accumulator.accumulate(plan, Share { index, count }, Progress::new(&())).unwrap();
    let points: Vec<u64> = (0..count).map(draw).map(|counts| counts.plotted + counts.outside).collect();
    assert_eq!(points.iter().sum::<u64>(), plan.samples);
    // Shards of different devices are merged, so each has its part to within an orbit or two.
    assert!(
        points.iter().all(|points| points.abs_diff(plan.samples / u64::from(count)) <= 10_000),
        "{points:?}"
    );
    let histogram = accumulator.into_sums().unwrap();
    (0..histogram.window.bins()).map(|bin| histogram.get(bin)).collect()
}

fn hits(engine: &Engine, plan: &Plan) -> Vec<f64> {
    sums(engine, plan, 1).into_iter().map(|bin| (bin[3] / FULL_WEIGHT) as f64).collect()
}

/// A map for each of the first variations, and what follows each.
fn unlike(count: usize, has_xaos: bool) -> String {
    let map = |(index, name): (usize, &str)| {
        let (sin, cos) = (index as f64).sin_cos();
        let row: Vec<usize> = (0..count).map(|next| 1 + (index + next) % 3).collect();
        let transitions = if has_xaos { format!("transitions = {row:?}") } else { String::new() };
        format!(
            "[[map]]\nweight = 1\naffine = [0.4, 0, 0, 0.4, {sin}, {cos}]\nvariations = {{ {name} = 0.3 }}
            post = [1, 0, 0, 1, {cos}, {sin}]\n{transitions}\n"
        )
    };
    Variation::names().take(count).enumerate().map(map).collect()
}

#[test]
fn a_wave_runs_at_most_two_map_functions_a_step() {
    for (count, has_xaos) in [(12, false), (12, true), (31, false), (24, true)] {
        let plan = plan(&unlike(count, has_xaos), [8, 8], [0.0, 3.0], 100_000);
        let functions = chaos::functions_a_step(&tuned(Tuning::Hardware), &plan).unwrap();
        assert!((1.5..=2.0).contains(&functions), "{count}, {has_xaos}: {functions}");
    }
}

/// Orbits drift along x by 0.01 a step, so a bin's hits are those of some ages.
#[test]
fn a_picture_holds_every_age_of_a_drifting_orbit_alike() {
    let plan = plan("[[map]]\nx = 'x + 0.01'\ny = '0.5*y + 0.1*y*y'", [12, 1], [50.15, 120.0], 4_000_000);
    for engine in devices() {
        let shares: Vec<f64> = hits(&engine, &plan).iter().map(|hits| hits / 4e6).collect();
        // Orbits start within 1 of 0, so the ends are blurred.
        assert!(shares[2..10].iter().all(|share| (share - 0.1).abs() < 0.003), "{shares:?}");
        assert!((shares[0] - 0.0025).abs() < 0.001 && shares[11] < 0.015, "{shares:?}");
    }
}

/// After t steps an orbit is 100·0.9^t short of its end: more than 1 until step 43, and 15 are not plotted.
#[test]
fn the_first_steps_of_an_orbit_count_as_in_flam3() {
    let plan = plan("[[map]]\nx = '0.9*x + 10'\ny = '0.5*y + 0.1*y*y'", [99, 1], [49.5, 99.0], 4_000_000);
    for engine in devices() {
        let an_orbit = hits(&engine, &plan).iter().sum::<f64>() / 400.0;
        assert!((an_orbit - 28.0).abs() < 1.0, "{an_orbit}");
    }
}

#[test]
fn shares_add_up_to_the_same_sums_however_walkers_are_lined_up() {
    // A slow colour keeps the system from settling, so that there are pilots.
    let slow = unlike(9, true).replace("weight = 1", "weight = 1\ncolor_speed = 0.001");
    for maps in [unlike(9, false), slow] {
        let plan = plan(&maps, [16, 16], [0.0, 3.0], 300_007);
        for engine in devices() {
            assert!(sums(&engine, &plan, 1) == sums(&engine, &plan, 3), "{maps}");
        }
    }
}

/// The mean hits of each bin over some seeds, and the mean over the bins of variance over mean.
fn spread(engine: &Engine, plan: &Plan) -> (Vec<f64>, f64) {
    const SEEDS: u64 = 16;
    let mut plan = plan.clone();
    let draw = |seed: u64| {
        plan.seed = seed;
        hits(engine, &plan)
    };
    let pictures: Vec<_> = (0..SEEDS).map(draw).collect();
    let mean =
        |of: &dyn Fn(&[f64]) -> f64| pictures.iter().map(|picture| of(picture)).sum::<f64>() / SEEDS as f64;
    let means: Vec<f64> = (0..pictures[0].len()).map(|bin| mean(&|picture| picture[bin])).collect();
    let lit: Vec<usize> = (0..means.len()).filter(|&bin| means[bin] > 20.0).collect();
    assert!(lit.len() > 150, "{}", lit.len());
    let relative = |&bin: &usize| mean(&|picture| (picture[bin] - means[bin]).powi(2)) / means[bin];
    let variance = lit.iter().map(relative).sum::<f64>() / lit.len() as f64;
    (means, variance)
}

/// With 16 seeds and 150 bins a ratio of variances is known to 4%. Walkers that shared their choices in
/// groups of 32 would make it several times as large.
#[test]
fn walkers_in_a_pool_are_no_noisier_than_the_cpus_and_have_the_same_mean() {
    for has_xaos in [false, true] {
        let plan = plan(&unlike(9, has_xaos), [72, 72], [0.0, 3.0], 100_000);
        let (expected, least) = spread(&Engine::Cpu, &plan);
        for engine in devices() {
            let (means, variance) = spread(&engine, &plan);
            assert!(variance < 1.25 * least, "{has_xaos}: {variance} for {least}");
            // Five standard errors of a difference of two means of 16 Poisson counts.
            let differs = |a: &[f64], b: &[f64]| {
                a.iter().zip(b).any(|(a, b)| (a - b).abs() > 5.0 * ((a + b + 1.0) / 16.0).sqrt())
            };
            assert!(!differs(&means, &expected), "{has_xaos}");
            assert!(differs(&means, &expected.iter().map(|mean| 1.1 * mean).collect::<Vec<_>>()));
        }
    }
}
