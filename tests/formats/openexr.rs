//! OpenEXR as renderers and compositors write it.

use exr::meta::attribute::Chromaticities;
use exr::meta::header::{ImageAttributes, LayerAttributes};
use exr::prelude::{
    AnyChannel, AnyChannels, Blocks, Compression, Encoding, FlatSamples, Image, IntegerBounds, Layer,
    LineOrder, Vec2, WritableImage, f16,
};

use super::UNCHANGED;
use super::color::{Heard, assert_near};
use crate::support::Folder;

type Part = Layer<AnyChannels<FlatSamples>>;

/// A part of 2×1 pixels. Each channel has its value, and then twice that.
fn part(name: &str, channels: &[(&str, f32)]) -> Part {
    let channel =
        |&(name, value): &(&str, f32)| AnyChannel::new(name, FlatSamples::F32(vec![value, 2.0 * value]));
    let attributes = if name.is_empty() { LayerAttributes::default() } else { LayerAttributes::named(name) };
    Layer::new(
        (2, 1),
        attributes,
        Encoding::UNCOMPRESSED,
        AnyChannels::sort(channels.iter().map(channel).collect()),
    )
}

fn save(folder: &Folder, attributes: ImageAttributes, parts: Vec<Part>) -> Heard {
    Image::from_layers(attributes, parts).write().to_file(folder.path("in.exr")).unwrap();
    Heard::open(folder, "in.exr")
}

#[test]
fn the_finished_picture_is_found_among_layers_and_parts_and_the_rest_is_named() {
    let rgb =
        |layer: &'static str, [r, g, b]: [&'static str; 3]| part(layer, &[(r, 0.1), (g, 0.2), (b, 0.3)]);
    let blender = [
        ("ViewLayer.AO.B", 9.0),
        ("ViewLayer.AO.G", 9.0),
        ("ViewLayer.AO.R", 9.0),
        ("ViewLayer.Combined.A", 0.5),
        ("ViewLayer.Combined.B", 0.3),
        ("ViewLayer.Combined.G", 0.2),
        ("ViewLayer.Combined.R", 0.1),
        ("ViewLayer.Depth.Z", 9.0),
    ];
    let normals = part("", &[("N.X", 9.0), ("N.Y", 9.0), ("N.Z", 9.0), ("mask.Y", 0.4)]);
    let albedo = part("albedo", &[("R", 9.0), ("G", 9.0), ("B", 9.0)]);
    for (parts, first, remark) in [
        (vec![part("", &[("Y", 0.4)])], [0.4, 0.4, 0.4, 1.0], ""),
        (vec![part("", &[("Y", 0.4), ("A", 0.5)])], [0.4, 0.4, 0.4, 0.5], ""),
        (vec![part("", &[("R", 0.1), ("G", 0.2)])], [0.1, 0.2, 0.0, 1.0], ""),
        (vec![rgb("", ["diffuse.R", "diffuse.G", "diffuse.B"])], [0.1, 0.2, 0.3, 1.0], ""),
        (vec![rgb("", ["c.red", "c.green", "c.blue"])], [0.1, 0.2, 0.3, 1.0], ""),
        (vec![part("", &blender)], [0.1, 0.2, 0.3, 0.5], "left out: ViewLayer.AO.B/G/R, ViewLayer.Depth.Z"),
        (vec![albedo, rgb("rgba", ["R", "G", "B"])], [0.1, 0.2, 0.3, 1.0], "left out: albedo.B/G/R"),
        (vec![normals], [0.4, 0.4, 0.4, 1.0], "left out: N.X/Y/Z"),
        (vec![part("", &[("Y", 0.4), ("A", 0.0)])], [0.4, 0.4, 0.4, 0.0], "alpha is 0 everywhere"),
        (vec![part("", &[("Z", 7.0)])], [7.0, 7.0, 7.0, 1.0], "Z is read as grey"),
    ] {
        let heard = save(&Folder::new(), ImageAttributes::with_size((2, 1)), parts);
        assert_eq!(heard.photo.to_rgba_f32()[..4], first, "{}", heard.warnings);
        assert!(
            heard.warnings.contains(remark) && heard.warnings.is_empty() == remark.is_empty(),
            "{}",
            heard.warnings
        );
    }
}

