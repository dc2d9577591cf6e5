//! Sampling methods against closed forms. Points of one orbit are correlated, so errors are measured
//! against the scatter between seeds.

use crate::support::system::{FERN, FERN_WEIGHTS, GASKET, Map, View, table};
use crate::support::{Array, BACKENDS, Folder};

const SEEDS: usize = 8;

/// Student's t with 7 degrees of freedom passes this once in 10,000 tries.
const LIMIT: f64 = 8.0;

/// The means of x, y, x², xy and y² under the invariant measure, which the maps leave as they are.
fn exact_moments(maps: &[Map], weights: &[f64]) -> [f64; 5] {
    let step = |[x, y, xx, xy, yy]: [f64; 5], _| {
        let of_map = |[a, b, c, d, e, f]: Map| {
            let (u, v) = (a * x + b * y, c * x + d * y);
            let product = |p: f64, q: f64, r: f64, s: f64| p * r * xx + (p * s + q * r) * xy + q * s * yy;
            let uu = product(a, b, a, b) + 2.0 * e * u + e * e;
            let uv = product(a, b, c, d) + f * u + e * v + e * f;
            [u + e, v + f, uu, uv, product(c, d, c, d) + 2.0 * f * v + f * f]
        };
        std::array::from_fn(|k| maps.iter().zip(weights).map(|(map, weight)| weight * of_map(*map)[k]).sum())
    };
    (0..1000).fold([0.0; 5], step)
}

fn moments(shares: &Array, view: &View) -> Vec<f64> {
    let mut sums = vec![0.0; 5];
    for (column, row, share) in shares.cells().filter(|cell| cell.2 > 0.0) {
        let [x, y] = view.point(column, row);
        sums.iter_mut().zip([x, y, x * x, x * y, y * y]).for_each(|(sum, term)| *sum += share * term);
    }
    sums
}

/// The largest error of the runs' mean, in standard errors. `slack` is what pixels' width explains.
fn worst_score(runs: &[Vec<f64>], expected: &[f64], slack: f64) -> f64 {
    let count = runs.len() as f64;
    let score = |(k, expected): (usize, &f64)| {
        let mean = runs.iter().map(|run| run[k]).sum::<f64>() / count;
        let variance = runs.iter().map(|run| (run[k] - mean).powi(2)).sum::<f64>() / (count - 1.0);
        ((mean - expected).abs() - slack).max(0.0) / (variance / count).sqrt().max(1e-12)
    };
    expected.iter().enumerate().map(score).fold(0.0, f64::max)
}

#[test]
fn the_fern_has_its_mean_and_covariance_and_not_those_of_slightly_other_weights() {
    let (folder, view) = (Folder::new(), View { center: [0.0, 5.0], span: 11.0, side: 511 });
    folder.write("fern.txt", table(&FERN, &FERN_WEIGHTS));
    // Taking a point for its pixel's middle adds a twelfth of a pixel squared to a variance.
    let slack = (view.span / view.side as f64).powi(2);
    for backend in BACKENDS {
        for method in ["chaos", "stratified"] {
            let flags =
                format!("fern.txt {} --samples 8 --backend {backend} --method {method}", view.flags());
            let run = |seed| moments(&folder.render_array(&format!("{flags} --seed {seed}")), &view);
            let runs: Vec<_> = (0..SEEDS).map(run).collect();
            let score = worst_score(&runs, &exact_moments(&FERN, &FERN_WEIGHTS), slack);
            assert!(score < LIMIT, "{flags}: {score}");
            let control = worst_score(&runs, &exact_moments(&FERN, &[0.01, 0.848, 0.072, 0.07]), slack);
            assert!(control > LIMIT, "{flags} cannot tell weights 0.002 apart: {control}");
        }
    }
}

/// The mass of each pixel of a picture with one pixel for each word of three maps.
fn gasket_masses(weights: [f64; 3]) -> Vec<f64> {
    let factor = |right: usize, up: usize| [weights[0], weights[1], weights[2], 0.0][right + 2 * up];
    (0..64)
        .map(|at| (0..3).map(|bit| factor((at % 8) >> bit & 1, (7 - at / 8) >> bit & 1)).product())
        .collect()
}

