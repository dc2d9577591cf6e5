//! Mistakes get a message that names the cause, and lose nothing.

use image::DynamicImage;

use super::pictures::{folder_with, noise};
use super::systems::System;

/// The point that a message shows.
fn point_in(message: &str) -> [f64; 2] {
    let (x, y) = message.split("at (").nth(1).unwrap().split(')').next().unwrap().split_once(", ").unwrap();
    [x.parse().unwrap(), y.parse().unwrap()]
}

#[test]
fn a_wrong_mask_is_reported_with_a_point_that_shows_it() {
    let (folder, masked) = (folder_with(8, 8), System::masked().to_toml());
    folder.write("gap.toml", masked.replace("x < 0.6", "x < 0.6 && y < 0.9"));
    let [x, y] =
        point_in(&folder.fails("warp in.png --to gap.toml -o out.png", 1, &["gap.toml", "gap"]).stderr);
    assert!(x <= 0.52 - 0.07 * y && y >= 0.9);
    folder.write("stray.toml", masked.replace("0.43 + 0.1*y*y", "0.7"));
    let [x, y] = point_in(&folder.fails("info stray.toml", 1, &["mask of map 1", "outside"]).stderr);
    assert!((0.6..=0.7).contains(&x) && y <= 0.56);
}

#[test]
fn wrong_flags_and_systems_are_refused() {
    let folder = folder_with(8, 8);
    folder.write("out.png", "older");
    for (arguments, status, words) in [
        ("", 2, &["--split 0.4,0.6"][..]),
        ("--split 1.2,0.5", 2, &["`split` is 1.2"]),
        ("--split 0.4,0.5,0.6", 1, &["3 numbers"]),
        ("--split 0.4 --strength 2", 2, &["strength"]),
        ("--split 0.4 --region 0.8,0,0.2,1", 2, &["region"]),
        ("--split 0.4 --size 200000x200000 --method chaos", 1, &["200000"]),
        ("--split 0.4 --method chaining --backend gpu", 2, &["CPU only"]),
        ("--split 0.4 --map map.png", 2, &[".exr"]),
        ("--overlap 0.6 --split 0.3", 2, &["0.4 to 0.6"]),
        ("--node 1,1=0.9,0.9", 1, &["folded"]),
        ("--node 5,1=0.5,0.5", 1, &["no node 5,1"]),
        ("--node 0,1=0.2,0.5", 1, &["border"]),
        ("--grid 100x100", 1, &["4096"]),
        ("--from sierpinski --to fern", 1, &["3 maps", "4"]),
        ("--to fern --split 0.4", 2, &["--then"]),
        ("--to fern --method refine", 1, &["fills the picture"]),
        ("--to sutble", 1, &["`subtle`"]),
        ("--to tetrahedron", 1, &["3D"]),
    ] {
        folder.fails(&format!("warp in.png {arguments} -o out.png"), status, words);
    }
    assert_eq!(folder.text("out.png"), "older");
    folder.fails("warp in.png --split 0.4 -o ./in.png", 2, &["--overwrite-input"]);
    folder.fails("warp in.png --split 0.4 -o out.xyz", 2, &["out.xyz"]);
}

#[test]
fn damaged_and_oversized_pictures_are_refused() {
    let folder = folder_with(8, 8);
    DynamicImage::from(noise(64, 64, 0)).to_rgb8().save(folder.path("whole.jpg")).unwrap();
    let jpeg = folder.read("whole.jpg");
    folder.write("cut.jpg", &jpeg[..jpeg.len() / 2]);
    folder.fails("warp cut.jpg --split 0.4 -o out.png", 1, &["cut.jpg", "cut short"]);
    folder.write("text.png", "not a picture");
    folder.fails("warp text.png --split 0.4 -o out.png", 1, &["text.png", "not a picture"]);
    let mut huge = folder.read("in.png");
    huge[16..24].copy_from_slice([100_000u32.to_be_bytes(); 2].as_flattened());
    let sum = crc32fast::hash(&huge[12..29]);
    huge[29..33].copy_from_slice(&sum.to_be_bytes());
    folder.write("huge.png", huge);
    folder.fails("warp huge.png --split 0.4 -o out.png", 1, &["huge.png", "100000×100000"]);
}
