//! Two pictures in one.

use image::DynamicImage;

use super::pictures::{noise, psnr};
use crate::support::{BACKENDS, Folder, quoted, samples_root};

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

#[test]
fn two_pictures_of_512_pixels_come_back_from_4096_at_40_decibels() {
    // Noise is the hardest case, and photographs are tried where there are any.
    let folder = Folder::new();
    let mut paths = [folder.path("a.png"), folder.path("b.png")];
    (0..2).for_each(|index| noise(512, 512, index as u32).save(&paths[index]).unwrap());
    if let Some(root) = samples_root() {
        paths[0] = root.join("photo/astronaut.png").canonicalize().unwrap();
    }
    folder.ok(&format!("pack {} {} --size 4096x4096 -o both.png", quoted(&paths[0]), quoted(&paths[1])));
    folder.ok("unpack both.png x.png y.png");
    for (name, path) in ["x.png", "y.png"].into_iter().zip(paths) {
        assert!(psnr(&folder.image(name), &image::open(path).unwrap()) >= 40.0);
    }
}
