//! frond reads every picture and every volume that it writes.

use frond::{Depth, Photo};

use super::volume_axes::npy;
use super::{DRAWN, SCENE, SIZE, UNCHANGED, gradient};
use crate::support::Folder;

const FORMATS: [&str; 9] = ["png", "jpg", "tif", "btf", "webp", "bmp", "exr", "dzi", "npy"];

/// Held whole, and streamed.
const DELIVERIES: [&str; 2] = ["", "--tile 16"];

/// `warp` always streams a pyramid, and never these others.
fn deliveries_of_warp(format: &str) -> &'static [&'static str] {
    if matches!(format, "dzi" | "webp" | "bmp" | "npy") { &DELIVERIES[..1] } else { &DELIVERIES }
}

/// An array of the gradient, and the colours that it stands for, as levels from 0 to 1 with straight alpha.
fn source(depth: Depth, channels: usize) -> (Vec<u8>, Vec<[f32; 4]>) {
    let (mut bytes, mut colors) = (Vec::new(), Vec::new());
    for pixel in gradient(image::ColorType::Rgba8).to_rgba32f().pixels() {
        let [red, green, blue, alpha] = pixel.0;
        let alpha = if channels.is_multiple_of(2) { alpha } else { 1.0 };
        let color = if channels > 2 { [red, green, blue, alpha] } else { [red, red, red, alpha] };
        for &channel in [&[0][..], &[0, 3], &[0, 1, 2], &[0, 1, 2, 3]][channels - 1] {
            let level = (color[channel] * 255.0).round() as u8;
            match depth {
                Depth::Eight => bytes.push(level),
                Depth::Sixteen => bytes.extend([level; 2]),
                _ if channel == 3 => bytes.extend(alpha.to_le_bytes()),
                _ => bytes.extend((super::color::light(color[channel]) * alpha).to_le_bytes()),
            }
        }
        colors.push(color);
    }
    let descr =
        [(Depth::Eight, "|u1"), (Depth::Sixteen, "<u2")].into_iter().find(|(known, _)| *known == depth);
    (
        npy(descr.map_or("<f4", |(_, descr)| descr), &[SIZE[1] as usize, SIZE[0] as usize, channels], &bytes),
        colors,
    )
}

fn levels(photo: &Photo) -> Vec<[f32; 4]> {
    photo
        .to_rgba16()
        .as_chunks()
        .0
        .iter()
        .map(|pixel| pixel.map(|level| f32::from(level) / 65535.0))
        .collect()
}

/// Reads a file, and holds it against what it should show, to within `rounding` levels of 8 bits.
#[track_caller]
fn assert_reads(
    folder: &Folder,
    format: &str,
    depth: Depth,
    expected: &[[f32; 4]],
    rounding: f32,
    case: &str,
) {
    let photo =
        Photo::open(folder.path(&format!("a.{format}"))).unwrap_or_else(|error| panic!("{case}: {error}"));
    let stored = match format {
        "jpg" | "webp" | "bmp" => Depth::Eight,
        "exr" => Depth::Float,
        "png" | "dzi" if depth == Depth::Float => Depth::Sixteen,
        _ => depth,
    };
    assert_eq!(([photo.width(), photo.height()], photo.depth()), (SIZE, stored), "{case}");
    let error = |(found, wanted): (&[f32; 4], &[f32; 4])| {
        // A transparent pixel has no colour.
        let weights = [wanted[3], wanted[3], wanted[3], 1.0];
        (0..4).map(|at| 255.0 * weights[at] * (found[at] - wanted[at]).abs()).fold(0.0, f32::max)
    };
    let errors: Vec<f32> = levels(&photo).iter().zip(expected).map(error).collect();
    if format == "jpg" {
        assert!(errors.iter().sum::<f32>() / (errors.len() as f32) < 6.0, "{case}");
    } else {
        let worst = errors.into_iter().fold(0.0, f32::max);
        assert!(worst <= rounding, "{case}: {worst}");
    }
}

#[test]
fn every_picture_that_warp_writes_is_read() {
    let folder = Folder::new();
    for depth in [Depth::Eight, Depth::Sixteen, Depth::Float] {
        for channels in 1..=4 {
            let (bytes, colors) = source(depth, channels);
            folder.write("in.npy", bytes);
            for format in FORMATS.into_iter().filter(|format| *format != "jpg" || channels % 2 == 1) {
                for delivery in deliveries_of_warp(format) {
                    let command = format!("warp in.npy {UNCHANGED} {delivery} -o a.{format}");
                    folder.ok(&command);
                    assert_reads(
                        &folder,
                        format,
                        depth,
                        &colors,
                        0.01,
                        &format!("{channels} × {depth:?}: {command}"),
                    );
                }
            }
        }
    }
}

