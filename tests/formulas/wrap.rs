//! Tiles that repeat with no seam.

use image::GenericImageView;

use crate::support::{BACKENDS, Folder};

/// A seam would stay at the border when the view moves, while a true tile just rolls round.
#[test]
fn moving_the_view_by_half_a_tile_rolls_the_picture() {
    let folder = Folder::new();
    for backend in BACKENDS {
        let worst = |wrap: &str| {
            let [first, second] = ["128,128", "192,64"].map(|center| {
                let filters = "--oversample 2 --filter 1 --estimator-radius 5";
                let view = format!("--size 64 --span 128 --center {center} --samples 20");
                folder.write(
                    "scene.toml",
                    folder.ok("convert twig-cubic -o -").stdout + "[tone]\nbrightness = 3000",
                );
                folder.ok(&format!(
                    "render scene.toml {wrap} {view} {filters} --backend {backend} -o tile.png"
                ));
                folder.image("tile.png")
            });
            let gap = |(x, y, pixel): (u32, u32, image::Rgba<u8>)| {
                pixel[1].abs_diff(second.get_pixel((x + 32) % 64, (y + 32) % 64)[1])
            };
            first.pixels().map(gap).max().unwrap()
        };
        // Rounding can put a point in the next bin.
        assert!(worst("--wrap") <= 2, "{backend}");
        assert!(worst("") > 50);
    }
}

#[test]
fn a_tile_keeps_every_point() {
    let folder = Folder::new();
    for backend in BACKENDS {
        let run = folder.ok(&format!(
            "render fern --wrap --span 2 --size 40x30 --samples 100 --backend {backend} -o tile.png"
        ));
        assert!(run.stderr.contains("120000 points plotted and 0 outside"), "{}", run.stderr);
    }
}
