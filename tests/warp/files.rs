//! Pictures as people have them.

use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::{DynamicImage, ExtendedColorType, ImageDecoder, ImageEncoder, ImageReader};

use super::pictures::{PositionMap, folder_with, noise, psnr};
use crate::support::{BACKENDS, Folder, quoted, samples};

const UNCHANGED: &str = "--split 0.5 --filter nearest";

#[test]
fn exif_orientation_is_applied_and_a_profile_is_kept() {
    let (folder, picture) = (Folder::new(), DynamicImage::from(noise(24, 16, 0)).to_rgb8());
    let profile = moxcms::ColorProfile::new_display_p3().encode().unwrap();
    let turn_right = b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0".to_vec();
    let mut bytes = Vec::new();
    let mut encoder = JpegEncoder::new(&mut bytes);
    encoder.set_icc_profile(profile.clone()).unwrap();
    encoder.set_exif_metadata(turn_right).unwrap();
    encoder.write_image(&picture, 24, 16, ExtendedColorType::Rgb8).unwrap();
    folder.write("in.jpg", &bytes);
    folder.ok(&format!("warp in.jpg {UNCHANGED} -o out.tif"));
    for (input, name) in [("in.jpg", "out.jpg"), ("in.jpg", "out.webp"), ("out.tif", "out.png")] {
        folder.ok(&format!("warp {input} {UNCHANGED} -o {name}"));
        let mut decoder = ImageReader::open(folder.path(name)).unwrap().into_decoder().unwrap();
        assert_eq!(
            (decoder.dimensions(), decoder.icc_profile().unwrap()),
            ((16, 24), Some(profile.clone())),
            "{name}"
        );
    }
    assert!(folder.image("out.png") == folder.image("in.jpg").rotate90());

    // An EXR cannot carry the profile, so it is applied: this green of Display P3 is sRGB's purest.
    let mut bytes = Vec::new();
    let mut encoder = PngEncoder::new(&mut bytes);
    encoder.set_icc_profile(profile).unwrap();
    encoder.write_image(&[117, 251, 76], 1, 1, ExtendedColorType::Rgb8).unwrap();
    folder.write("green.png", bytes);
    folder.ok(&format!("warp green.png {UNCHANGED} -o out.exr"));
    let [red, green, blue] = folder.image("out.exr").to_rgb32f().get_pixel(0, 0).0;
    assert!(red < 0.01 && green > 0.98 && blue < 0.01, "{red} {green} {blue}");
}

#[test]
fn an_st_map_holds_the_same_positions_as_an_array() {
    let folder = folder_with(30, 20);
    let map = PositionMap::of(&folder, "--to sierpinski --size 40x24");
    folder.ok("warp in.png --to sierpinski --size 40x24 --map st.exr");
    let picture = folder.image("st.exr").to_rgba32f();
    assert_eq!(picture.dimensions(), (40, 24));
    for (pixel, &[x, y]) in picture.pixels().zip(&map.positions) {
        assert_eq!(pixel.0, if x.is_nan() { [0.0; 4] } else { [x as f32, y as f32, 0.0, 1.0] });
    }
}

#[test]
fn a_source_may_be_wider_than_any_texture() {
    let folder = folder_with(40_000, 2);
    for backend in BACKENDS {
        folder.ok(&format!("warp in.png {UNCHANGED} --backend {backend} -o out.png"));
        assert!(folder.image("out.png") == folder.image("in.png"));
    }
}

#[test]
fn among_several_inputs_a_broken_one_does_not_stop_the_rest() {
    let folder = folder_with(30, 20);
    noise(10, 12, 1).save(folder.path("small.png")).unwrap();
    folder.write("cut.png", &folder.read("in.png")[..200]);
    folder.fails(
        "warp in.png cut.png gone.png small.png --preset subtle -o out.png",
        1,
        &["cut.png", "gone.png", "2 of 4"],
    );
    assert_eq!([folder.image("out-in.png").width(), folder.image("out-small.png").width()], [30, 10]);
}

#[test]
fn every_preset_changes_a_picture_and_rings_need_none() {
    let folder = folder_with(64, 64);
    for preset in ["subtle", "strong", "bilinear", "masked", "rings"] {
        let map = PositionMap::of(&folder, &format!("--preset {preset}"));
        assert!(
            map.share_failing(|center, position| map.distance(center, position) < 0.25) > 0.5,
            "{preset}"
        );
    }
    folder.ok("warp rings --size 96 -o trunk.png");
    let trunk = folder.image("trunk.png").to_rgba8();
    assert_eq!([trunk.get_pixel(0, 0)[3], trunk.get_pixel(48, 48)[3]], [0, 255]);
}

#[test]
#[ignore = "needs FROND_SAMPLES"]
fn every_sample_photograph_opens_and_twins_agree() {
    let photos = samples("photo");
    let (folder, inputs) =
        (Folder::new(), photos.iter().map(|path| quoted(path)).collect::<Vec<_>>().join(" "));
    folder.ok(&format!("warp {inputs} --split 0.4,0.6 --size 100x80 -o out/"));
    let result = |name: &str| folder.image(&format!("out/{name}"));
    assert_eq!(folder.path("out").read_dir().unwrap().count(), photos.len());
    assert_eq!(result("grey16_trns.png").color(), image::ColorType::La16);
    assert_eq!(result("camera.png").color(), image::ColorType::L8);
    assert!(result("palette_trns.png").to_rgba8().pixels().any(|pixel| pixel[3] == 0));
    // The two landscapes differ in the number that is written on them, and CMYK has a smaller gamut.
    assert!(psnr(&result("exif_Landscape_1.jpg"), &result("exif_Landscape_6.jpg")) > 25.0);
    assert!(psnr(&result("cmyk.jpg"), &result("cmyk_rgb_twin.jpg")) > 15.0);
    assert!(psnr(&result("cmyk.jpg"), &result("coffee.png")) < 12.0);
}
