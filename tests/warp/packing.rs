//! Two pictures in one.

use std::path::Path;

use image::DynamicImage;

use super::pictures::{noise, psnr};
use crate::support::{BACKENDS, Folder, quoted, samples};

#[test]
fn two_pictures_come_back_from_a_carrier_with_their_sizes_and_depths() {
    let folder = Folder::new();
    let (a, b) = (
        DynamicImage::from(noise(64, 40, 1)),
        DynamicImage::from(DynamicImage::from(noise(50, 60, 2)).to_luma16()),
    );
    a.save(folder.path("a.png")).unwrap();
    b.save(folder.path("b.png")).unwrap();
    for backend in BACKENDS {
        assert!(
            folder
                .ok(&format!("pack a.png b.png -o both.png --backend {backend}"))
                .stderr
                .contains("exactly")
        );
        assert_eq!(folder.image("both.png").width(), 512);
        folder.ok(&format!("unpack both.png x.png y.png --backend {backend}"));
        assert!(folder.image("x.png") == a && folder.image("y.png") == b);
    }
    assert!(folder.ok("pack a.png b.png --size 80 -o tight.png").stderr.contains("a larger --size"));
    folder.ok("unpack tight.png x.png y.png");
    assert!(psnr(&folder.image("x.png"), &a) < 40.0);
    folder.fails("pack a.png b.png --size 50 -o both.png", 2, &["at least 64x60"]);
    folder.fails("pack a.png b.png -o both.jpg", 2, &[".png"]);
    folder.fails("unpack a.png x.png y.png", 1, &["a.png", "not a carrier"]);
    folder.fails("unpack both.png x.png ./x.png", 2, &["one file"]);
    folder.fails("unpack both.png both.png y.png", 2, &["--overwrite-input"]);
}

/// Packs a picture of 512 pixels a side with one of noise, and unpacks both.
#[track_caller]
fn assert_both_come_back_from_4096_at_40_decibels(folder: &Folder, first: &Path) {
    let second = folder.path("b.png");
    noise(512, 512, 1).save(&second).unwrap();
    folder.ok(&format!("pack {} b.png --size 4096x4096 -o both.png", quoted(first)));
    folder.ok("unpack both.png x.png y.png");
    for (name, path) in [("x.png", first), ("y.png", &second)] {
        assert!(psnr(&folder.image(name), &image::open(path).unwrap()) >= 40.0);
    }
}

/// Noise is the hardest case.
#[test]
fn noise_of_512_pixels_comes_back_from_4096_at_40_decibels() {
    let folder = Folder::new();
    noise(512, 512, 0).save(folder.path("a.png")).unwrap();
    assert_both_come_back_from_4096_at_40_decibels(&folder, &folder.path("a.png"));
}

#[test]
#[ignore = "needs FROND_SAMPLES"]
fn a_photograph_of_512_pixels_comes_back_from_4096_at_40_decibels() {
    let photo = samples("photo").into_iter().find(|path| path.ends_with("astronaut.png")).unwrap();
    assert_both_come_back_from_4096_at_40_decibels(&Folder::new(), &photo);
}
