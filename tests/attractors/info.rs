//! `info` against values that are known.

use serde_json::Value;

use crate::reference::affine::{apply, fixed_point};
use crate::support::Folder;
use crate::support::system::table;

#[track_caller]
fn assert_near(value: &Value, expected: &[f64], tolerance: f64) {
    let numbers: Vec<f64> =
        value.as_array().unwrap_or(&vec![value.clone()]).iter().filter_map(Value::as_f64).collect();
    assert!(
        numbers.len() == expected.len()
            && numbers.iter().zip(expected).all(|(a, b)| (a - b).abs() < tolerance),
        "{value}"
    );
}

#[test]
fn dimensions_are_morans() {
    let folder = Folder::new();
    for (name, pieces, scale) in
        [("sierpinski", 3.0, 2.0), ("carpet", 8.0, 3.0), ("koch", 4.0, 3.0), ("dragon", 4.0, 2.0)]
    {
        let report = folder.json(&format!("info {name} --json"));
        assert_near(&report["dimension"]["value"], &[f64::log(pieces, scale)], 1e-6);
        assert_near(&report["box_dimension"]["value"], &[f64::log(pieces, scale)], 0.2);
        assert!(report["dimension"]["method"].as_str().unwrap().contains("Moran"));
    }
}

#[test]
fn the_dragon_has_its_bounds_fixed_points_and_factors() {
    let folder = Folder::new();
    let report = folder.json("info dragon --json");
    assert_near(&report["bounds"]["min"], &[-1.0 / 3.0, -1.0 / 3.0], 1e-8);
    assert_near(&report["bounds"]["max"], &[7.0 / 6.0, 2.0 / 3.0], 1e-8);
    assert_near(&report["maps"][1]["fixed_point"], &[0.6, 0.2], 1e-12);
    assert_near(&report["maps"][1]["contraction"], &[0.5f64.sqrt()], 1e-12);
    assert!(folder.ok("info dragon").stdout.contains("(0.6, 0.2)"));
}

#[test]
fn a_shear_that_barely_contracts_has_tight_bounds() {
    let folder = Folder::new();
    let maps = [[0.745, -0.459, 0.406, 0.887, 1.4, 0.7], [-0.4, -0.06, -0.18, -0.2, 3.8, 6.7]];
    folder.write("a.txt", table(&maps, &[]));
    // Points of the attractor, of which each round keeps the outermost in 360 directions.
    let mut points = vec![fixed_point(&maps[0])];
    for _ in 0..200 {
        let images: Vec<_> =
            maps.iter().flat_map(|map| points.iter().map(|point| apply(map, *point))).collect();
        let outermost = |(sin, cos): (f64, f64)| {
            *images
                .iter()
                .max_by(|a, b| (a[0] * cos + a[1] * sin).total_cmp(&(b[0] * cos + b[1] * sin)))
                .unwrap()
        };
        points = (0..360).map(|degrees| outermost(f64::from(degrees).to_radians().sin_cos())).collect();
        points.dedup();
    }
    let bounds = &folder.json("info a.txt --json")["bounds"];
    assert_near(
        &bounds["min"],
        &[0, 1].map(|axis| points.iter().map(|p| p[axis]).fold(f64::MAX, f64::min)),
        0.005,
    );
    assert_near(
        &bounds["max"],
        &[0, 1].map(|axis| points.iter().map(|p| p[axis]).fold(f64::MIN, f64::max)),
        0.005,
    );
}

#[test]
fn each_kind_of_contraction_is_told_apart() {
    let folder = Folder::new();
    for (rows, kind) in [
        ("0.5 0 0 0.5 0 0\n0.5 0 0 0.5 1 0", "each"),
        ("0 1.2 0.3 0 0 0\n0.5 0 0 0.5 1 0", "eventual"),
        ("1.1 0 0 1.1 0 0 1\n0.3 0 0 0.3 1 0 1", "average"),
        ("2 0 0 2 0 0 1\n0.9 0 0 0.9 1 0 1", "none"),
    ] {
        folder.write("a.txt", rows);
        assert_eq!(folder.json("info a.txt --json")["contraction"]["kind"], kind);
    }
}
