//! Where voxels come from.

use std::array::from_fn;

use super::Point;
use super::files::{IDENTITY, SPLIT, noise, npy, npy_data};
use super::systems::System;
use crate::reference::chebyshev_distance;
use crate::support::{BACKENDS, Folder};

const SIZE: [usize; 3] = [12, 10, 7];

fn centers() -> Vec<Point> {
    let cell = |index: usize| [index % SIZE[0], index / SIZE[0] % SIZE[1], index / SIZE[0] / SIZE[1]];
    (0..SIZE.iter().product())
        .map(|index| from_fn(|axis| (cell(index)[axis] as f64 + 0.5) / SIZE[axis] as f64))
        .collect()
}

fn in_voxels(point: Point) -> Point {
    from_fn(|axis| (point[axis] * SIZE[axis] as f64 - 0.5).clamp(0.0, SIZE[axis] as f64 - 1.0))
}

/// Transforms a volume whose voxels hold their own indices, and so finds where each was read.
fn places(folder: &Folder, flags: &str) -> Vec<Point> {
    let indices: Vec<f32> =
        centers().into_iter().flat_map(in_voxels).map(|index| index.round() as f32).collect();
    folder.write("in.npy", npy("<f4", "7, 10, 12, 3", bytemuck::cast_slice(&indices)));
    folder.ok(&format!("warp in.npy {flags} -o out.npy"));
    let array = folder.array("out.npy");
    assert_eq!(array.shape, [7, 10, 12, 3]);
    array.values.as_chunks::<3>().0.iter().map(|place| place.map(f64::from)).collect()
}

fn exact(to: &System) -> Vec<Point> {
    centers().into_iter().map(|center| in_voxels(to.transform(&System::split([0.5; 3]), center))).collect()
}

fn misses(found: &[Point], exact: &[Point], tolerance: f64) -> usize {
    found.iter().zip(exact).filter(|(found, exact)| chebyshev_distance(**found, **exact) > tolerance).count()
}

#[test]
fn voxels_are_read_where_the_reference_says() {
    let folder = Folder::new();
    let targets = [
        System::split([0.4, 0.6, 0.45]),
        System::bent([0.42, 0.57, 0.46]),
        System::overlapping(0.6, [0.47, 0.52, 0.57]),
    ];
    folder.write("from.toml", System::split([0.5; 3]).to_toml());
    for to in targets {
        folder.write("to.toml", to.to_toml());
        let exact = exact(&to);
        assert!(misses(&places(&folder, IDENTITY), &exact, 0.02) > 400);
        for backend in BACKENDS {
            let flags = format!("--from from.toml --to to.toml --backend {backend}");
            assert_eq!(misses(&places(&folder, &flags), &exact, 0.02), 0, "{backend}\n{}", to.to_toml());
            let nearest = places(&folder, &format!("{flags} --filter nearest"));
            assert!(nearest.as_flattened().iter().all(|index| index.fract() == 0.0));
            assert_eq!(misses(&nearest, &exact, 0.52), 0);
        }
    }
}

/// These methods know a voxel's source only from a point somewhere in the voxel, so what they find
/// lies between the sources of its two far corners, and for this family those are its extremes.
#[test]
fn the_chaos_game_and_chaining_stay_within_each_voxel_s_image() {
    let (folder, to, from) = (Folder::new(), System::split([0.4, 0.6, 0.45]), System::split([0.5; 3]));
    let corner = |center: Point, side: f64| {
        in_voxels(to.transform(&from, from_fn(|k| center[k] + side / SIZE[k] as f64)))
    };
    let ranges: Vec<_> =
        centers().into_iter().map(|center| [corner(center, -0.5), corner(center, 0.5)]).collect();
    let strays = |flags: &str, slack: f64| {
        let is_stray = |(place, [low, high]): &(Point, &[Point; 2])| {
            (0..3).any(|k| !(low[k] - slack..=high[k] + slack).contains(&place[k]))
        };
        places(&folder, &format!("{flags} --filter trilinear"))
            .into_iter()
            .zip(&ranges)
            .filter(is_stray)
            .count()
    };
    for backend in BACKENDS {
        assert_eq!(strays(&format!("{SPLIT} --method chaos --samples 40 --backend {backend}"), 0.02), 0);
        assert_eq!(strays(&format!("{SPLIT} --method hybrid --backend {backend}"), 0.02), 0);
    }
    assert_eq!(strays(&format!("{SPLIT} --method chaining --backend cpu"), 1.0), 0);
    assert!(strays("--split 0.6,0.4,0.55 --method chaining --backend cpu", 1.0) > 100);
}

#[test]
fn the_identity_returns_every_type_bit_for_bit() {
    let folder = Folder::new();
    for (descr, bytes) in [("|u1", 1), ("<i2", 2), ("<u4", 4), ("<i8", 8), ("<f4", 4), ("<f8", 8)] {
        let data = noise(9 * 17 * 30 * bytes);
        folder.write("in.npy", npy(descr, "9, 17, 30", &data));
        for flags in ["--backend cpu", "--backend gpu", "--backend cpu --method per-pixel --filter nearest"] {
            folder.ok(&format!("warp in.npy {IDENTITY} {flags} -o out.npy"));
            assert!(npy_data(&folder.read("out.npy")) == data, "{descr} {flags}");
        }
    }
}

#[test]
fn axes_that_are_left_alone_are_not_blurred() {
    let folder = Folder::new();
    let rows: Vec<u8> = noise(9 * 17 * 8).chunks(8).flat_map(|value| value.repeat(30)).collect();
    folder.write("in.npy", npy("<u8", "9, 17, 30", &rows));
    for (backend, method) in
        BACKENDS.into_iter().flat_map(|backend| [(backend, "auto"), (backend, "per-voxel")])
    {
        folder
            .ok(&format!("warp in.npy --split 0.3,0.5,0.5 --backend {backend} --method {method} -o out.npy"));
        assert!(npy_data(&folder.read("out.npy")) == rows, "{backend} {method}");
    }
}

#[test]
fn a_thin_target_leaves_the_rest_empty() {
    let folder = Folder::new();
    folder.write("in.npy", npy("|u1", "24, 24, 24", &[9; 24 * 24 * 24]));
    for backend in BACKENDS {
        folder.ok(&format!("warp in.npy --to tetrahedron --backend {backend} -o out.npy"));
        let bytes = folder.read("out.npy");
        let count = |value: u8| npy_data(&bytes).iter().filter(|&&voxel| voxel == value).count();
        assert!(count(0) + count(9) == 24 * 24 * 24 && (300..3000).contains(&count(9)), "{}", count(9));
    }
}
