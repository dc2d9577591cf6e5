//! A picture does not depend on its tiles.

use super::{assert_same, folder_with_flame};
use crate::support::{BACKENDS, Folder};

#[test]
fn tiny_tiles_give_the_bytes_of_one() {
    let folder = folder_with_flame();
    for backend in BACKENDS {
        for (scene, file) in [
            ("flame.toml --samples 3 --depth 16", "png"),
            ("flame.toml --samples 3 --wrap", "exr"),
            ("fern --method chaos --samples 4", "npy"),
            ("fern --samples 4 --filter 1 --oversample 2 --background transparent", "png"),
            ("dragon --method escape --coloring escape-time --filter 0.7", "tif"),
            ("sierpinski --method photocopy --background navy", "png"),
        ] {
            let job = format!("render {scene} --size 61x45 --backend {backend}");
            folder.ok(&format!("{job} -o whole.{file}"));
            folder.ok(&format!("{job} --tile 23 -o tiled.{file}"));
            assert_same(&folder, &format!("whole.{file}"), &format!("tiled.{file}"), &job);
        }
    }
}

#[test]
fn tiles_may_be_lower_than_their_margin() {
    let folder = folder_with_flame();
    let job = "render flame.toml --size 29x35 --samples 9 --estimator-radius 12 --backend cpu";
    folder.ok(&format!("{job} -o whole.png"));
    assert!(folder.ok(&format!("{job} --tile 8 -o tiled.png")).stderr.contains("in 20 tiles"));
    assert_same(&folder, "whole.png", "tiled.png", job);
}

#[test]
fn tiles_report_the_count_of_the_whole_picture_or_none() {
    let folder = Folder::new();
    for method in ["chaos", "escape"] {
        let count = |flags: &str| -> Option<u64> {
            let job = format!("render fern --method {method} --size 64 --backend cpu {flags} -o out.png");
            let said = folder.ok(&job).stderr;
            let (_, work) = said.rsplit_once(&format!("{method}, ")).unwrap();
            work.split(' ').next().unwrap().parse().ok()
        };
        assert_eq!(count("--tile 16"), Some(count("").unwrap()), "{method}");
        assert_eq!(count("--tile 16 --filter 2"), None, "{method}: the margins overlap");
    }
}

#[test]
fn the_budget_decides_the_passes_and_they_are_announced() {
    let folder = folder_with_flame();
    let passes = |memory: &str| -> u32 {
        let job = format!(
            "render flame.toml --size 200x200 --samples 1 --backend cpu --threads 2 --memory {memory}"
        );
        let said = folder.ok(&format!("{job} -o {memory}.png")).stderr;
        said.split_once("taking ").map_or(1, |(_, rest)| rest.split(' ').next().unwrap().parse().unwrap())
    };
    // With its margin the histogram has 420² bins of 52 bytes, or 8.7 MiB.
    assert_eq!([passes("10M"), passes("6M"), passes("3M")], [1, 2, 4]);
    assert_same(&folder, "10M.png", "3M.png", "two budgets");
    folder.fails("render fern --size 100000 --memory 1M -o x.png", 1, &["needs --memory"]);
    folder.fails("render fern --size 60000 -o x.jpg", 1, &["all at once", ".png"]);
    folder.fails("render fern --memory 12 -o x.png", 2, &["500M"]);
}

#[test]
fn a_side_can_have_262144_pixels_and_no_more() {
    let folder = Folder::new();
    for (size, dimensions) in [("262144x3", (262_144, 3)), ("3x262144", (3, 262_144))] {
        folder
            .ok(&format!("render carpet --size {size} --samples 0.1 --backend cpu --memory 32M -o long.png"));
        let picture = folder.image("long.png").into_rgb8();
        assert_eq!(picture.dimensions(), dimensions);
        assert!(picture.iter().any(|&level| level > 0));
    }
    folder.fails("render carpet --size 262145x1 -o x.png", 2, &["262144"]);
}
