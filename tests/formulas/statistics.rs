//! Both backends draw the measure that the mathematics gives.

use std::collections::HashSet;

use super::{mean, total_variation};
use crate::reference::view::View;
use crate::support::system::view_flags;
use crate::support::{Array, BACKENDS, Folder};

const VIEW: View = View::square([150.0; 2], 320.0, 256);

#[test]
fn the_papers_systems_have_their_means() {
    // Computed apart from frond, by iterating the measure on a grid of 30,001 points.
    const QUADRATIC: f64 = 113.199;
    const CUBIC: f64 = 101.513;
    // A million points of an orbit have a standard error of 0.15.
    const TOLERANCE: f64 = 0.6;
    let folder = Folder::new();
    for backend in BACKENDS {
        let error = |arguments: &str, expected: f64| {
            let shares = folder
                .render_array(&format!("{arguments} {} --samples 16 --backend {backend}", view_flags(&VIEW)));
            mean(&shares, &VIEW).map(|value| (value - expected).abs()).into_iter().fold(0.0, f64::max)
        };
        assert!(error("rao-quadratic", QUADRATIC) < TOLERANCE);
        assert!(error("rao-cubic", CUBIC) < TOLERANCE);
        assert!(error("rao-quadratic --set bend=0", 100.0) < TOLERANCE);
        assert!(
            error("rao-quadratic --set bend=66", QUADRATIC) > TOLERANCE,
            "a tenth more bend went unnoticed"
        );
    }
}

#[test]
fn the_exponential_system_stays_in_its_range() {
    let folder = Folder::new();
    let bounds = &folder.json("info rao-exponential --json")["bounds"];
    for axis in 0..2 {
        assert!((bounds["min"][axis].as_f64().unwrap() - 55.6).abs() < 0.1, "{bounds}");
        assert!((bounds["max"][axis].as_f64().unwrap() - 355.6).abs() < 0.1, "{bounds}");
    }
}

#[test]
fn formulas_that_hide_an_affine_system_draw_its_picture() {
    let folder = Folder::new();
    let scene = |rows: [(&str, f64); 3]| {
        rows.map(|(shape, weight)| format!("[[map]]\n{shape}\nweight = {weight}\n")).concat()
    };
    let plain = [
        "affine = [0.5, 0, 0, 0.5, 0, 0]",
        "affine = [0.5, 0, 0, 0.5, 0.5, 0]",
        "affine = [0, -0.5, 0.5, 0, 0.5, 0.5]",
    ];
    folder.write("affine.toml", scene([(plain[0], 0.5), (plain[1], 0.3), (plain[2], 0.2)]));
    folder.write("other.toml", scene([(plain[0], 0.48), (plain[1], 0.32), (plain[2], 0.2)]));
    folder.write(
        "hidden.toml",
        scene([
            ("define = 'r = hypot(x, y); a = atan2(y, x)'\nx = 'r/2*cos(a)'\ny = 'r/2*sin(a)'", 0.5),
            ("corners = [[0.5, 0], [1, 0], [1, 0.5], [0.5, 0.5]]", 0.3),
            // Odd powers of negative numbers keep their sign.
            ("parameters = { n = 3 }\nx = '(cbrt((-y - 1)^n) + 2)/2'\ny = 'log(exp(x + 1))/2'", 0.2),
        ]),
    );
    for backend in BACKENDS {
        let view =
            format!("--center 0.5,0.5 --span 1 --size 16 --samples 8000 --method chaos --backend {backend}");
        let [affine, other, hidden] =
            ["affine", "other", "hidden"].map(|name| folder.render_array(&format!("{name}.toml {view}")));
        assert!(
            total_variation(&affine, &hidden) < 0.008,
            "{backend}: {}",
            total_variation(&affine, &hidden)
        );
        assert!(total_variation(&other, &hidden) > 0.016);
    }
}

#[test]
fn random_numbers_are_uniform_and_independent() {
    let folder = Folder::new();
    folder.write("noise.toml", "[[map]]\nx = 'random()'\ny = 'random()'");
    for backend in BACKENDS {
        let shares = folder.render_array(&format!(
            "noise.toml --center 0.5,0.5 --span 1 --size 32 --samples 1000 --backend {backend}"
        ));
        let chi_squared: f64 =
            shares.cells().map(|(.., share)| (share * 1024.0 - 1.0).powi(2) * 1000.0).sum();
        // 1023 degrees of freedom have a standard deviation of 45.
        assert!((chi_squared - 1023.0).abs() < 200.0, "{backend}: {chi_squared}");
    }
}

#[test]
fn a_seed_gives_the_same_bytes_on_any_number_of_threads() {
    let folder = Folder::new();
    let draw = |more: &str| {
        folder.ok(&format!(
            "render twig-cubic --size 300 --estimator-radius 4 --backend cpu {more} -o twig.png"
        ));
        folder.image("twig.png")
    };
    assert!(draw("--threads 1") == draw("--threads 3"));
    assert!(draw("--seed 1") != draw("--seed 2"));
}

#[test]
fn photocopy_draws_the_set_that_the_chaos_game_fills() {
    let folder = Folder::new();
    // The tips have next to no mass. Orbits that tend to repeat their last map reach them.
    let scene = folder.ok("convert rao-trigonometric -o -").stdout;
    let sticky =
        scene.split("[[map]]").zip(["", "6, 1, 1", "1, 6, 1", "1, 1, 6"]).map(|(part, row)| match row {
            "" => part.to_owned(),
            row => format!("[[map]]\ntransitions = [{row}]{part}"),
        });
    folder.write("sticky.toml", sticky.collect::<String>());
    for backend in BACKENDS {
        let draw = |arguments: &str| {
            folder.render_array(&format!(
                "{arguments} --center 140,150 --span 360 --size 128 --backend {backend}"
            ))
        };
        let (copied, sampled) =
            (draw("rao-trigonometric --method photocopy"), draw("sticky.toml --method chaos --samples 200"));
        let strays = |from: &Array, to: &Array| {
            let drawn: HashSet<_> = to.cells().filter(|cell| cell.2 > 0.0).map(|(x, y, _)| (x, y)).collect();
            let is_near =
                |x: usize, y: usize| (0..9).any(|k| drawn.contains(&(x + k % 3 - 1, y + k / 3 - 1)));
            from.cells().filter(|&(x, y, value)| value > 0.0 && !is_near(x, y)).count()
        };
        assert_eq!([strays(&sampled, &copied), strays(&copied, &sampled)], [0, 0], "{backend}");
        assert!(strays(&draw("rao-trigonometric --set bend=8"), &copied) > 100);
    }
}
