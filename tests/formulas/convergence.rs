//! What `info` proves, and what `render` does when orbits diverge.

use super::{DIVERGING, triangle};
use crate::support::{BACKENDS, Folder};

#[test]
fn every_nonlinear_preset_is_proved_to_converge() {
    let folder = Folder::new();
    for preset in [
        "rao-nonlinear",
        "rao-quadratic",
        "rao-cubic",
        "rao-exponential",
        "rao-trigonometric",
        "twig-quadratic",
        "twig-cubic",
    ] {
        let report = folder.json(&format!("info {preset} --json"));
        assert_eq!(report["convergence"]["verdict"], "proved", "{preset}");
        assert!(
            report["maps"].as_array().unwrap().iter().all(|map| map["fixed_point"].is_array()),
            "{preset}"
        );
    }
}

#[test]
fn the_quadratic_system_has_the_slope_bounds_and_fixed_points_of_the_algebra() {
    let report = Folder::new().json("info rao-quadratic --json");
    // The steepest slope is 0.5 + 2·60·300/500².
    assert!((0.644..0.65).contains(&report["convergence"]["factor"].as_f64().unwrap()));
    assert_eq!(report["maps"][1]["fixed_point"], serde_json::json!([300.0, 0.0]));
    assert!((-0.01..=0.0).contains(&report["bounds"]["min"][0].as_f64().unwrap()));
    assert!((300.0..300.01).contains(&report["bounds"]["max"][1].as_f64().unwrap()));
    assert_eq!(report["coefficient_rule"]["maps"][0]["sum"], 0.62);
}

#[test]
fn a_system_can_meet_the_papers_rule_and_diverge() {
    let folder = Folder::new();
    folder.write("scene.toml", triangle(DIVERGING));
    let report = folder.json("info scene.toml --json");
    assert_eq!(report["coefficient_rule"]["maps"][0]["sum"], 0.9);
    assert_eq!(report["coefficient_rule"]["holds"], true);
    assert_eq!(report["convergence"]["verdict"], "diverging");
    let orbit = report["convergence"]["example"]["orbit"].as_array().unwrap();
    let xs: Vec<f64> = orbit.iter().map(|point| point[0].as_f64().unwrap()).collect();
    for (x, expected) in xs.iter().zip([300.0, 364.0, 482.0, 737.0, 1446.0]) {
        assert!((x - expected).abs() < 1.0, "{xs:?}");
    }
}

#[test]
fn contraction_on_average_or_with_a_jump_is_only_likely() {
    let folder = Folder::new();
    for scene in [
        "[[map]]\nx = '1.2*sin(x)'\ny = 'y/2'\n[[map]]\nx = 'x/4 - 0.1'\ny = 'y/4 + 1'",
        "[[map]]\nx = 'x < 0.5 ? x/2 : x/2 - 0.2'\ny = 'y/2'\n[[map]]\nx = 'x/2 + 0.5'\ny = 'y/2 + 0.5'",
    ] {
        folder.write("scene.toml", scene);
        assert_eq!(folder.json("info scene.toml --json")["convergence"]["verdict"], "likely", "{scene}");
    }
}

#[test]
fn diverging_orbits_are_restarted_and_reported() {
    let folder = Folder::new();
    folder.write("diverging.toml", triangle(DIVERGING));
    folder.write("undefined.toml", triangle("x + 0.5*p + sqrt(x - 40)"));
    for backend in BACKENDS {
        let draw = |input: &str| {
            folder.ok(&format!("render {input} --size 64 --backend {backend} -o out.png")).stderr
        };
        assert!(!draw("rao-quadratic").contains("diverge"));
        assert!(draw("undefined.toml").contains("orbits diverge"));
        assert!(draw("diverging.toml").contains("orbits diverge"));
    }
}

#[test]
fn stray_points_do_not_spoil_the_framing() {
    let folder = Folder::new();
    folder.write("scene.toml", triangle("x + 0.5*p") + "[[map]]\nx = '1e6*tan(x)'\ny = 'y'\nweight = 0.0005");
    let shares = folder.render_array("scene.toml --size 64");
    let columns: Vec<usize> =
        shares.cells().filter(|(.., share)| *share > 1e-3).map(|(column, ..)| column).collect();
    assert!(columns.iter().max().unwrap() - columns.iter().min().unwrap() > 32);
}

#[test]
fn a_system_that_is_nowhere_defined_is_an_error() {
    let folder = Folder::new();
    folder.write("scene.toml", "[[map]]\nx = 'sqrt(-1 - x^2)'\ny = 'y'");
    folder.fails("render scene.toml -o out.png", 1, &["scene.toml", "undefined"]);
}
