//! Each pixel comes from where the paper says.

use proptest::prelude::*;

use super::pictures::{PositionMap, folder_with};
use super::systems::{CURVED_MASKS, Condition, System};
use crate::reference::Point;
use crate::support::{BACKENDS, Folder, seeded};

/// Where the reference reads each pixel of a map of this size.
fn expected(map: &PositionMap, from: &System, to: &System) -> Vec<Point> {
    map.pixels().map(|(center, _)| to.source(from, center)).collect()
}

/// The share of pixels that are over half a pixel from where they are expected.
fn share_off(map: &PositionMap, expected: &[Point]) -> f64 {
    let is_near = |(found, expected): &(&Point, &Point)| map.distance(**found, **expected) <= 0.5;
    map.positions.iter().zip(expected).filter(|pair| !is_near(pair)).count() as f64 / expected.len() as f64
}

/// The map of a pair by the masked dynamical system, on each backend.
fn per_pixel(folder: &Folder, from: &System, to: &System) -> [PositionMap; 2] {
    folder.write("from.toml", from.to_toml());
    folder.write("to.toml", to.to_toml());
    BACKENDS.map(|backend| {
        PositionMap::of(
            folder,
            &format!("--from from.toml --to to.toml --method per-pixel --backend {backend}"),
        )
    })
}

#[test]
fn the_papers_values_hold() {
    // The inverse reads the source at T(centre). Sizes 2, 1 and 1536 have centres at 1/4 and 3/4, at
    // 1/2, and beside 1/3, which the odd size 3 · 2¹⁶ + 1 comes within 2e-6 of.
    let folder = folder_with(4096, 1);
    for backend in BACKENDS {
        for method in ["auto", "per-pixel"] {
            let x = |size: usize, pixel: usize| {
                let arguments = format!(
                    "--split 0.4,0.4 --inverse --size {size}x1 --method {method} --backend {backend}"
                );
                PositionMap::of(&folder, &arguments).positions[pixel][0]
            };
            for (found, expected) in
                [(x(2, 0), 0.16), (x(1, 0), 0.4), (x(2, 1), 0.64), (x(196_609, 65_536), 4.0 / 19.0)]
            {
                assert!(
                    (found - expected).abs() < 0.5 / 4096.0,
                    "{backend}, {method}: {found} for {expected}"
                );
            }
        }
    }
}

#[test]
fn every_kind_of_pair_is_within_half_a_pixel_of_the_reference() {
    let (halves, bent) = (System::split(0.5, 0.5), System::moved(2, 2, (1, 1), [0.62, 0.37]));
    let pairs = [
        (halves.clone(), System::split(0.4, 0.6)),
        (System::split(0.3, 0.7), System::split(0.65, 0.35)),
        (halves.clone(), bent.clone()),
        (bent, System::split(0.45, 0.5)),
        (System::moved(4, 3, (1, 1), [0.2, 0.4]), System::moved(4, 3, (2, 2), [0.56, 0.6])),
        (halves.clone(), System::overlapping(0.6)),
        (halves.clone(), System::masked()),
        (System::masked(), halves),
    ];
    let folder = folder_with(212, 148);
    for (from, to) in pairs {
        let maps = per_pixel(&folder, &from, &to);
        let expected = expected(&maps[0], &from, &to);
        for (backend, map) in BACKENDS.iter().zip(&maps) {
            assert!(!map.stderr.contains("warning"), "{}", map.stderr);
            assert!(share_off(map, &expected) <= 0.001, "{backend}:\n{}to\n{}", from.to_toml(), to.to_toml());
        }
    }
}

#[test]
fn the_reference_tells_a_slightly_wrong_split() {
    let map = PositionMap::of(&folder_with(212, 148), "--split 0.405,0.6");
    assert!(share_off(&map, &expected(&map, &System::split(0.5, 0.5), &System::split(0.4, 0.6))) > 0.5);
}

#[test]
fn the_reference_tells_a_wrong_mask_order_or_direction_on_both_backends() {
    let (halves, masked) = (System::split(0.5, 0.5), System::masked());
    let maps = per_pixel(&folder_with(106, 74), &halves, &masked);
    let mut moved = CURVED_MASKS;
    moved[0].1 = |[x, y]| x <= 0.432 + 0.1 * y * y && y <= 0.56;
    let mut reordered = halves.clone();
    reordered.reference.maps.swap(2, 3);
    for (name, from, to, is_right) in [
        ("the pair itself", &halves, &masked, true),
        (
            "a mask that is moved by a fifth of a pixel",
            &halves,
            &System::overlapping(0.6).with_masks(moved),
            false,
        ),
        ("tops order in place of the masks", &halves, &System::overlapping(0.6), false),
        ("two maps exchanged", &reordered, &masked, false),
        ("the inverse", &masked, &halves, false),
    ] {
        let expected = expected(&maps[0], from, to);
        for (backend, map) in BACKENDS.iter().zip(&maps) {
            let share = share_off(map, &expected);
            assert_eq!(share <= 0.001, is_right, "{name}, {backend}: {share}");
        }
    }
}

