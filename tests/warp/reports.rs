//! What `info` says of a pair.

use serde_json::json;

use super::pictures::{PositionMap, folder_with};
use super::systems::System;
use crate::support::Folder;

/// A grid whose lower border is cut at 0.4, and its upper at 0.5.
fn lopsided() -> System {
    System::moved(2, 2, (1, 0), [0.4, 0.0])
}

#[test]
fn info_says_whether_a_pair_gives_a_homeomorphism() {
    let folder = Folder::new();
    let mut shuffled = System::split(0.4, 0.6);
    shuffled.reference.maps.swap(0, 1);
    folder.write("shuffled.toml", shuffled.to_toml());
    folder.write("lopsided.toml", lopsided().to_toml());
    folder.write("grid.toml", System::moved(3, 2, (1, 1), [0.3, 0.6]).to_toml());
    folder.write("cube.toml", "[warp]\nsplit = [0.4, 0.6, 0.5]");
    for (arguments, answer) in [
        ("subtle", json!(true)),
        ("bilinear", json!(true)),
        ("rings", json!(true)),
        ("cube.toml", json!(true)),
        ("grid.toml --to grid.toml", json!(true)),
        ("strong --to bilinear", json!(true)),
        ("masked", json!(false)),
        ("masked --to strong", json!(false)),
        ("shuffled.toml --from 0.5", json!(false)),
        ("lopsided.toml --from 0.5", json!(false)),
        ("dragon --to levy", json!("not known")),
    ] {
        let report = folder.json(&format!("info {arguments} --json"));
        assert_eq!(report["transformation"]["homeomorphism"], answer, "{arguments}: {report}");
    }
    // 0.5¹² is the first power that is under half a pixel.
    assert_eq!(folder.json("info subtle --json")["transformation"]["address_length_for_1024_pixels"], 12);
    assert!(folder.ok("info masked").stdout.contains("tears the target at"));
    assert!(folder.json("info fern --json").get("transformation").is_none());
}

#[test]
fn a_grid_tears_unless_its_opposite_borders_are_cut_alike() {
    let folder = folder_with(256, 256);
    folder.write("lopsided.toml", lopsided().to_toml());
    let largest_step = |arguments: &str| {
        let map = PositionMap::of(&folder, arguments);
        map.positions.iter().zip(&map.positions[256..]).map(|(a, b)| map.distance(*a, *b)).fold(0.0, f64::max)
    };
    assert!(largest_step("--to lopsided.toml") > 10.0);
    assert!(largest_step("--node 1,0=0.4,0") < 4.0 && largest_step("--preset rings") < 4.0);
}
