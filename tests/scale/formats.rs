//! The streamed formats, in other people's readers.

use image::GenericImageView;
use tiff::tags::Tag;

use super::listing;
use crate::support::Folder;

const JOB: &str = "render fern --size 600x300 --samples 2 --backend cpu --tile 200";

#[test]
fn a_small_tiff_is_classic_and_tiled_and_has_the_pixels_of_the_png() {
    let folder = Folder::new();
    for flags in ["", "--depth 16", "--background transparent", "--depth 16 --background transparent"] {
        folder.ok(&format!("{JOB} {flags} -o a.png"));
        folder.ok(&format!("{JOB} {flags} -o a.tif"));
        assert!(folder.image("a.png") == folder.image("a.tif"), "{flags}");
    }
    let bytes = folder.read("a.tif");
    assert_eq!(bytes[..4], *b"II\x2a\0");
    assert_eq!(tiff::decoder::Decoder::new(std::io::Cursor::new(bytes)).unwrap().tile_count().unwrap(), 6);
}

#[test]
fn dpi_is_stored() {
    let folder = Folder::new();
    for name in ["a.png", "a.tif", "a.jpg"] {
        folder.ok(&format!("{JOB} --dpi 300 -o {name}"));
    }
    let open = |name| std::io::Cursor::new(folder.read(name));
    let dimensions = png::Decoder::new(open("a.png")).read_info().unwrap().info().pixel_dims.unwrap();
    assert_eq!((dimensions.xppu, dimensions.yppu, dimensions.unit), (11_811, 11_811, png::Unit::Meter));
    let resolution = tiff::decoder::Decoder::new(open("a.tif")).unwrap().get_tag(Tag::YResolution).unwrap();
    assert_eq!(resolution, tiff::decoder::ifd::Value::Rational(300_000, 1000));
    assert_eq!(folder.read("a.jpg")[13..18], [1, 1, 44, 1, 44]);
}

#[test]
fn a_deep_zoom_pyramid_has_every_level_and_its_top_is_the_picture() {
    let folder = Folder::new();
    folder.ok(&format!("{JOB} -o a.png"));
    folder.ok("render fern --size 3000x10 --samples 1 --backend cpu -o a.dzi");
    folder.ok(&format!("{JOB} -o a.dzi"));
    let descriptor = folder.text("a.dzi");
    assert!(
        descriptor.contains(r#"Overlap="1" TileSize="254""#)
            && descriptor.contains(r#"Width="600" Height="300""#)
    );
    assert_eq!(listing(&folder, "a_files").len(), 11, "the older pyramid is gone");
    assert_eq!(
        listing(&folder, "a_files/10"),
        ["0_0.png", "0_1.png", "1_0.png", "1_1.png", "2_0.png", "2_1.png"]
    );
    let whole = folder.image("a.png");
    for (column, (left, width)) in [(0, 255), (253, 256), (507, 93)].into_iter().enumerate() {
        for (row, (top, height)) in [(0, 255), (253, 47)].into_iter().enumerate() {
            let tile = folder.image(&format!("a_files/10/{column}_{row}.png"));
            assert!(tile == whole.crop_imm(left, top, width, height), "tile {column}, {row}");
        }
    }
    assert_eq!(folder.image("a_files/0/0_0.png").dimensions(), (1, 1));
    // Halving keeps the light, which a mean of the sRGB levels would not.
    let light = |picture: image::DynamicImage| {
        let linear =
            |level: f32| if level > 0.04045 { ((level + 0.055) / 1.055).powf(2.4) } else { level / 12.92 };
        let levels = picture.into_rgb32f();
        levels.iter().map(|&level| f64::from(linear(level))).sum::<f64>() / levels.len() as f64
    };
    let ratio = light(folder.image("a_files/8/0_0.png")) / light(whole);
    assert!((ratio - 1.0).abs() < 0.01, "{ratio}");
    assert_eq!(listing(&folder, ""), ["a.dzi", "a.png", "a_files"]);
}

#[test]
fn a_pyramid_does_not_replace_a_folder_of_other_things() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("page_files")).unwrap();
    folder.write("page_files/style.css", "");
    folder.fails(&format!("{JOB} -o page.dzi"), 1, &["page_files", "another name"]);
    assert_eq!(listing(&folder, "page_files"), ["style.css"]);
}
