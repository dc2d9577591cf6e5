//! Strength, regions and mask pictures limit the effect.

use image::{GrayImage, Luma};

use super::pictures::{PositionMap, folder_with};
use super::systems::System;
use crate::support::BACKENDS;

#[test]
fn a_region_stands_for_the_unit_square_and_the_rest_stays() {
    let (folder, from, to) = (folder_with(80, 60), System::split(0.5, 0.5), System::split(0.4, 0.6));
    let is_inside = |[x, y]: [f64; 2]| (0.25..0.75).contains(&x) && y > 0.5;
    let source = |[x, y]: [f64; 2]| {
        let [u, v] = to.source(&from, [2.0 * x - 0.5, 2.0 * y - 1.0]);
        [0.25 + 0.5 * u, 0.5 + 0.5 * v]
    };
    for backend in BACKENDS {
        for (method, tolerance) in [("auto", 0.5), ("hybrid", 2.5), ("refine", 2.5)] {
            let map = PositionMap::of(
                &folder,
                &format!(
                    "--split 0.4,0.6 --region 0.25,0.5,0.75,1 --method {method} --backend {backend} -o out.png"
                ),
            );
            let share = map.share_failing(|at, position| {
                map.distance(position, if is_inside(at) { source(at) } else { at }) <= tolerance
            });
            assert_eq!(share, 0.0, "{method}, {backend}");
            let (before, after) = (folder.image("in.png").to_rgba8(), folder.image("out.png").to_rgba8());
            let mut pixels = map.pixels().zip(before.pixels().zip(after.pixels()));
            assert!(
                pixels.all(|((at, _), (before, after))| is_inside(at) || before == after),
                "{method}, {backend}"
            );
        }
    }
}

#[test]
fn a_mask_picture_and_the_strength_of_other_pairs_shorten_each_points_way() {
    let folder = folder_with(90, 60);
    GrayImage::from_fn(90, 60, |x, _| Luma([[0, 102, 255][x as usize / 30]]))
        .save(folder.path("mask.png"))
        .unwrap();
    let full = PositionMap::of(&folder, "--to masked");
    let is_share = |map: &PositionMap, share: &dyn Fn(f64) -> f64| {
        let expected = full.pixels().map(|(at, to)| [0, 1].map(|k| at[k] + share(at[0]) * (to[k] - at[k])));
        map.positions
            .iter()
            .zip(expected)
            .filter(|(found, expected)| map.distance(**found, *expected) > 0.01)
            .count()
            <= 5
    };
    for backend in BACKENDS {
        let map =
            PositionMap::of(&folder, &format!("--to masked --mask mask.png --backend {backend} -o out.png"));
        assert!(is_share(&map, &|x| [0.0, 0.4, 1.0][(3.0 * x) as usize]) && !is_share(&map, &|_| 1.0));
        let [before, after] = ["in.png", "out.png"].map(|name| folder.image(name).crop_imm(0, 0, 29, 60));
        assert!(before == after);
        assert!(is_share(
            &PositionMap::of(&folder, &format!("--to masked --strength 0.3 --backend {backend}")),
            &|_| 0.3
        ));
    }
}