#[test]
fn every_picture_that_render_writes_is_read() {
    let folder = Folder::new();
    for flags in DRAWN {
        folder.ok(&format!("render {SCENE} {flags} -o drawn.png"));
        let drawn: Vec<[f32; 4]> =
            folder.image("drawn.png").to_rgba32f().pixels().map(|pixel| pixel.0).collect();
        let is_drawn =
            |format: &&str| *format != "npy" && (*format != "jpg" || !flags.contains("transparent"));
        for format in FORMATS.into_iter().filter(is_drawn) {
            let is_deep = flags.contains("--depth 16") && format != "dzi";
            for delivery in DELIVERIES {
                let command = format!("render {SCENE} {flags} {delivery} -o a.{format}");
                folder.ok(&command);
                // The same light is rounded to 8 bits in one file, and not in the other.
                assert_reads(
                    &folder,
                    format,
                    if is_deep { Depth::Sixteen } else { Depth::Eight },
                    &drawn,
                    1.0,
                    &command,
                );
            }
        }
    }
    for delivery in DELIVERIES {
        let hits = folder.render_array(&format!("{SCENE} {delivery}"));
        folder.ok(&format!("warp rendered.npy {UNCHANGED} -o back.npy"));
        assert_eq!(folder.array("back.npy"), hits);
    }
}

#[test]
fn a_pyramid_of_several_tiles_is_joined() {
    let folder = Folder::new();
    let picture =
        image::RgbImage::from_fn(300, 257, |x, y| image::Rgb([x as u8, y as u8, (x / 9 + y / 7) as u8]));
    picture.save(folder.path("in.png")).unwrap();
    folder.ok(&format!("warp in.png {UNCHANGED} -o a.dzi"));
    folder.ok(&format!("warp a.dzi {UNCHANGED} -o back.png"));
    assert!(folder.image("back.png").to_rgb8() == picture);
    std::fs::copy(folder.path("a_files/9/0_0.png"), folder.path("a_files/9/1_1.png")).unwrap();
    folder.fails(&format!("warp a.dzi {UNCHANGED} -o back.png"), 1, &["a.dzi", "1_1 does not fit"]);
}

#[test]
fn every_volume_that_render_writes_is_read() {
    let (folder, job) = (Folder::new(), "render tetrahedron --voxels 6 --points 5000 --backend cpu");
    assert!(!folder.ok(&format!("{job} -o drawn.npy")).stderr.contains("warning"));
    let drawn = folder.array("drawn.npy");
    // A slice's first row is its top.
    let slices = drawn.values.chunks(drawn.shape[1] * drawn.shape[2]);
    let upright: Vec<f32> =
        slices.flat_map(|slice| slice.rchunks(drawn.shape[2])).flatten().copied().collect();
    for (output, expected) in [
        ("a.nrrd", &drawn.values),
        ("a.nhdr", &drawn.values),
        ("a.npy", &drawn.values),
        ("a.tif", &upright),
        ("slices/", &upright),
    ] {
        folder.ok(&format!("{job} -o {output}"));
        folder.ok(&format!("warp {output} --split 0.5,0.5,0.5 --backend cpu -o back.npy"));
        let back = folder.array("back.npy");
        assert!(back.shape == drawn.shape && back.values == *expected, "{output}");
    }
}

#[test]
fn an_unpacked_picture_takes_neither_alpha_nor_colour_from_the_other() {
    let folder = Folder::new();
    image::GrayImage::from_pixel(16, 16, [200].into()).save(folder.path("grey.png")).unwrap();
    image::RgbaImage::from_pixel(16, 16, [200, 0, 90, 60].into()).save(folder.path("faint.png")).unwrap();
    // So small a carrier blends most pixels.
    assert!(
        folder
            .ok("pack grey.png faint.png --size 16 --backend cpu -o carrier.png")
            .stderr
            .contains("blended")
    );
    folder.ok("unpack carrier.png a.exr b.exr --backend cpu");
    let grey = super::color::light(200.0 / 255.0);
    for pixel in folder.image("a.exr").to_rgb32f().pixels() {
        assert!(pixel.0.iter().all(|value| (value - grey).abs() < 0.01), "{pixel:?}");
    }
}
