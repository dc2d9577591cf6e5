//! Every command writes every picture format, and gets back from it all that the format can hold.

mod color;
mod jpeg;
mod openexr;
mod round_trip;
mod tiffs;
mod unread;
mod volume_axes;

use std::io::Cursor;

use image::{ColorType, DynamicImage, ImageDecoder, ImageEncoder, ImageReader};
use tiff::decoder::Decoder;
use tiff::tags::Tag;

use crate::support::{Folder, difference};

/// The formats that are read back as pictures.
const FORMATS: [&str; 6] = ["png", "jpg", "tif", "webp", "bmp", "exr"];

/// Odd, and more than two strips high.
const SIZE: [u32; 2] = [21, 35];

const SCENE: &str = "fern --size 21x35 --samples 8 --backend cpu";
const UNCHANGED: &str = "--split 0.5 --filter nearest --backend cpu";

/// The flags for each depth and alpha of a drawn picture.
const DRAWN: [&str; 4] =
    ["", "--depth 16", "--background transparent", "--depth 16 --background transparent"];

const WHOLE_NUMBERS: [ColorType; 8] = {
    use ColorType::{L8, L16, La8, La16, Rgb8, Rgb16, Rgba8, Rgba16};
    [L8, La8, Rgb8, Rgba8, L16, La16, Rgb16, Rgba16]
};

/// A smooth picture whose channels all differ.
fn gradient(color: ColorType) -> DynamicImage {
    let picture = DynamicImage::from(image::Rgba32FImage::from_fn(SIZE[0], SIZE[1], |x, y| {
        let (x, y) = (x as f32 / SIZE[0] as f32, y as f32 / SIZE[1] as f32);
        image::Rgba([x, y, 0.9 - 0.4 * (x + y), 1.0 - 0.5 * x * y])
    }));
    match color {
        ColorType::L8 => picture.to_luma8().into(),
        ColorType::La8 => picture.to_luma_alpha8().into(),
        ColorType::Rgb8 => picture.to_rgb8().into(),
        ColorType::Rgba8 => picture.to_rgba8().into(),
        ColorType::L16 => picture.to_luma16().into(),
        ColorType::La16 => picture.to_luma_alpha16().into(),
        ColorType::Rgb16 => picture.to_rgb16().into(),
        ColorType::Rgba16 => picture.to_rgba16().into(),
        ColorType::Rgb32F => picture.to_rgb32f().into(),
        _ => picture,
    }
}

fn sample_bytes(picture: &DynamicImage) -> u8 {
    picture.color().bytes_per_pixel() / picture.color().channel_count()
}

/// Checks a file against the picture of whole numbers that it should show, as closely as its format can.
#[track_caller]
fn assert_shows(folder: &Folder, name: &str, expected: &DynamicImage, case: &str) {
    let (found, case) = (folder.image(name), format!("{case} as {name}"));
    match name.rsplit('.').next().unwrap() {
        "jpg" => {
            let error = difference(&found.to_rgb8(), &expected.to_rgb8());
            assert!(error < 5.0, "{case}: {error}");
        }
        "exr" => {
            assert_eq!((found.width(), found.height()), (expected.width(), expected.height()), "{case}");
            let light = |value: f32| {
                if value > 0.04045 { ((value + 0.055) / 1.055).powf(2.4) } else { value / 12.92 }
            };
            // A drawn EXR is not rounded, so it is up to half a level away where the curve is steepest.
            let tolerance = if sample_bytes(expected) == 1 { 0.007 } else { 1e-4 };
            for (found, stored) in found.to_rgba32f().pixels().zip(expected.to_rgba32f().pixels()) {
                let [red, green, blue, alpha] = stored.0;
                let wanted = [light(red), light(green), light(blue), 1.0].map(|value| value * alpha);
                let is_near = |(found, wanted): (&f32, f32)| (found.min(alpha) - wanted).abs() < tolerance;
                assert!(found.0.iter().zip(wanted).all(is_near), "{case}: {found:?}, not {wanted:?}");
                assert!((found[3] - alpha).abs() < tolerance, "{case}: {found:?}, not {wanted:?}");
            }
        }
        format => {
            assert_eq!(found.color().has_alpha(), expected.color().has_alpha(), "{case}");
            if matches!(format, "webp" | "bmp") {
                assert!(found.to_rgba8() == expected.to_rgba8(), "{case}");
            } else {
                assert_eq!(sample_bytes(&found), sample_bytes(expected), "{case}");
                assert!(found.to_rgba16() == expected.to_rgba16(), "{case}");
            }
        }
    }
}

