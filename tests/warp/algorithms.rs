//! The other algorithms agree with `per-pixel`, within what docs/transformations.md derives.

use super::pictures::{PositionMap, folder_with};
use super::systems::System;
use crate::reference::Point;
use crate::support::BACKENDS;

/// For each pixel, the box around the exact positions of all points within `reach` pixels of its centre.
fn boxes(map: &PositionMap, to: &System, reach: f64) -> Vec<[Point; 2]> {
    let (from, size) = (System::split(0.5, 0.5), map.size.map(|side| side as f64));
    let around = |(center, _): (Point, Point)| {
        let near = |step: usize| {
            [0, 1].map(|k| {
                (center[k] + reach * ([step % 3, step / 3][k] as f64 - 1.0) / size[k]).clamp(0.0, 1.0)
            })
        };
        (0..9).map(|step| to.source(&from, near(step))).fold([[1.0f64; 2], [0.0; 2]], |[low, high], at| {
            [[0, 1].map(|k| low[k].min(at[k])), [0, 1].map(|k| high[k].max(at[k]))]
        })
    };
    map.pixels().map(around).collect()
}

/// The share of positions that are over `slack` pixels outside their boxes.
fn share_outside(map: &PositionMap, boxes: &[[Point; 2]], slack: f64) -> f64 {
    let is_inside = |(at, [low, high]): &(&Point, &[Point; 2])| {
        (0..2).all(|k| {
            (low[k] - slack / map.size[k] as f64..=high[k] + slack / map.size[k] as f64).contains(&at[k])
        })
    };
    1.0 - map.positions.iter().zip(boxes).filter(is_inside).count() as f64 / boxes.len() as f64
}

#[test]
fn orbits_give_each_pixel_the_position_of_a_point_inside_it() {
    let folder = folder_with(76, 60);
    for to in [System::split(0.4, 0.6), System::moved(2, 2, (1, 1), [0.58, 0.45]), System::masked()] {
        folder.write("to.toml", to.to_toml());
        let boxes = boxes(&PositionMap::of(&folder, "--to to.toml"), &to, 0.5);
        let wrong = PositionMap::of(&folder, "--split 0.45,0.5 --method chaos");
        assert!(share_outside(&wrong, &boxes, 0.5) > 0.5);
        for run in [
            "chaos --backend gpu",
            "chaos --backend cpu",
            "hybrid --backend gpu",
            "hybrid --backend cpu",
            "chaining",
        ] {
            let map = PositionMap::of(&folder, &format!("--to to.toml --method {run}"));
            let share = share_outside(&map, &boxes, 0.5);
            assert!(share <= 0.001, "{run}: {share} of\n{}{}", to.to_toml(), map.stderr);
        }
    }
}

#[test]
fn refine_converges_one_symbol_a_pass() {
    let (folder, to) = (folder_with(76, 60), System::split(0.4, 0.6));
    let identity = PositionMap::of(&folder, "--split 0.4,0.6 --method refine --passes 0");
    assert_eq!(identity.share_failing(|center, position| identity.distance(center, position) < 1e-4), 0.0);
    // Half a pixel times c / (1 − c), with c = 0.6 in the target and 0.5 in the source.
    let (boxes, slack) = (boxes(&identity, &to, 0.75), 0.5 + 0.5);
    for backend in BACKENDS {
        let run = |more: &str| {
            PositionMap::of(&folder, &format!("--split 0.4,0.6 --method refine --backend {backend} {more}"))
        };
        assert_eq!(share_outside(&run(""), &boxes, slack), 0.0);
        let once = run("--passes 1");
        assert!(share_outside(&once, &boxes, slack) > 0.5);
        let linear =
            |at: f64, cut: f64| if at < cut { 0.5 * at / cut } else { 0.5 + 0.5 * (at - cut) / (1.0 - cut) };
        assert_eq!(
            once.share_failing(
                |[x, y], position| once.distance(position, [linear(x, 0.4), linear(y, 0.6)]) < 1e-3
            ),
            0.0
        );
    }
}

#[test]
fn the_chaos_game_repeats_and_counts_the_pixels_that_it_left() {
    let folder = folder_with(128, 128);
    for backend in BACKENDS {
        let run = |more: &str| {
            let map = PositionMap::of(
                &folder,
                &format!("--split 0.4,0.6 --method chaos --samples 2 --backend {backend} {more}"),
            );
            (folder.read("map.npy"), map)
        };
        let (bytes, map) = run("");
        assert_eq!(bytes, run("--threads 1").0);
        assert_ne!(bytes, run("--seed 1").0);
        let empty = map.positions.iter().filter(|position| position[0].is_nan()).count();
        assert!(map.stderr.contains(&format!("left {empty} of 16384 pixels empty")), "{}", map.stderr);
        // With weights by area every pixel is as likely, so e⁻² stay empty: 2217, give or take 44.
        // Equal weights would leave over 3500.
        assert!((2000..2450).contains(&empty), "{empty}");
    }
}

#[test]
fn hybrid_switches_at_a_count_or_by_the_rate() {
    let folder = folder_with(128, 128);
    let points = |more: &str| {
        let map = PositionMap::of(&folder, &format!("--split 0.4,0.6 --method hybrid {more}"));
        assert!(map.positions.iter().all(|position| position[0].is_finite()));
        map.stderr.split("hybrid, ").nth(1).unwrap().split(' ').next().unwrap().parse::<f64>().unwrap()
            / 16384.0
    };
    assert_eq!(points("--samples 3"), 3.0);
    // A share e⁻ˢ of the points is new after s samples, which pays while it is over 4 / 8.65 symbols.
    assert!((0.75..=1.25).contains(&points("")));
}
