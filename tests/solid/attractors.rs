//! 3D attractors: pictures, clouds and volumes.

use super::files::statements;
use crate::support::{Array, BACKENDS, Folder, difference};

/// Half-size maps towards the origin and the three unit points, with these weights.
fn tetrahedron(weights: [f64; 4]) -> String {
    let map = |corner: usize| {
        let [x, y, z] = [1, 2, 3].map(|axis| 0.5 * f64::from(axis == corner));
        format!(
            "[[map]]\naffine = [0.5, 0, 0, 0, 0.5, 0, 0, 0, 0.5, {x}, {y}, {z}]\nweight = {}\n",
            weights[corner]
        )
    };
    "format = 1\n".to_owned() + &(0..4).map(map).collect::<String>()
}

const WEIGHTS: [f64; 4] = [0.1, 0.2, 0.3, 0.4];

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("in.toml", tetrahedron(WEIGHTS));
    folder
}

#[test]
fn a_cloud_lies_on_the_attractor_with_the_closed_form_s_mean() {
    let folder = folder();
    folder.write("off.toml", tetrahedron([0.1, 0.22, 0.28, 0.4]));
    for backend in BACKENDS {
        let miss = |scene: &str| {
            folder.ok(&format!("render {scene} --points 100000 --backend {backend} -o out.obj"));
            let points = statements(&folder.text("out.obj"), "v");
            assert!(points.len() == 100_000 && points.iter().all(|point| point.len() == 6));
            // Every point is in the tetrahedron, and none in the hole in its middle.
            let is_on = |point: &Vec<f64>| {
                let (sum, largest) = (point[..3].iter().sum::<f64>(), point[0].max(point[1]).max(point[2]));
                sum < 1.000_001 && (sum < 0.500_001 || largest > 0.499_999)
            };
            assert!(points.iter().all(is_on));
            let mean = |axis: usize| points.iter().map(|point| point[axis]).sum::<f64>() / 1e5;
            (0..3).map(|axis| (mean(axis) - WEIGHTS[axis + 1]).abs()).fold(0.0, f64::max)
        };
        // The mean is that of 100,000 independent choices, whose deviation is under 0.0016.
        assert!(miss("in.toml") < 0.007 && miss("off.toml") > 0.007);
    }
}

#[test]
fn a_volume_holds_each_cell_s_mass() {
    let folder = folder();
    for backend in BACKENDS {
        let Array { shape, values } = folder.render_array(&format!("in.toml --voxels 2 --backend {backend}"));
        assert_eq!(shape, [2, 2, 2]);
        // A million points give a deviation of at most 0.0005.
        let exact = [0.1, 0.2, 0.3, 0.0, 0.4, 0.0, 0.0, 0.0];
        assert!(values.iter().zip(exact).all(|(value, exact)| (value - exact).abs() < 0.0025), "{values:?}");
    }
    folder.ok("render in.toml --voxels 4 --backend cpu -o out.nhdr");
    assert!(folder.text("out.nhdr").contains("space directions: (0.25"));
    folder.fails("render fern --backend cpu -o out.ply", 1, &["2D"]);
    folder.fails("render fern --zoom 2 --backend cpu -o out.png", 1, &["2D", "--span"]);
}

/// The shares of the hits in a picture's top left, top right, bottom left and bottom right.
fn quarters(array: &Array) -> [f64; 4] {
    let mut sums = [0.0; 4];
    array.cells().for_each(|(x, y, share)| sums[2 * (y / 32) + x / 32] += share);
    sums
}

#[test]
fn the_camera_looks_from_where_it_is_told() {
    let folder = folder();
    let views = [
        ("--yaw 0 --pitch 0", [0.3, 0.0, 0.5, 0.2]),
        ("--yaw 90 --pitch 0", [0.0, 0.3, 0.4, 0.3]),
        ("--yaw 0 --pitch 90", [0.4, 0.2, 0.4, 0.0]),
        ("--yaw 0 --pitch 0 --up z", [0.4, 0.0, 0.4, 0.2]),
        ("--yaw 0 --pitch 0 --cut z", [0.5, 0.0, 1.0 / 6.0, 1.0 / 3.0]),
    ];
    for (backend, (view, exact)) in BACKENDS.into_iter().flat_map(|backend| views.map(|view| (backend, view)))
    {
        let flags =
            format!("in.toml {view} --fov 0 --solidity 0 --size 64x64 --samples 100 --backend {backend}");
        let found = quarters(&folder.render_array(&flags));
        assert!(
            found.iter().zip(exact).all(|(found, exact)| (found - exact).abs() < 0.01),
            "{flags}: {found:?}"
        );
    }
}

#[test]
fn what_is_in_front_hides_what_is_behind() {
    let folder = Folder::new();
    // Two layers of squares, the near one white and the far one red.
    let map = |index: usize| {
        let [x, y, z] = [0, 1, 2].map(|axis| 0.5 * (index >> axis & 1) as f64);
        format!(
            "[[map]]\naffine = [0.5, 0, 0, 0, 0.5, 0, 0, 0, 0.01, {x}, {y}, {z}]\ncolor = {}\ncolor_speed = 1\n",
            2.0 * z
        )
    };
    folder.write("in.toml", "format = 1\n".to_owned() + &(0..8).map(map).collect::<String>());
    for backend in BACKENDS {
        let whiteness = |flags: &str| {
            folder.ok(&format!("render in.toml --palette red,white --pitch 0 --size 32x32 --exposure -1 {flags} --backend {backend} -o out.png"));
            let [red, green, _] = folder.image("out.png").into_rgb8()[(16, 16)].0;
            f64::from(green) / f64::from(red)
        };
        let found = ["--yaw 0", "--yaw 180", "--yaw 0 --solidity 0"].map(whiteness);
        assert!(matches!(found, [0.95..=1.0, 0.0..0.05, 0.4..0.7]), "{backend}: {found:?}");
    }
}

#[test]
fn the_backends_shade_alike_and_a_png_draws_itself_again() {
    let folder = Folder::new();
    let draw = |flags: &str| {
        folder.ok(&format!("render {flags} --size 48x48 --samples 600 -o out.png"));
        folder.image("out.png").into_rgb8()
    };
    let [gpu, reseeded, turned, cpu] = ["gpu", "cpu --seed 1", "cpu --yaw 40", "cpu"]
        .map(|flags| draw(&format!("tree-3d --backend {flags}")));
    let [gpu, noise, turned] = [&gpu, &reseeded, &turned].map(|other| difference(&cpu, other));
    assert!(gpu < 1.3 * noise && turned > 4.0 * noise, "{gpu} {noise} {turned}");
    folder.write("first.png", folder.read("out.png"));
    assert_eq!(draw("first.png --backend cpu"), cpu);
}
