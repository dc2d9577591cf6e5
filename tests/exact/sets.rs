//! `escape`, `fixed-point` and `photocopy` draw the attractor.

use proptest::prelude::*;

use super::coverage::{Footprint, NO_ERRORS};
use super::systems::{preset, random_system};
use crate::reference::affine::Affine;
use crate::reference::attractor::framing;
use crate::support::system::{FERN, table, view_flags};
use crate::support::{BACKENDS, Folder, seeded};

fn assert_drawn(maps: &[Affine], side: usize, methods: &[&str]) {
    let (folder, view) = (Folder::new(), framing(maps, side));
    folder.write("a.txt", table(maps, &[]));
    let footprint = Footprint::of(maps, &view, 6);
    for (backend, method) in
        BACKENDS.iter().flat_map(|backend| methods.iter().map(move |method| (backend, *method)))
    {
        let flags = format!("a.txt {} --method {method} --backend {backend}", view_flags(&view));
        let errors = footprint.compare(&folder.render_array(&flags));
        let passes = if method == "escape" {
            errors == NO_ERRORS
        } else {
            errors.isolated <= 0.001 && errors.stray < 0.001
        };
        assert!(passes, "{flags}: {errors:?}\n{}", table(maps, &[]));
    }
}

const METHODS: [&str; 3] = ["escape", "fixed-point", "photocopy"];

#[test]
fn the_presets() {
    for name in crate::support::AFFINE_PRESETS {
        assert_drawn(&preset(&Folder::new(), name), 128, &METHODS);
    }
}

#[test]
fn the_backends_keep_the_same_points_of_a_copy() {
    let folder = Folder::new();
    for job in ["dragon --method photocopy", "fern --method fixed-point", "rao-cubic --method photocopy"] {
        let [gpu, cpu] =
            BACKENDS.map(|backend| folder.render_array(&format!("{job} --size 192 --backend {backend}")));
        let lit = cpu.values.iter().filter(|&&hits| hits > 0.0).count();
        let differing = gpu.values.iter().zip(&cpu.values).filter(|(gpu, cpu)| gpu != cpu).count();
        // What is left is f32's rounding of points on the edge of a cell.
        assert!(lit > 2000 && 1000 * differing <= 2 * lit, "{job}: {differing} of {lit} pixels differ");
    }
}

proptest! {
    #![proptest_config(seeded(10))]
    #[test]
    fn random_contractive_systems(maps in random_system()) {
        assert_drawn(&maps, 112, &METHODS);
    }
}

#[test]
fn a_search_that_is_deep_or_long_loses_no_pixel() {
    // A spiral whose slow map takes hundreds of steps to reach a pixel.
    assert_drawn(&[[0.94, -0.28, 0.28, 0.94, 0.0, 0.0], [0.1, 0.0, 0.0, 0.1, 1.0, 0.0]], 128, &METHODS);
    // Five large maps, which put millions of the smallest pieces on each pixel.
    let overlapping =
        [0.0, 1.3, 2.5, 3.8, 5.0].map(|turn: f64| [0.7, -0.3, 0.3, 0.7, turn.cos(), turn.sin()]);
    assert_drawn(&overlapping, 96, &METHODS);
    // One map stretches, but no long word does.
    assert_drawn(&[[0.0, 1.2, 0.3, 0.0, 0.0, 0.0], [0.5, 0.0, 0.0, 0.5, 1.0, 0.0]], 128, &METHODS);
}

#[test]
fn the_reference_fails_a_slightly_wrong_fern() {
    let (folder, view) = (Folder::new(), framing(&FERN, 128));
    let mut wrong = FERN;
    wrong[1][1] = 0.05;
    folder.write("a.txt", table(&wrong, &[]));
    let drawn = folder.render_array(&format!("a.txt {} --method escape", view_flags(&view)));
    let errors = Footprint::of(&FERN, &view, 6).compare(&drawn);
    assert!(errors.missed > 0.001 && errors.isolated > 0.001 && errors.stray > 0.001, "{errors:?}");
}

#[test]
fn colourings_show_distance_domains_and_addresses() {
    let folder = Folder::new();
    // A Cantor set on the x axis from 0 to 1, with the second map's piece half as large as the first's.
    folder.write("a.txt", "0.4 0 0 0.4 0 0\n0.2 0 0 0.2 0.8 0\n");
    for backend in BACKENDS {
        let draw = |coloring: &str, palette: &str| {
            let view = "--size 120x61 --center 0.5,0 --span 1.2";
            folder.ok(&format!(
                "render a.txt {view} --coloring {coloring} --palette {palette} --backend {backend} -o a.png"
            ));
            folder.image("a.png").into_rgb8()
        };
        let is_red = |pixel: image::Rgb<u8>| pixel[0] > pixel[2];
        // Criterion (2) parts the gap where distances over factors are equal: at x = 2/3.
        let domains = draw("domains", "red,blue");
        assert!((0..120).all(|x| is_red(domains[(x, 30)]) == (x < 77) || (75..79).contains(&x)), "{backend}");
        let address = draw("address", "red,blue");
        assert!(is_red(address[(10, 30)]) && !is_red(address[(109, 30)]) && address[(70, 30)].0 == [0; 3]);
        let set = draw("set", "red,blue");
        assert_eq!(set[(10, 30)], set[(109, 30)]);
        // Straight above the point 0, the distance is the height.
        let time = draw("escape-time", "white");
        for height in [15, 20, 30] {
            let closeness = 1.0 - f64::from(height).ln_1p() / f64::hypot(120.0, 61.0).ln_1p();
            assert!(
                (f64::from(time[(10, 30 - height)][0]) - 255.0 * 1.5 * closeness).abs() < 3.0,
                "{backend}"
            );
        }
    }
}