#[test]
fn sierpinski_cells_have_the_products_of_their_weights() {
    let folder = Folder::new();
    // Twelve maps go through the table of aliases, and three through a chain of selections.
    for copies in [1, 4] {
        folder.write("gasket.txt", table(&GASKET.repeat(copies), &[0.5, 0.3, 0.2].repeat(copies)));
        for backend in BACKENDS {
            let flags = format!(
                "gasket.txt --size 8 --center 0.5,0.5 --span 1 --samples 2e4 --method chaos --backend {backend}"
            );
            let run = |seed| {
                folder.render_array(&format!("{flags} --seed {seed}")).cells().map(|cell| cell.2).collect()
            };
            let runs: Vec<Vec<f64>> = (0..SEEDS).map(run).collect();
            // In f32, one point in some ten thousand rounds onto a cell's edge.
            let slack = 5e-5;
            assert!(worst_score(&runs, &gasket_masses([0.5, 0.3, 0.2]), slack) < LIMIT, "{flags}");
            assert!(worst_score(&runs, &gasket_masses([0.503, 0.297, 0.2]), slack) > LIMIT, "{flags}");
        }
    }
}

#[test]
fn the_backends_draw_the_same_colours() {
    let folder = Folder::new();
    for flags in
        ["fern", "tree --oversample 2 --filter 0.7 --background fed", "dragon --background transparent"]
    {
        let [gpu, cpu] = BACKENDS.map(|backend| {
            folder.ok(&format!("render {flags} --size 96 --backend {backend} -o a.png"));
            folder.image("a.png").into_rgba8().into_raw()
        });
        let differences = || gpu.iter().zip(&cpu).map(|(a, b)| f64::from(a.abs_diff(*b)));
        // Both draw the same stratified points, and differ only by rounding.
        assert!(differences().sum::<f64>() / (gpu.len() as f64) < 0.05, "{flags}");
        assert!(gpu.iter().filter(|&&level| (40..255).contains(&level)).count() > 1000, "{flags}");
    }
}

#[test]
fn a_bin_counts_past_32_bits_of_colour() {
    let folder = Folder::new();
    folder.write("gasket.txt", table(&GASKET, &[0.9, 0.06, 0.04]));
    for backend in BACKENDS {
        // 21.6 million hits of weight 255 pass 2³².
        let flags = format!(
            "gasket.txt --size 2 --center 0.5,0.5 --span 1 --samples 6e6 --method chaos --backend {backend}"
        );
        let shares = folder.render_array(&flags).values;
        for (share, expected) in shares.iter().zip([0.04, 0.0, 0.9, 0.06]) {
            assert!((share - expected).abs() < 5e-4, "{backend}: {shares:?}");
        }
        folder.ok(&format!("render {flags} --palette ff8020 --exposure 8 -o a.png --gamma 1"));
        let [red, green, blue] = folder.image("a.png").into_rgb8()[(0, 1)].0.map(f64::from);
        // However far it is overexposed, a colour's channels keep their proportions to white.
        assert!(
            red == 255.0 && ((255.0 - green) / (255.0 - blue) - 127.0 / 223.0).abs() < 0.1,
            "{green} {blue}"
        );
    }
}

#[test]
fn a_map_that_barely_contracts_leaves_no_trace_of_the_start() {
    let folder = Folder::new();
    // The point wanders about the middle and, once warm, never comes near either end, where walkers start.
    folder.write("slow.txt", "0.999 0 0 0.5 0 0\n0.999 0 0 0.5 0.001 0\n");
    for backend in BACKENDS {
        let flags = format!(
            "slow.txt --size 10x1 --center 0.5,0 --span 1 --samples 2e4 --method chaos --backend {backend}"
        );
        let shares = folder.render_array(&flags).values;
        assert_eq!([&shares[..4], &shares[6..]].concat(), [0.0; 8], "{backend}");
    }
}
