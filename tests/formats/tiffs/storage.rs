//! How samples lie in a file, and which of its pictures is meant.

use image::ImageEncoder;
use proptest::prelude::*;
use proptest::sample::select;

use super::writer::*;
use super::{assert_refused, greys, open, open_warned, try_open};
use crate::support::seeded;

/// Grey or RGB, with or without alpha, stored in any way.
fn stored_pages() -> impl Strategy<Value = (Page, Container)> {
    let shape = ([1..40_usize, 1..20], 1..=4_usize, select(&[1, 2, 3, 4, 8, 10, 12, 14, 16, 24, 32, 64][..]));
    let chunks = (select(&[None, Some([16, 16]), Some([32, 16])][..]), 1..25_usize, 1..=2_u64, any::<bool>());
    let coding = (select(&[1, 5, 8, 32773, 50000][..]), 1..=2_u64, 1..=2_u64);
    (shape, chunks, coding, any::<[bool; 2]>(), any::<u64>()).prop_map(
        |(
            (size, channels, bits),
            (tile, strip_rows, planar, has_counts),
            (compression, predictor, order),
            [is_big, is_big_endian],
            seed,
        )| {
            let noise = |at: usize| {
                ((at as u64 / 5 * 3 + at as u64 % 2) ^ seed).wrapping_mul(0x9e37_79b9_7f4a_7c15)
                    >> (64 - bits)
            };
            let mut page = Page {
                tile,
                strip_rows,
                ..Page::new(size, bits, (0..size[0] * size[1] * channels).map(noise))
            };
            // One white sample shows that deep ones use all their bits.
            page.samples[0] = u64::MAX >> (64 - bits);
            page = page.with(PLANAR, [planar]).with(COMPRESSION, [compression]).with(FILL_ORDER, [order]);
            page = page.with(PREDICTOR, [if compression == 1 { 1 } else { predictor }]);
            if !has_counts {
                page = page.with_value(STRIP_BYTE_COUNTS, Value::Absent);
            }
            (page, Container { is_big, is_big_endian })
        },
    )
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn samples_are_found_however_they_are_stored((page, container) in stored_pages()) {
        let found = try_open(&container.file(std::slice::from_ref(&page))).0.unwrap();
        let channels = page.samples.len() / (page.size[0] * page.size[1]);
        prop_assert_eq!([found.width() as usize, found.height() as usize], page.size);
        let (white, levels) = ((u64::MAX >> (64 - page.bits)) as f64, if page.bits <= 8 { 255.0 } else { 65535.0 });
        for (found, pixel) in found.to_rgba16().chunks(4).zip(page.samples.chunks(channels)) {
            for (channel, &level) in found.iter().enumerate() {
                let own = if channels < 3 { channel / 3 } else { channel };
                let expected = pixel.get(own).map_or(1.0, |&sample| sample as f64 / white);
                prop_assert!((f64::from(level) / 65535.0 - expected).abs() * levels < 0.51);
            }
        }
    }

    #[test]
    fn a_damaged_file_is_read_or_refused_without_a_panic(
        (page, container) in stored_pages(),
        changes in prop::collection::vec((1..200_usize, 0..20_u8), 1..4),
    ) {
        let mut file = container.file(&[page]);
        let length = file.len();
        changes.iter().for_each(|&(from_end, byte)| file[length - from_end.min(length - 4)] = byte);
        if let Err(error) = try_open(&file).0 {
            prop_assert!(!error.contains("its decoder failed"), "{error}");
        }
    }
}

#[test]
fn data_that_is_cut_short_or_changed_is_refused() {
    let page = || Page::new([8, 8], 8, (0..64).map(|at| at * at % 251));
    for compression in [1, 5, 8, 32773, 50000] {
        let page = Page { strip_rows: 4, ..page() }.with(COMPRESSION, [compression]);
        assert_refused(
            &page.with_value(STRIP_BYTE_COUNTS, Value::Longs(vec![20, 20])).file(),
            &["cut short"],
        );
    }
    let mut file = page().with(COMPRESSION, [8]).file();
    file[40] ^= 1;
    assert_refused(&file, &["damaged"]);
}

