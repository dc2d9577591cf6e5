//! Transformed pictures that are streamed, and that move.

use super::{assert_same, difference, folder_with_photo, frames, still};
use crate::support::BACKENDS;

#[test]
fn a_streamed_warp_has_the_bytes_of_one_that_is_held_whole() {
    let folder = folder_with_photo();
    for backend in BACKENDS {
        for flags in ["--split 0.3,0.6", "--preset bilinear", "--to sierpinski --background transparent"] {
            let job = format!("warp photo.png {flags} --size 70x50 --backend {backend}");
            folder.ok(&format!("{job} -o whole.png"));
            folder.ok(&format!("{job} --tile 24 -o tiled.png"));
            assert_same(&folder, "whole.png", "tiled.png", &job);
        }
        let job = format!("warp photo.png --preset masked --size 70x50 --backend {backend}");
        folder.ok(&format!("{job} -o whole.png"));
        (1..=2).for_each(|number| drop(folder.ok(&format!("{job} --shard {number}/2 -o {number}"))));
        folder.ok("merge 1 2 -o merged.png");
        assert_same(&folder, "whole.png", "merged.png", &job);
    }
}

#[test]
fn grey_and_deep_pictures_stay_so_in_a_bigtiff_and_a_pyramid() {
    let folder = folder_with_photo();
    folder.image("photo.png").into_luma16().save(folder.path("grey.png")).unwrap();
    let job = "warp grey.png --split 0.3,0.6 --backend cpu";
    for output in ["-o a.png", "--dpi 300 -o a.tif", "-o a.dzi"] {
        folder.ok(&format!("{job} {output}"));
    }
    assert_eq!(folder.image("a.png").color(), image::ColorType::L16);
    assert!(
        folder.image("a.tif") == folder.image("a.png")
            && folder.image("a_files/6/0_0.png") == folder.image("a.png")
    );
}

#[test]
fn a_warp_can_have_200000_pixels_a_side() {
    let folder = folder_with_photo();
    folder.ok("warp photo.png --split 0.5,0.5 --filter nearest --size 200000x20 --memory 40M --backend cpu -o wide.png");
    let wide = folder.image("wide.png").into_rgb8();
    assert_eq!([0, 100_000, 199_999].map(|x| wide.get_pixel(x, 19).0[0]), [0, 5 * 24, 5 * 47]);
}

#[test]
fn a_still_picture_moves_under_its_keys() {
    let folder = folder_with_photo();
    for backend in BACKENDS {
        let film = frames(
            &folder,
            &format!("animate photo.png --key split=0.5,0.5:0.25,0.75 --frames 3 --backend {backend}"),
        );
        assert!(
            film[1] == still(&folder, &format!("warp photo.png --split 0.375,0.625 --backend {backend}"))
        );
        assert!(film[1] != film[2]);
    }
}

#[test]
fn with_no_keys_the_transformation_swells_and_fades() {
    let folder = folder_with_photo();
    let film = frames(&folder, "animate photo.png --preset bilinear --frames 4 --backend cpu");
    assert!(
        film[2] == still(&folder, "warp photo.png --preset bilinear --backend cpu") && film[1] == film[3]
    );
    assert!(
        difference(&film[0], &folder.image("photo.png").into_rgb8()) < 0.2 * difference(&film[0], &film[2])
    );
    let blurred =
        frames(&folder, "warp photo.png --preset bilinear --frames 4 --motion-blur 1 --backend cpu");
    assert!(
        difference(&blurred[1], &film[1]) > 0.0
            && difference(&blurred[1], &film[1]) < difference(&film[2], &film[1])
    );
    folder.fails("animate photo.png -o a.gif", 2, &["--split"]);
}
