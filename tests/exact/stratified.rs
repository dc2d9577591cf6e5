//! `stratified` draws the chaos game's picture with less noise.

use crate::support::{Array, BACKENDS, Folder};

/// Twice the variance, summed over the pixels.
fn squared_distance(a: &Array, b: &Array) -> f64 {
    a.cells().zip(b.cells()).map(|(a, b)| (a.2 - b.2).powi(2)).sum()
}

#[test]
fn it_has_an_eighth_of_the_variance_and_no_bias() {
    let folder = Folder::new();
    for name in ["fern", "dragon", "sierpinski"] {
        let draw = |flags: &str| folder.render_array(&format!("{name} --size 256 {flags}"));
        let truth = draw("--samples 640 --method chaos --seed 9 --backend cpu");
        let chaos =
            [1, 2].map(|seed| draw(&format!("--samples 16 --method chaos --seed {seed} --backend cpu")));
        let chaos = squared_distance(&chaos[0], &chaos[1]) / 2.0;
        for backend in BACKENDS {
            let [a, b] = [1, 2].map(|seed| {
                draw(&format!("--samples 16 --method stratified --seed {seed} --backend {backend}"))
            });
            let variance = squared_distance(&a, &b) / 2.0;
            assert!(variance > 0.0 && 8.0 * variance <= chaos, "{name} {backend}: {}", chaos / variance);
            // The error is the two pictures' own noise, and no more. The truth has 40 times the samples.
            let error = squared_distance(&a, &truth) / (variance + chaos / 40.0);
            assert!(error < 1.25, "{name} {backend}: {error}");
        }
    }
}

#[test]
fn it_has_the_chaos_games_colours_and_exposure() {
    let folder = Folder::new();
    for flags in ["fern", "levy", "tree --center 0.1,0.6 --span 0.5"] {
        let [chaos, stratified] = ["chaos", "stratified"].map(|method| {
            folder.ok(&format!("render {flags} --size 64 --samples 1000 --method {method} -o a.png"));
            folder.image("a.png").into_bytes()
        });
        let lit: Vec<f64> = chaos
            .iter()
            .zip(&stratified)
            .filter(|(a, _)| **a > 0)
            .map(|(a, b)| a.abs_diff(*b).into())
            .collect();
        let difference = lit.iter().sum::<f64>() / lit.len() as f64;
        assert!(difference < 4.0, "{flags}: {difference}");
    }
}

#[test]
fn a_map_with_next_to_all_the_weight_puts_the_mass_at_its_fixed_point() {
    let folder = Folder::new();
    for weight in ["1e6", "1e30"] {
        folder.write("heavy.txt", format!("0.5 0 0 0.5 0.1 0.1 {weight}\n0.5 0 0 0.5 0.5 0.4 1"));
        for backend in BACKENDS {
            let job = format!(
                "heavy.txt --method stratified --center 0.5,0.5 --span 1 --size 16 --backend {backend}"
            );
            assert!(folder.render_array(&job).values[12 * 16 + 3] > 0.9999, "{weight} {backend}");
        }
    }
}

#[test]
fn auto_takes_it_where_the_attractor_is_bounded() {
    let folder = Folder::new();
    folder.write("unbounded.txt", "1.1 0.1 0 1.1 0 0 1\n0.3 0 0 0.3 1 1 1");
    folder.write("point.txt", "0.5 0 0 0.5 1 1");
    for (input, method) in [("fern", "stratified"), ("point.txt", "stratified"), ("unbounded.txt", "chaos")] {
        let said = folder.ok(&format!("render {input} --size 32 -o a.png")).stderr;
        assert!(said.contains(&format!(", {method},")) && !said.contains("blank"), "{said}");
    }
}
