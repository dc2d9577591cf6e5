//! Where vertices land, and what becomes of the surface between them.

use std::array::from_fn;

use proptest::prelude::*;

use super::Point;
use super::files::{BOX, SPLIT, area_vector, is_closed, obj_triangles, obj_vertices, stl_triangles};
use super::systems::System;
use crate::reference::chebyshev_distance;
use crate::support::{BACKENDS, Folder, seeded};

/// A box whose sides are powers of two, so that its simple fractions are exact.
const CORNER: Point = [-3.0, 10.0, 0.5];
const SIDES: Point = [8.0, 2.0, 0.25];

/// Scattered points, and those where a transformation is steepest: on and just beside simple fractions.
fn points(count: usize) -> Vec<Point> {
    let scattered =
        (1..=count).map(|index| [2f64, 3.0, 7.0].map(|prime| (index as f64 * prime.sqrt()).fract()));
    let steep = (0..12)
        .map(|index| [0.5, 0.25, 0.75].map(|at| at + f64::from(index % 3 - 1) * 0.1f64.powi(6 + index / 3)));
    [[0.0; 3], [1.0; 3]].into_iter().chain(steep).chain(scattered).collect()
}

/// The furthest that any vertex lands from `exact`, as a share of the box.
fn worst_miss(folder: &Folder, flags: &str, points: &[Point], exact: &[Point]) -> f64 {
    let place = |point: &Point| -> Point { from_fn(|axis| CORNER[axis] + SIDES[axis] * point[axis]) };
    folder.write(
        "in.obj",
        points.iter().map(place).map(|[x, y, z]| format!("v {x} {y} {z}\n")).collect::<String>(),
    );
    folder.ok(&format!("warp in.obj {flags} -o out.obj"));
    let landed = obj_vertices(&folder.text("out.obj"));
    assert_eq!(landed.len(), points.len());
    let in_cube = |position: &Point| from_fn(|axis| (position[axis] - CORNER[axis]) / SIDES[axis]);
    landed
        .iter()
        .map(in_cube)
        .zip(exact)
        .map(|(landed, exact)| chebyshev_distance(landed, *exact))
        .fold(0.0, f64::max)
}

fn transformed(from: &System, to: &System, points: &[Point]) -> Vec<Point> {
    points.iter().map(|&point| from.transform(to, point)).collect()
}

proptest! {
    #![proptest_config(seeded(4))]
    #[test]
    fn any_split_agrees_with_the_reference(at in [0.1..0.9, 0.1..0.9, 0.1..0.9f64]) {
        let (folder, points, [x, y, z]) = (Folder::new(), points(500), at);
        let exact = transformed(&System::split([0.5; 3]), &System::split(at), &points);
        for backend in BACKENDS {
            let miss = worst_miss(&folder, &format!("--split {x},{y},{z} --backend {backend}"), &points, &exact);
            prop_assert!(miss < 1e-4, "{backend}: {miss}");
        }
        let off = worst_miss(&folder, &format!("--split {},{y},{z} --backend cpu", x + 0.001), &points, &exact);
        prop_assert!(off > 1e-4);
    }
}

#[test]
fn trilinear_and_masked_pairs_agree_with_the_reference_both_ways() {
    let (folder, points, plain) = (Folder::new(), points(300), System::split([0.5; 3]));
    let (bent, masked) = (System::bent([0.42, 0.57, 0.46]), System::overlapping(0.6, [0.45, 0.52, 0.57]));
    for (from, to) in [(&plain, &bent), (&bent, &plain), (&masked, &plain), (&plain, &masked)] {
        folder.write("from.toml", from.to_toml());
        folder.write("to.toml", to.to_toml());
        // A masked pair jumps, so points on its seams have two right answers.
        let points: Vec<_> = [&points[..2], &points[14..]].concat();
        let exact = transformed(from, to, &points);
        for backend in BACKENDS {
            let miss = worst_miss(
                &folder,
                &format!("--from from.toml --to to.toml --backend {backend}"),
                &points,
                &exact,
            );
            assert!(miss < 1e-4, "{backend}: {miss}\n{}", from.to_toml());
        }
    }
}