#[test]
fn every_type_compression_and_tiling_gives_the_same_values() {
    use Compression::{B44, B44A, PIZ, PXR24, RLE, Uncompressed, ZIP1, ZIP16};
    // Squares of 4×4 are flat, which B44 keeps exactly.
    let values = || (0..24 * 40u32).map(|at| at % 24 / 4 + at / 24 / 4 * 7);
    let expected: Vec<f32> =
        values().flat_map(|value| [value as f32, value as f32, value as f32, 1.0]).collect();
    for compression in [Uncompressed, RLE, ZIP1, ZIP16, PIZ, PXR24, B44, B44A] {
        for (blocks, line_order) in [
            (Blocks::ScanLines, LineOrder::Decreasing),
            (Blocks::Tiles(Vec2(16, 16)), LineOrder::Unspecified),
        ] {
            let channels = AnyChannels::sort(
                [
                    AnyChannel::new(
                        "R",
                        FlatSamples::F16(values().map(|value| f16::from_f32(value as f32)).collect()),
                    ),
                    AnyChannel::new("G", FlatSamples::F32(values().map(|value| value as f32).collect())),
                    AnyChannel::new("B", FlatSamples::U32(values().collect())),
                ]
                .into_iter()
                .collect(),
            );
            let encoding = Encoding { compression, blocks, line_order };
            let parts = vec![Layer::new((24, 40), LayerAttributes::default(), encoding, channels)];
            let heard = save(&Folder::new(), ImageAttributes::with_size((24, 40)), parts);
            assert!(heard.photo.to_rgba_f32() == expected, "{encoding:?}");
        }
    }
}

#[test]
fn the_display_window_is_the_picture() {
    let mut data = part("", &[("Y", 0.25), ("A", 0.5)]);
    data.attributes.layer_position = Vec2(-3, 6);
    let heard = save(&Folder::new(), ImageAttributes::new(IntegerBounds::new((-2, 5), (2, 2))), vec![data]);
    assert_eq!(heard.photo.to_rgba_f32().as_chunks().0, [[0.0; 4], [0.0; 4], [0.5, 0.5, 0.5, 1.0], [0.0; 4]]);
    assert!(heard.warnings.contains("outside its display window"));
}

#[test]
fn values_that_are_not_finite_stay_where_they_are() {
    let folder = Folder::new();
    save(
        &folder,
        ImageAttributes::with_size((2, 1)),
        vec![part("", &[("R", f32::NAN), ("G", f32::INFINITY), ("B", -1.0)])],
    );
    folder.ok(&format!("warp in.exr {UNCHANGED} -o a.exr"));
    let [red, green, blue] = folder.image("a.exr").to_rgb32f().get_pixel(0, 0).0;
    assert!(red.is_nan() && [green, blue] == [f32::INFINITY, -1.0]);
    folder.ok(&format!("warp in.exr {UNCHANGED} -o a.png"));
    assert_eq!(folder.image("a.png").to_rgb8().get_pixel(0, 0).0, [0, 255, 0]);
}

#[test]
fn chromaticities_are_kept_with_floats_and_applied_to_whole_numbers() {
    let (red, green, blue) = (Vec2(0.7347, 0.2653), Vec2(0.0, 1.0), Vec2(0.0001, -0.077));
    let aces = Some(Chromaticities { red, green, blue, white: Vec2(0.32168, 0.33767) });
    let (folder, attributes) =
        (Folder::new(), ImageAttributes { chromaticities: aces, ..ImageAttributes::with_size((2, 1)) });
    let stored =
        save(&folder, attributes, vec![part("", &[("R", 0.3), ("G", 0.2), ("B", 0.1)])]).photo.to_rgba_f32();
    // The rows of the usual matrix from ACES2065-1 to linear Rec. 709, with Bradford's adaptation.
    let rows = [
        [2.521_686, -1.134_131, -0.387_555],
        [-0.276_48, 1.372_719, -0.096_239],
        [-0.015_378, -0.152_975, 1.168_353],
    ];
    let expected = rows.map(|[red, green, blue]| 0.3 * red + 0.2 * green + 0.1 * blue);
    for delivery in ["", "--tile 16"] {
        folder.ok(&format!("warp in.exr {UNCHANGED} {delivery} -o a.exr"));
        let header = &exr::meta::MetaData::read_from_file(folder.path("a.exr"), true).unwrap().headers[0];
        assert_eq!(header.shared_attributes.chromaticities, aces);
        assert_eq!(folder.image("a.exr").to_rgba32f().into_raw(), stored);
        for (name, tolerance) in [("a.png", 2e-4), ("a.bmp", 4e-3)] {
            folder.ok(&format!("warp in.exr {UNCHANGED} {delivery} -o {name}"));
            assert_near(
                folder.image(name).to_rgb32f().get_pixel(0, 0).0.map(super::color::light),
                expected,
                tolerance,
            );
        }
    }
}