/// Runs a command for each format, with `{}` for the extension. `written` is the file that must show `expected`.
#[track_caller]
fn assert_writes(folder: &Folder, formats: &[&str], command: &str, written: &str, expected: &DynamicImage) {
    for format in formats {
        let command = command.replace("{}", format);
        if *format == "jpg" && expected.color().has_alpha() {
            folder.fails(&command, 2, &["a JPEG cannot be transparent"]);
        } else {
            folder.ok(&command);
            assert_shows(folder, &written.replace("{}", format), expected, &command);
        }
    }
}

/// The formats in which flags draw the pixels that they draw in a PNG. Those of 8 bits are drawn in 8 bits.
fn formats_for(flags: &str) -> &'static [&'static str] {
    if flags.contains("--depth 16") { &["tif", "exr"] } else { &FORMATS[1..] }
}

/// The header of an `.npy` file, and its values' bytes.
fn array(folder: &Folder, name: &str) -> (String, Vec<u8>) {
    let bytes = folder.read(name);
    let (header, values) = bytes.split_at(10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]])));
    (String::from_utf8_lossy(&header[10..]).into_owned(), values.to_vec())
}

#[track_caller]
fn assert_array_holds(folder: &Folder, name: &str, expected: &DynamicImage) {
    let (header, values) = array(folder, name);
    let descr = ["|u1", "<u2", "<f4"][usize::from(sample_bytes(expected) / 2)];
    let shape =
        format!("({}, {}, {}, )", expected.height(), expected.width(), expected.color().channel_count());
    assert!(header.contains(descr) && header.contains(&shape), "{header}");
    assert!(values == expected.as_bytes(), "{header}");
}

#[test]
fn render_writes_every_format() {
    let folder = Folder::new();
    for flags in DRAWN {
        folder.ok(&format!("render {SCENE} {flags} -o drawn.png"));
        let command = format!("render {SCENE} {flags} -o a.{{}}");
        assert_writes(&folder, formats_for(flags), &command, "a.{}", &folder.image("drawn.png"));
    }
    folder.ok(&format!("render {SCENE} -o drawn.png"));
    let deep = format!("render {SCENE} --depth 16 --tile 16 -o a.{{}}");
    assert_writes(&folder, &["jpg", "webp", "bmp"], &deep, "a.{}", &folder.image("drawn.png"));
}

#[test]
fn shards_of_an_attractor_merge_into_every_format() {
    let folder = Folder::new();
    for flags in DRAWN {
        (1..=2).for_each(|n| drop(folder.ok(&format!("render {SCENE} {flags} --shard {n}/2 -o {n}.shard"))));
        folder.ok("merge 1.shard 2.shard --backend cpu -o drawn.png");
        let command = "merge 1.shard 2.shard --backend cpu -o a.{}";
        assert_writes(&folder, formats_for(flags), command, "a.{}", &folder.image("drawn.png"));
    }
}

#[test]
fn numbered_frames_are_of_every_format_whether_drawn_or_merged() {
    let folder = Folder::new();
    for flags in DRAWN {
        let job = format!("animate {SCENE} {flags} --center 0,5 --span 12 --spin 1 --frames 2");
        folder.ok(&format!("{job} -o drawn-%d.png"));
        let last = folder.image("drawn-2.png");
        assert_writes(&folder, formats_for(flags), &format!("{job} -o f-%04d.{{}}"), "f-0002.{}", &last);
        folder.ok(&format!("{job} --shard 1/1 -o film.shard"));
        assert_writes(&folder, &FORMATS, "merge film.shard -o m-%d.{}", "m-2.{}", &last);
    }
    folder.fails("animate fern -o f-%d.dzi", 2, &[".png, .jpg, .tif, .webp, .bmp or .exr"]);
}