#[test]
fn the_reference_tells_a_wrong_node_or_mask_on_both_backends() {
    let (folder, points, plain) = (Folder::new(), points(300), System::split([0.5; 3]));
    // Without the points on the seams, which have two right answers.
    let points = [&points[..2], &points[14..]].concat();
    folder.write("to.toml", plain.to_toml());
    for (from, wrong) in [
        (System::bent([0.42, 0.57, 0.46]), System::bent([0.42, 0.571, 0.46])),
        (System::overlapping(0.6, [0.45, 0.52, 0.57]), System::overlapping(0.6, [0.45, 0.521, 0.57])),
    ] {
        folder.write("from.toml", from.to_toml());
        let wrong = transformed(&wrong, &plain, &points);
        for backend in BACKENDS {
            let flags = format!("--from from.toml --to to.toml --backend {backend}");
            let miss = worst_miss(&folder, &flags, &points, &wrong);
            assert!(miss > 1e-4, "{backend}: {miss}\n{}", from.to_toml());
        }
    }
}

#[test]
fn the_inverse_takes_vertices_back() {
    let (folder, points) = (Folder::new(), points(100));
    let exact = transformed(&System::split([0.4, 0.6, 0.45]), &System::split([0.5; 3]), &points);
    assert!(worst_miss(&folder, &format!("{SPLIT} --inverse --backend cpu"), &points, &exact) < 1e-4);
}

#[test]
fn a_closed_mesh_stays_closed_in_stl_even_where_triangles_collapse() {
    let folder = Folder::new();
    folder.write("box.obj", BOX);
    for backend in BACKENDS {
        folder.ok(&format!("warp box.obj --split 0.02,0.97,0.03 --edge 0.06 --backend {backend} -o out.stl"));
        let bytes = folder.read("out.stl");
        let triangles = stl_triangles(&bytes);
        assert!(triangles.len() > 20_000 && is_closed(&triangles));
        assert!(!is_closed(&triangles[1..]));
        let normals = bytes[84..].chunks(50).flat_map(|record| record[..12].as_chunks().0);
        assert!(normals.map(|word| f32::from_le_bytes(*word)).all(f32::is_finite));
    }
}

#[test]
fn edges_get_as_short_as_asked() {
    let folder = Folder::new();
    folder.write("box.obj", BOX);
    for (edge, limit) in [("0.3", 0.3), ("10%", 0.1 * 21f64.sqrt())] {
        folder.ok(&format!("warp box.obj --split 0.5,0.5,0.5 --edge {edge} --backend cpu -o out.obj"));
        let triangles = obj_triangles(&folder.text("out.obj"));
        let length = |a: Point, b: Point| (0..3).map(|k| (a[k] - b[k]).powi(2)).sum::<f64>().sqrt();
        let longest = triangles
            .iter()
            .flat_map(|&[a, b, c]| [length(a, b), length(b, c), length(c, a)])
            .fold(0.0, f64::max);
        assert!(is_closed(&triangles) && limit / 2.0 < longest && longest <= limit, "{longest}");
    }
    folder.fails("warp box.obj --split 0.4,0.5,0.5 --edge 1e-6 -o out.obj", 1, &["box.obj", "longer edges"]);
}

#[test]
fn a_flat_mesh_crumples_only_when_it_is_tilted() {
    let folder = Folder::new();
    folder.write("flat.obj", "v 0 0 5\nv 1 0 5\nv 1 1 5\nv 0 1 5\nf 1 2 3 4\n");
    let roughness = |flags: &str| {
        let run = folder.ok(&format!("warp flat.obj {SPLIT} --edge 0.1 {flags} --backend cpu -o out.obj"));
        let slopes = obj_triangles(&folder.text("out.obj"))
            .into_iter()
            .map(area_vector)
            .map(|[x, y, z]| x.hypot(y) / z);
        (slopes.fold(0.0, f64::max), run.stderr.contains("--tilt"))
    };
    assert_eq!(roughness(""), (0.0, true));
    assert!(obj_vertices(&folder.text("out.obj")).iter().all(|vertex| vertex[2] == 5.0));
    assert!(matches!(roughness("--tilt 40,30,0"), (0.2.., false)));
}

#[test]
fn a_given_box_stands_for_the_cube_and_what_is_outside_stays() {
    let folder = Folder::new();
    folder.write("in.obj", "v 1 1 1\nv 0.5 1.5 1\nv 7 1 1\n");
    for backend in BACKENDS {
        folder
            .ok(&format!("warp in.obj --split 0.4,0.4,0.5 --box 0,0,0,2,2,2 --backend {backend} -o out.obj"));
        let expected = [[0.8, 0.8, 1.0], [0.32, 1.28, 1.0], [7.0, 1.0, 1.0]];
        assert!(
            obj_vertices(&folder.text("out.obj"))
                .into_iter()
                .zip(expected)
                .all(|(a, b)| chebyshev_distance(a, b) < 1e-5)
        );
    }
}
