//! Sampling methods against closed forms.

use crate::reference::invariant_measure::{gasket_masses, moments};
use crate::reference::view::View;
use crate::support::statistics::largest_t;
use crate::support::system::{FERN, FERN_WEIGHTS, GASKET, table, view_flags};
use crate::support::{Array, BACKENDS, Folder};

const SEEDS: usize = 8;

/// Student's t with 7 degrees of freedom passes this once in 10,000 tries.
const LIMIT: f64 = 8.0;

fn measured_moments(shares: &Array, view: &View) -> Vec<f64> {
    let mut sums = vec![0.0; 5];
    for (column, row, share) in shares.cells().filter(|cell| cell.2 > 0.0) {
        let [x, y] = view.pixel_center(column, row);
        sums.iter_mut().zip([x, y, x * x, x * y, y * y]).for_each(|(sum, term)| *sum += share * term);
    }
    sums
}

#[test]
fn the_fern_has_its_mean_and_covariance_and_not_those_of_slightly_other_weights() {
    let (folder, view) = (Folder::new(), View::square([0.0, 5.0], 11.0, 511));
    folder.write("fern.txt", table(&FERN, &FERN_WEIGHTS));
    // Taking a point for its pixel's middle adds a twelfth of a pixel squared to a variance.
    let slack = view.pixel_size().powi(2);
    for backend in BACKENDS {
        for method in ["chaos", "stratified"] {
            let flags =
                format!("fern.txt {} --samples 8 --backend {backend} --method {method}", view_flags(&view));
            let run = |seed| measured_moments(&folder.render_array(&format!("{flags} --seed {seed}")), &view);
            let runs: Vec<_> = (0..SEEDS).map(run).collect();
            let score = largest_t(&runs, &moments(&FERN, &FERN_WEIGHTS), slack);
            assert!(score < LIMIT, "{flags}: {score}");
            let control = largest_t(&runs, &moments(&FERN, &[0.01, 0.848, 0.072, 0.07]), slack);
            assert!(control > LIMIT, "{flags} cannot tell weights 0.002 apart: {control}");
        }
    }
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
            assert!(largest_t(&runs, &gasket_masses([0.5, 0.3, 0.2]), slack) < LIMIT, "{flags}");
            assert!(largest_t(&runs, &gasket_masses([0.503, 0.297, 0.2]), slack) > LIMIT, "{flags}");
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