#[test]
fn flags_and_tables_give_the_systems_that_they_describe() {
    let (folder, halves) = (folder_with(100, 80), System::split(0.5, 0.5));
    folder.write("table.toml", "[warp]\nsplit = [0.4, 0.6]\n[warp.from]\nsplit = [0.3]");
    let lines: [Condition; 4] = [
        ("", |[x, y]| x <= 0.43 && y <= 0.56),
        ("", |[_, y]| y <= 0.56),
        ("", |[x, _]| x > 0.43),
        ("", |_| true),
    ];
    let border = |i: usize, j: usize| [if i == 1 && j != 1 { 0.4 } else { i as f64 / 2.0 }, j as f64 / 2.0];
    for (arguments, from, to) in [
        (
            "--split 0.4,0.6 --address-length paper --method per-pixel",
            halves.clone(),
            System::split(0.4, 0.6),
        ),
        ("--split 0.3,0.7 --strength 0.5", halves.clone(), System::split(0.4, 0.6)),
        ("--from 0.3,0.6 --to 0.4,0.5 --inverse", System::split(0.4, 0.5), System::split(0.3, 0.6)),
        ("--to table.toml", System::split(0.3, 0.3), System::split(0.4, 0.6)),
        (
            "--grid 3x2 --node 2,1=0.6,0.45",
            System::moved(3, 2, (0, 0), [0.0; 2]),
            System::moved(3, 2, (2, 1), [0.6, 0.45]),
        ),
        ("--node 1,0=0.4,0", halves.clone(), System::grid(2, 2, border)),
        ("--overlap 0.6 --split 0.43,0.56", halves.clone(), System::overlapping(0.6).with_masks(lines)),
    ] {
        let map = PositionMap::of(&folder, arguments);
        assert!(share_off(&map, &expected(&map, &from, &to)) <= 0.001, "{arguments}");
    }
}

#[test]
fn where_f32_falls_short_the_gpu_backend_says_so_and_stays_exact() {
    // The source needs 30 symbols, and an orbit of the target loses a bit at each.
    let (folder, from, to) = (folder_with(16_384, 1), System::overlapping(0.7), System::split(0.43, 0.43));
    folder.write("from.toml", from.to_toml());
    let map = PositionMap::of(&folder, "--from from.toml --split 0.43 --backend gpu");
    assert!(map.stderr.contains("f32") && map.stderr.contains("f64"), "{}", map.stderr);
    assert!(share_off(&map, &expected(&map, &from, &to)) <= 0.001);
    // The axis-aligned family has tables in f64, so even its steepest stretch is exact.
    let map = PositionMap::of(&folder, "--split 0.1,0.5 --backend gpu");
    assert!(!map.stderr.contains("warning"));
    assert_eq!(share_off(&map, &expected(&map, &System::split(0.5, 0.5), &System::split(0.1, 0.5))), 0.0);
}

#[test]
fn transformations_in_a_row_are_composed() {
    let (folder, halves) = (folder_with(100, 80), System::split(0.5, 0.5));
    let (first, second) = (System::moved(2, 2, (1, 1), [0.6, 0.4]), System::split(0.42, 0.55));
    for backend in BACKENDS {
        let map =
            PositionMap::of(&folder, &format!("--node 1,1=0.6,0.4 --then 0.42,0.55 --backend {backend}"));
        let source = |center| first.source(&halves, second.source(&halves, center));
        assert!(map.share_failing(|center, position| map.distance(position, source(center)) <= 0.5) <= 0.001);
    }
}

proptest! {
    #![proptest_config(seeded(6))]
    #[test]
    fn a_homeomorphism_and_its_inverse_return_each_position(columns in 2..5, rows in 2..5, jitter in 0.1..0.9, seed in 0..1000) {
        let (folder, grid) = (folder_with(64, 48), format!("grid = [{columns}, {rows}]\njitter = {jitter}\nseed = {seed}\n"));
        folder.write("there.toml", format!("[warp]\n{grid}"));
        folder.write("back.toml", format!("[warp]\n{grid}inverse = true"));
        let there = PositionMap::of(&folder, "--to there.toml --backend cpu");
        prop_assert!(there.share_failing(|center, position| there.distance(center, position) < 0.1) > 0.5);
        for backend in if seed % 3 == 0 { &BACKENDS[..] } else { &["cpu"] } {
            let map = PositionMap::of(&folder, &format!("--to there.toml --then back.toml --backend {backend}"));
            prop_assert_eq!(map.share_failing(|center, position| map.distance(center, position) <= 0.5), 0.0);
        }
    }
}