#[test]
fn a_shaded_picture_is_of_every_format_that_is_not_a_volume_s() {
    let folder = Folder::new();
    for flags in ["", "--background transparent"] {
        let job = format!("warp sphere --detail 8 --split 0.5,0.5,0.5 --size 21x35 --backend cpu {flags}");
        folder.ok(&format!("{job} -o drawn.png"));
        let command = format!("{job} -o a.{{}}");
        assert_writes(&folder, &["jpg", "webp", "bmp"], &command, "a.{}", &folder.image("drawn.png"));
    }
}

#[test]
fn warp_keeps_every_depth_and_alpha_in_every_format_and_reads_it_again() {
    let folder = Folder::new();
    for color in WHOLE_NUMBERS {
        let picture = gradient(color);
        picture.save(folder.path("in.png")).unwrap();
        for format in FORMATS {
            let run = folder.ok(&format!("warp in.png {UNCHANGED} -o a.{format}"));
            if format == "jpg" && color.has_alpha() {
                assert!(run.stderr.contains("laid on black"), "{}", run.stderr);
                continue;
            }
            assert_shows(&folder, &format!("a.{format}"), &picture, &format!("{color:?}"));
            let again = frond::Photo::open(folder.path(&format!("a.{format}"))).unwrap();
            if !matches!(format, "jpg" | "exr") {
                assert!(again.to_rgba8() == *picture.to_rgba8(), "{color:?} from {format}");
            }
        }
        folder.ok(&format!("warp in.png {UNCHANGED} -o a.npy"));
        assert_array_holds(&folder, "a.npy", &picture);
    }
}

#[test]
fn streamed_and_merged_warps_keep_every_depth_and_alpha_in_every_format() {
    let folder = Folder::new();
    for color in WHOLE_NUMBERS {
        let picture = gradient(color);
        picture.save(folder.path("in.png")).unwrap();
        // The `image` crate reads no TIFF of grey and alpha.
        let is_read = |format: &&str| *format != "tif" || color.channel_count() != 2;
        let formats: Vec<&str> = FORMATS.into_iter().filter(is_read).collect();
        assert_writes(
            &folder,
            &formats,
            &format!("warp in.png {UNCHANGED} --tile 16 -o a.{{}}"),
            "a.{}",
            &picture,
        );
        (1..=2).for_each(|n| drop(folder.ok(&format!("warp in.png {UNCHANGED} --shard {n}/2 -o {n}.shard"))));
        assert_writes(&folder, &formats, "merge 1.shard 2.shard -o m.{}", "m.{}", &picture);
        folder.ok("merge 1.shard 2.shard -o m.npy");
        assert_array_holds(&folder, "m.npy", &picture);
        folder.ok("merge 1.shard 2.shard -o m.dzi");
        assert!(folder.image("m_files/6/0_0.png") == picture, "{color:?}");
    }
}

#[test]
fn floats_are_kept_exactly_where_a_format_has_them() {
    let folder = Folder::new();
    for color in [ColorType::Rgb32F, ColorType::Rgba32F] {
        let picture = gradient(color);
        picture.save(folder.path("in.exr")).unwrap();
        let job = format!("warp in.exr {UNCHANGED}");
        folder.ok(&format!("{job} --shard 1/1 -o a.shard"));
        for format in ["exr", "tif"] {
            folder.ok(&format!("{job} -o held.{format}"));
            assert!(folder.image(&format!("held.{format}")) == picture, "{color:?} as {format}");
            for command in [&format!("{job} --tile 16"), "merge a.shard"] {
                folder.ok(&format!("{command} -o a.{format}"));
                let found = folder.image(&format!("a.{format}"));
                assert!(found.to_rgba32f() == picture.to_rgba32f(), "{command}: {color:?} as {format}");
            }
        }
        for command in [&job, "merge a.shard"] {
            folder.ok(&format!("{command} -o a.npy"));
            assert_array_holds(&folder, "a.npy", &picture);
        }
        for format in ["png", "webp", "bmp"] {
            assert!(folder.ok(&format!("{job} -o a.{format}")).stderr.contains("not as deep"), "{format}");
            folder.fails(&format!("merge a.shard -o a.{format}"), 2, &["floats", ".exr"]);
        }
    }
}

