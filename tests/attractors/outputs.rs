//! What each picture format holds.

use image::ColorType;

use crate::support::system::{GASKET, table};
use crate::support::{BACKENDS, Folder};

#[test]
fn every_format_holds_the_same_picture() {
    let folder = Folder::new();
    for backend in BACKENDS {
        let draw = |name: &str, more: &str| {
            folder.ok(&format!("render dragon --size 96x64 --backend {backend} {more} -o {name}"));
            folder.image(name)
        };
        let (eight, sixteen) = (draw("a.png", ""), draw("b.PNG", "--depth 16"));
        assert_eq!((eight.color(), sixteen.color()), (ColorType::Rgb8, ColorType::Rgb16));
        let (eight, sixteen) = (eight.into_rgb32f().into_raw(), sixteen.into_rgb32f().into_raw());
        assert!(eight.iter().zip(&sixteen).all(|(a, b)| (a - b).abs() < 0.51 / 255.0) && eight != sixteen);
        let encode = |light: f32| {
            if light > 0.003_130_8 { 1.055 * light.powf(1.0 / 2.4) - 0.055 } else { 12.92 * light }
        };
        let linear = draw("c.exr", "").into_rgb32f().into_raw();
        assert!(linear.iter().zip(&sixteen).all(|(&light, level)| (encode(light) - level).abs() < 1e-3));
        let jpeg = draw("d.jpg", "").into_rgb32f().into_raw();
        assert!(
            jpeg.iter().zip(&eight).map(|(a, b)| (a - b).abs()).sum::<f32>() / (jpeg.len() as f32) < 0.02
        );
    }
}

#[test]
fn an_array_has_the_top_row_first_and_sums_to_one() {
    let folder = Folder::new();
    folder.write("gasket.txt", table(&GASKET, &[0.5, 0.3, 0.2]));
    for backend in BACKENDS {
        let flags = format!(
            "--size 4x2 --center 1,0.5 --span 2 --samples 1e4 --oversample 3 --filter 2 --backend {backend}"
        );
        let array = folder.render_array(&format!("gasket.txt {flags}"));
        assert_eq!(array.shape, [2, 4]);
        for (share, expected) in array.values.iter().zip([0.2, 0.0, 0.0, 0.0, 0.5, 0.3, 0.0, 0.0]) {
            assert!((share - expected).abs() < 1e-3, "{array:?}");
        }
        assert!((array.values.iter().sum::<f32>() - 1.0).abs() < 1e-6);
    }
}

#[test]
fn a_transparent_picture_over_a_colour_is_the_opaque_one() {
    let folder = Folder::new();
    for backend in BACKENDS {
        let draw = |background: &str| {
            folder
                .ok(&format!("render fern --size 80 --backend {backend} --background {background} -o a.png"));
            folder.image("a.png").into_rgba32f()
        };
        let (clear, opaque) = (draw("transparent"), draw("3366cc"));
        assert_eq!(clear[(0, 0)].0[3], 0.0);
        for (top, expected) in clear.pixels().zip(opaque.pixels()) {
            let over = |c: usize| top[c] * top[3] + [0.2, 0.4, 0.8][c] * (1.0 - top[3]);
            assert!((0..3).all(|c| (over(c) - expected[c]).abs() < 2.0 / 255.0));
        }
    }
}

#[test]
fn every_preset_is_framed_and_well_exposed() {
    let folder = Folder::new();
    let listed = folder.ok("presets").stdout;
    for name in crate::support::AFFINE_PRESETS {
        assert!(listed.lines().any(|line| line.split(' ').next() == Some(name)), "{name}");
        folder.ok(&format!("render {name} --size 120x100"));
        let picture = folder.image(&format!("{name}.png")).into_rgb8();
        let lit: Vec<_> = picture.enumerate_pixels().filter(|(_, _, pixel)| pixel.0 != [0; 3]).collect();
        let reach = |(x, y, _): &(u32, u32, _)| {
            f64::max((f64::from(*x) / 59.5 - 1.0).abs(), (f64::from(*y) / 49.5 - 1.0).abs())
        };
        assert!((0.85..0.95).contains(&lit.iter().map(reach).fold(0.0, f64::max)), "{name}");
        let brightness =
            lit.iter().map(|it| f64::from(it.2.0.into_iter().max().unwrap())).sum::<f64>() / lit.len() as f64;
        assert!((80.0..245.0).contains(&brightness), "{name}: {brightness}");
    }
}

#[test]
fn names_from_a_file_stay_in_the_output_folder() {
    let folder = Folder::new();
    let rows = table(&GASKET, &[1.0; 3]);
    folder.write(
        "all.ifs",
        format!("../up {{\n{rows}}}\nSame {{\n{rows}}}\nsame {{\n{rows}}}\nbroken {{ 1 2 }}\n"),
    );
    folder.fails("render all.ifs --all --size 16 -o out/", 1, &["broken", "1 of 4"]);
    let mut names: Vec<_> =
        folder.path("out").read_dir().unwrap().map(|it| it.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, ["Same.png", "same-3.png", "up.png"]);
}