#[test]
fn floats_of_every_width_are_kept_exactly() {
    let values = [1.0, 0.25, -2.5, 0.0, 2_f32.powi(-20), 0.75];
    let halves = [0x3c00, 0x3400, 0xc100, 0, 0x10, 0x3a00];
    let of_24_bits = [0x3f_0000, 0x3d_0000, 0xc0_4000, 0, 0x2b_0000, 0x3e_8000];
    let (singles, doubles) =
        (values.map(|value| value.to_bits().into()), values.map(|value| f64::from(value).to_bits()));
    for (bits, samples) in [(16, halves), (24, of_24_bits), (32, singles), (64, doubles)] {
        for (predictor, is_big_endian) in [1, 2, 3].into_iter().flat_map(|code| [(code, false), (code, true)])
        {
            let page = Page::new([2, 1], bits, samples).with(SAMPLE_FORMAT, [3; 3]).with(COMPRESSION, [8]);
            let file = Container { is_big: false, is_big_endian }.file(&[page.with(PREDICTOR, [predictor])]);
            let expected = [&values[..3], &[1.0], &values[3..], &[1.0]].concat();
            assert_eq!(open(&file).to_rgba_f32(), expected, "{bits} bits, predictor {predictor}");
        }
    }
}

#[test]
fn every_orientation_is_turned_upright() {
    // The corner at which the first row starts, and where it runs, are those of the specification.
    let upright = [
        [1, 2, 3, 4, 5, 6],
        [3, 2, 1, 6, 5, 4],
        [6, 5, 4, 3, 2, 1],
        [4, 5, 6, 1, 2, 3],
        [1, 4, 2, 5, 3, 6],
        [4, 1, 5, 2, 6, 3],
        [6, 3, 5, 2, 4, 1],
        [3, 6, 2, 5, 1, 4],
    ];
    for (code, expected) in (1..).zip(upright) {
        let photo = open(&Page::new([3, 2], 8, 1..=6).with(ORIENTATION, [code]).file());
        assert_eq!((photo.width(), greys(&photo)), (if code < 5 { 3 } else { 2 }, expected.into()), "{code}");
    }
}

#[test]
fn fax_codes_of_every_group_are_read() {
    const EOL: &str = "000000000001";
    // Two white, three black and three white; the same a pixel to the right; and a white row.
    let runs = ["0111 10 1000", "1000 10 0111", "10011"];
    let differences = ["001 0111 10 1", "011 011 1", "0001 1"];
    let expected: Vec<u8> =
        "..###......###..........".bytes().map(|c| if c == b'#' { 0 } else { 255 }).collect();
    let bytes = |code: &str| packed(code.bytes().filter(|&c| c != b' ').map(|c| c == b'1'));
    let file = |compression, options, data| {
        Page::new([8, 3], 1, [0; 24])
            .with(PHOTOMETRIC, [0])
            .with(292, [options])
            .encoded(compression, data)
            .file()
    };
    let mixed = format!("{EOL} 1 {} 000 {EOL} 0 {} {EOL} 0 {}", runs[0], differences[1], differences[2]);
    for (compression, options, data) in [
        (2, 0, runs.map(bytes).concat()),
        (3, 0, bytes(&runs.map(|row| format!("{EOL}{row}")).concat())),
        (3, 0, bytes(&runs.concat())),
        (3, 1, bytes(&mixed)),
        (4, 0, bytes(&differences.concat())),
    ] {
        assert_eq!(greys(&open(&file(compression, options, data))), expected, "{compression}, {options}");
    }
    let noisy = bytes(&format!("{EOL} {} {EOL} 1000 10 {EOL} {}", runs[0], runs[2]));
    let mended = [&expected[..8], &expected[..8], &expected[16..]].concat();
    assert_eq!(greys(&open_warned(&file(3, 0, noisy), "1 of its rows")), mended);
    assert_refused(&file(4, 0, bytes(differences[0])), &["row 2", "fax"]);
}