#[test]
fn a_profile_is_kept_or_applied_alike_in_held_and_merged_pictures() {
    let (folder, picture, mut bytes) = (Folder::new(), gradient(ColorType::Rgb8), Vec::new());
    let profile = moxcms::ColorProfile::new_display_p3().encode().unwrap();
    let mut encoder = image::codecs::png::PngEncoder::new(&mut bytes);
    encoder.set_icc_profile(profile.clone()).unwrap();
    encoder.write_image(picture.as_bytes(), SIZE[0], SIZE[1], picture.color().into()).unwrap();
    folder.write("in.png", bytes);
    folder.ok(&format!("warp in.png {UNCHANGED} --shard 1/1 -o a.shard"));
    for format in FORMATS {
        let names = ["held", "merged"].map(|stem| format!("{stem}.{format}"));
        folder.ok(&format!("warp in.png {UNCHANGED} -o {}", names[0]));
        folder.ok(&format!("merge a.shard -o {}", names[1]));
        assert!(folder.image(&names[0]).to_rgba32f() == folder.image(&names[1]).to_rgba32f(), "{format}");
        for name in names {
            let bytes = Cursor::new(folder.read(&name));
            // Under a reader's limits, the TIFF decoder drops a profile that is large beside the pixels.
            let found = match format {
                "tif" => image::codecs::tiff::TiffDecoder::new(bytes).unwrap().icc_profile(),
                _ => ImageReader::new(bytes)
                    .with_guessed_format()
                    .unwrap()
                    .into_decoder()
                    .unwrap()
                    .icc_profile(),
            };
            let is_applied = matches!(format, "bmp" | "exr");
            assert_eq!(found.unwrap(), (!is_applied).then(|| profile.clone()), "{name}");
        }
    }
    assert!(difference(&folder.image("merged.bmp").to_rgb8(), &picture.to_rgb8()) > 3.0);
}

#[test]
fn unpack_writes_every_format() {
    let folder = Folder::new();
    gradient(ColorType::Rgb16).save(folder.path("one.png")).unwrap();
    gradient(ColorType::Rgba8).save(folder.path("other.png")).unwrap();
    folder.ok("pack one.png other.png --backend cpu -o carrier.png");
    folder.ok("unpack carrier.png one-back.png other-back.png --backend cpu");
    let (one, other) = (folder.image("one-back.png"), folder.image("other-back.png"));
    for format in FORMATS {
        folder.ok(&format!("unpack carrier.png a.{format} b.{format} --backend cpu"));
        assert_shows(&folder, &format!("a.{format}"), &one, "unpack");
        if format != "jpg" {
            assert_shows(&folder, &format!("b.{format}"), &other, "unpack");
        }
    }
    folder.ok("unpack carrier.png a.npy b.dzi --backend cpu");
    assert_array_holds(&folder, "a.npy", &one);
    assert!(folder.image("b_files/6/0_0.png") == other);
}

#[test]
fn the_library_saves_every_format() {
    let folder = Folder::new();
    let scene = frond::Scene::preset("fern").unwrap().with_size(SIZE[0], SIZE[1]);
    let picture = frond::Renderer::new(frond::Backend::Cpu).unwrap().render(&scene).unwrap();
    let photo = frond::Photo::from_rgba8(SIZE[0], SIZE[1], &picture.to_rgba8()).unwrap();
    let expected = image::RgbaImage::from_raw(SIZE[0], SIZE[1], picture.to_rgba8()).unwrap();
    let expected = DynamicImage::from(DynamicImage::from(expected).to_rgb8());
    for format in FORMATS {
        let names = ["picture", "photo"].map(|stem| format!("{stem}.{format}"));
        picture.save(folder.path(&names[0])).unwrap();
        photo.save(folder.path(&names[1])).unwrap();
        names.iter().for_each(|name| assert_shows(&folder, name, &expected, "save"));
    }
}