/// A file of halves that the crate cannot write: Y at every pixel, and RY and BY at one in four.
fn subsampled(size: [i32; 2], compression: u8, blocks: &[Vec<u8>]) -> Vec<u8> {
    let words = |values: &[i32]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>();
    let channel = |name: &[u8], step: i32| [name, &words(&[1, 0, step, step])].concat();
    let channels = [channel(b"BY\0", 2), channel(b"RY\0", 2), channel(b"Y\0", 1), vec![0]].concat();
    let window = words(&[0, 0, size[0] - 1, size[1] - 1]);
    let mut file = b"\x76\x2f\x31\x01\x02\0\0\0".to_vec();
    for (name, value) in [
        ("channels\0chlist\0", &channels),
        ("compression\0compression\0", &vec![compression]),
        ("dataWindow\0box2i\0", &window),
        ("displayWindow\0box2i\0", &window),
    ] {
        file.extend([name.as_bytes(), &words(&[value.len() as i32]), value].concat());
    }
    file.push(0);
    let table = file.len();
    file.resize(table + 8 * blocks.len(), 0);
    for (y, block) in blocks.iter().enumerate() {
        let offset = file.len() as u64;
        file[table + 8 * y..][..8].copy_from_slice(&offset.to_le_bytes());
        file.extend([&words(&[y as i32, block.len() as i32])[..], block].concat());
    }
    file
}

#[test]
fn luminance_and_subsampled_chroma_become_rgb() {
    let (folder, [by, ry, luminance]) = (Folder::new(), [-0.5, 0.25, 2.0].map(f16::from_f32));
    let halves = |values: &[f16]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>();
    let lines = [halves(&[by, ry, luminance, luminance]), halves(&[luminance; 2])];
    // A flat square of B44A is its value, in an order that sorts, and a mark.
    let flat = |value: f16| {
        let [high, low] =
            if value.is_sign_negative() { !value.to_bits() } else { value.to_bits() | 0x8000 }.to_be_bytes();
        [high, low, 0xfc]
    };
    let squares = [[by, ry, luminance].map(flat).concat()];
    for file in [subsampled([2, 2], 0, &lines), subsampled([4, 4], 7, &squares)] {
        folder.write("in.exr", file);
        for &[red, green, blue, _] in Heard::open(&folder, "in.exr").photo.to_rgba_f32().as_chunks().0 {
            assert_near([red, 0.2126 * red + 0.7152 * green + 0.0722 * blue, blue], [2.5, 2.0, 1.0], 2e-4);
        }
    }
}

#[test]
fn deep_and_cut_files_are_named() {
    let folder = Folder::new();
    save(&folder, ImageAttributes::with_size((2, 1)), vec![part("", &[("Y", 0.5)])]);
    let bytes = folder.read("in.exr");
    folder.write("cut.exr", &bytes[..bytes.len() - 1]);
    folder.fails(&format!("warp cut.exr {UNCHANGED} -o a.png"), 1, &["cut.exr", "cut short"]);
    let at = bytes.windows(13).position(|word| word == b"scanlineimage").unwrap();
    folder.write("deep.exr", [&bytes[..at - 4], b"\x0c\0\0\0deepscanline", &bytes[at + 13..]].concat());
    folder.fails(&format!("warp deep.exr {UNCHANGED} -o a.png"), 1, &["deep.exr", "deep EXR", "-flatten"]);
}