#[test]
fn jpeg_and_webp_strips_are_read() {
    let picture =
        image::RgbImage::from_fn(24, 10, |x, y| image::Rgb([200 - 3 * x as u8, 40 + 5 * y as u8, 90]));
    let (mut jpeg, mut webp, color) = (Vec::new(), Vec::new(), image::ExtendedColorType::Rgb8);
    image::codecs::jpeg::JpegEncoder::new_with_quality(&mut jpeg, 100)
        .write_image(&picture, 24, 10, color)
        .unwrap();
    image::codecs::webp::WebPEncoder::new_lossless(&mut webp).write_image(&picture, 24, 10, color).unwrap();
    let expected = image::DynamicImage::from(picture).to_rgba8().into_raw();
    let page = |channels: usize| Page::new([24, 10], 8, vec![0; 240 * channels]);

    // The tables are moved out of the stream, as libtiff does it.
    let (mut tables, mut stream, mut rest) = (vec![0xff, 0xd8], vec![0xff, 0xd8], &jpeg[2..]);
    while rest[1] != 0xda {
        let segment = rest.split_off(..2 + usize::from(u16::from_be_bytes([rest[2], rest[3]]))).unwrap();
        if matches!(segment[1], 0xc4 | 0xdb) { &mut tables } else { &mut stream }.extend(segment);
    }
    let tables = Value::Bytes([&tables[..], &[0xff, 0xd9]].concat());
    for page in [
        page(3).encoded(7, jpeg.clone()),
        page(3).with_value(347, tables).encoded(7, [&stream, rest].concat()),
    ] {
        let found = open(&page.with(PHOTOMETRIC, [6]).file()).to_rgba8();
        assert!(found.iter().zip(&expected).all(|(a, b)| a.abs_diff(*b) <= 3));
    }
    for channels in [3, 4] {
        assert_eq!(open(&page(channels).encoded(50001, webp.clone()).file()).to_rgba8(), expected);
    }
}

#[test]
fn lzw_of_the_old_bit_order_is_read() {
    let data = weezl::encode::Encoder::new(weezl::BitOrder::Lsb, 8).encode(&[9, 9, 9, 7]).unwrap();
    assert_eq!(greys(&open(&Page::new([2, 2], 8, [0; 4]).encoded(5, data).file())), [9, 9, 9, 7]);
}

#[test]
fn thumbnails_and_pyramids_are_passed_over() {
    let page = |side: usize| Page::new([side; 2], 8, vec![side as u64; side * side]);
    let reduced = |side| page(side).with(SUBFILE_TYPE, [1]);
    for (pages, warning) in [
        (vec![reduced(3), page(8)], ""),
        (vec![page(8), reduced(4), reduced(2)], ""),
        (vec![reduced(8), reduced(4)], ""),
        (vec![page(2), page(8)], "thumbnail"),
        (vec![page(8), page(7), page(9)], "first of its 3 pages"),
        (vec![page(8), page(8), page(16)], "first of its 3 pages"),
    ] {
        assert_eq!(greys(&open_warned(&Container::default().file(&pages), warning)), [8; 64]);
    }
}

#[test]
fn what_is_not_read_is_named_with_a_way_to_convert_it() {
    let page = || Page::new([2, 2], 8, [0; 4]);
    for (code, words) in [
        (6, ["old-style JPEG", "magick"]),
        (34925, ["LZMA", "magick"]),
        (34676, ["LogLuv", "magick"]),
        (34712, ["JPEG 2000", "tifffile"]),
    ] {
        assert_refused(&page().with(COMPRESSION, [code]).file(), &words);
    }
    // A raw file's sensor data lies in a directory below its preview's.
    let sensor = page().with(PHOTOMETRIC, [32803]);
    let below = |offset| page().with_value(330, Value::Longs(vec![offset]));
    let link = Container::default().file(&[below(0)]).len() - 4;
    let chained = Container::default().file(&[below(0), sensor.clone()]);
    let offset = u32::from_le_bytes(chained[link..link + 4].try_into().unwrap());
    let mut nested = Container::default().file(&[below(offset.into()), sensor]);
    nested[link..link + 4].fill(0);
    for file in [chained, nested] {
        assert_refused(&file, &["camera's raw", "darktable-cli"]);
    }
}

#[test]
fn strips_that_were_never_written_are_named() {
    let page = Page { strip_rows: 1, ..Page::new([2, 2], 8, [5; 4]) };
    let page = page
        .with_value(273, Value::Longs(vec![8, 0]))
        .with_value(STRIP_BYTE_COUNTS, Value::Longs(vec![2, 0]));
    assert_eq!(greys(&open_warned(&page.file(), "1 of its strips")), [5, 5, 0, 0]);
}