#[test]
fn a_held_tiff_is_classic_unless_named_btf_and_both_kinds_are_read() {
    let folder = Folder::new();
    // Its rows fill more than one of TIFF's strips, and have an odd length.
    let picture =
        image::RgbImage::from_fn(601, 565, |x, y| image::Rgb([x as u8, y as u8, (x / 7 + y / 5) as u8]));
    let photo = frond::Photo::from_rgba8(601, 565, &DynamicImage::from(picture).to_rgba8()).unwrap();
    for (name, signature, compression) in [("a.tif", b"II\x2a\0", 1), ("a.btf", b"II\x2b\0", 8)] {
        photo.save(folder.path(name)).unwrap();
        let bytes = folder.read(name);
        assert!(bytes.starts_with(signature), "{name}");
        assert_eq!(
            Decoder::new(Cursor::new(bytes)).unwrap().get_tag_u32(Tag::Compression).unwrap(),
            compression
        );
        assert!(frond::Photo::open(folder.path(name)).unwrap() == photo, "{name}");
    }
}

#[test]
fn volumes_of_every_type_come_back_from_pages_and_from_slices() {
    let folder = Folder::new();
    let grey = ["|u1", "|i1", "<u2", "<i2", "<u4", "<i4", "<u8", "<i8", "<f4", "<f8"].map(|descr| (descr, 1));
    let colored = ["|u1", "<u2", "<f4"].into_iter().flat_map(|descr| [(descr, 3), (descr, 4)]);
    for (case, (descr, channels)) in
        grey.into_iter().chain(colored).chain([("|u1", 2), ("<u2", 2)]).enumerate()
    {
        let shape = if channels == 1 { "3, 5, 7".to_owned() } else { format!("3, 5, 7, {channels}") };
        let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape})}}");
        let length = 105 * channels * descr[2..].parse::<usize>().unwrap();
        // No byte is large enough to make a float NaN.
        let values: Vec<u8> = (0..length).map(|at| (at * 37 % 101) as u8).collect();
        folder.write(
            "in.npy",
            [b"\x93NUMPY\x01\0\x76\0", format!("{header:117}\n").as_bytes(), &values].concat(),
        );
        let job = "--split 0.5,0.5,0.5 --filter nearest --backend cpu";
        for output in ["pages.tif", &format!("slices{case}/")] {
            folder.ok(&format!("warp in.npy {job} -o {output}"));
            folder.ok(&format!("warp {output} {job} -o back.npy"));
            let (header, found) = array(&folder, "back.npy");
            assert!(header.contains(descr) && found == values, "{channels} × {descr} through {output}");
        }
    }
    assert!(folder.read("pages.tif").starts_with(b"II\x2a\0"));
}

#[test]
fn what_a_format_cannot_hold_is_refused_before_any_work() {
    let folder = Folder::new();
    let known = ".png, .jpg, .tif, .webp, .bmp, .exr, .dzi or .npy";
    gradient(ColorType::Rgb8).save(folder.path("in.png")).unwrap();
    for job in ["render fern --backend cpu", &format!("warp in.png {UNCHANGED}")] {
        folder.fails(&format!("{job} -o a.xyz"), 2, &[known]);
        folder.fails(&format!("{job} --size 16384x8 -o a.webp"), 2, &["WebP", "16,383"]);
        folder.fails(&format!("{job} --size 65536x8 -o a.jpg"), 2, &["JPEG", "65,535"]);
    }
    folder.fails("render fern --backend cpu --size 40000x40000 -o a.bmp", 2, &["BMP", "4 GB"]);
    folder.fails("render fern --backend cpu --size 8000x8000 --memory 100M -o a.webp", 1, &["all at once"]);
}
