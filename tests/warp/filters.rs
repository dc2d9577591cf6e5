//! How the source is read.

use image::{DynamicImage, ImageBuffer, Rgba, RgbaImage};

use super::pictures::{folder_with, hash, mean_square_error, psnr};
use super::systems::System;
use crate::support::{BACKENDS, Folder};

#[test]
fn equal_systems_return_the_picture_bit_for_bit_at_every_depth() {
    let (folder, value) =
        (Folder::new(), |x: u32, y: u32, channel: usize| hash(4 * (y * 64 + x) + channel as u32));
    let pictures: [(&str, DynamicImage); 3] = [
        (
            "a.png",
            ImageBuffer::from_fn(61, 47, |x, y| Rgba(std::array::from_fn(|k| value(x, y, k) as u8))).into(),
        ),
        (
            "b.png",
            ImageBuffer::from_fn(61, 47, |x, y| Rgba(std::array::from_fn(|k| value(x, y, k) as u16))).into(),
        ),
        (
            "c.exr",
            ImageBuffer::from_fn(61, 47, |x, y| {
                Rgba(std::array::from_fn(|k| value(x, y, k) as f32 / 1e8 - 1.0))
            })
            .into(),
        ),
    ];
    pictures.iter().for_each(|(name, picture)| picture.save(folder.path(name)).unwrap());
    folder.write("masked.toml", System::masked().to_toml());
    for backend in BACKENDS {
        for system in ["0.3,0.6", "bilinear", "masked.toml"] {
            folder.ok(&format!("warp a.png b.png c.exr --from {system} --to {system} --filter nearest --backend {backend} -o out/"));
            for (name, picture) in &pictures {
                assert!(folder.image(&format!("out/{name}")) == *picture, "{name}, {system}, {backend}");
            }
        }
    }
}

#[test]
fn no_filter_blurs_the_identity() {
    let folder = folder_with(61, 47);
    for backend in BACKENDS {
        for how in ["--filter bilinear", "", "--method per-pixel"] {
            folder.ok(&format!(
                "warp in.png --split 0.4,0.6 --strength 0 {how} --backend {backend} -o out.png"
            ));
            assert!(folder.image("out.png") == folder.image("in.png"), "{how}, {backend}");
        }
    }
}

#[test]
fn the_area_filter_averages_light_and_weighs_colour_by_alpha() {
    let folder = Folder::new();
    let board =
        |a: [u8; 4], b: [u8; 4]| RgbaImage::from_fn(192, 192, |x, y| Rgba([a, b][((x + y) % 2) as usize]));
    board([0, 0, 0, 255], [255; 4]).save(folder.path("light.png")).unwrap();
    board([200, 0, 0, 255], [0, 255, 0, 0]).save(folder.path("alpha.png")).unwrap();
    for backend in BACKENDS {
        for (how, is_area) in
            [("--split 0.45,0.55", true), ("--to bilinear", true), ("--to bilinear --filter bilinear", false)]
        {
            folder.ok(&format!("warp light.png alpha.png {how} --size 12 --backend {backend} -o out/"));
            // Half the light is level 188, and not 128.
            let is_even = |name: &str, expected: [u8; 4]| {
                folder
                    .image(name)
                    .to_rgba8()
                    .pixels()
                    .all(|pixel| (0..4).all(|k| pixel[k].abs_diff(expected[k]) <= 3))
            };
            assert_eq!(is_even("out/light.png", [188, 188, 188, 255]), is_area, "{how}, {backend}");
            assert_eq!(is_even("out/alpha.png", [200, 0, 0, 128]), is_area, "{how}, {backend}");
        }
    }
}

#[test]
fn backends_and_paths_draw_the_same_picture() {
    let folder = folder_with(120, 90);
    let draw = |arguments: &str| {
        folder.ok(&format!("warp in.png {arguments} -o out.png"));
        folder.image("out.png")
    };
    for how in ["--split 0.4,0.6", "--to bilinear --size 150x70", "--to masked --filter bilinear"] {
        let [gpu, cpu] = BACKENDS.map(|backend| draw(&format!("{how} --backend {backend}")));
        assert!(mean_square_error(&gpu, &cpu) < 0.25, "{how}: {}", mean_square_error(&gpu, &cpu));
    }
    // The tables' boxes are exact, so they measure the general filter, here on pure noise. It must at
    // least halve the squared error of reading at one point.
    let exact = draw("--split 0.4,0.6");
    let [general, plain] = ["", "--filter bilinear"]
        .map(|how| psnr(&exact, &draw(&format!("--split 0.4,0.6 --method per-pixel {how}"))));
    assert!(general > plain + 3.0, "{general} dB against {plain}");
}
