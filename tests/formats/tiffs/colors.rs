//! What samples mean.

use frond::Depth;

use super::writer::*;
use super::{greys, open, open_warned};

fn pixel(bits: usize, samples: &[u64]) -> Page {
    Page::new([1, 1], bits, samples.iter().copied())
}

#[track_caller]
fn rgba(page: Page) -> Vec<u8> {
    open(&page.file()).to_rgba8()
}

fn floats(values: &[f32]) -> Page {
    Page::new([1, 1], 32, values.iter().map(|value| value.to_bits().into())).with(SAMPLE_FORMAT, [3])
}

fn by_imagemagick(page: Page) -> Page {
    page.with(FILL_ORDER, [1]).with(ORIENTATION, [1]).with(297, [0, 1])
}

#[test]
fn alpha_is_straight_in_levels_and_premultiplied_in_floats() {
    let page = || pixel(8, &[90, 45, 21, 128]);
    assert_eq!(rgba(page().with(EXTRA_SAMPLES, [1])), [179, 90, 42, 128]);
    assert_eq!(rgba(page().with(EXTRA_SAMPLES, [2])), [90, 45, 21, 128]);
    assert_eq!(rgba(page()), [90, 45, 21, 128]);
    assert_eq!(rgba(pixel(8, &[17, 51]).with(EXTRA_SAMPLES, [1])), [85, 85, 85, 51]);
    for (kind, expected) in [(1, [0.5, 0.25, 1.0, 0.5]), (2, [0.25, 0.125, 0.5, 0.5])] {
        assert_eq!(
            open(&floats(&[0.5, 0.25, 1.0, 0.5]).with(EXTRA_SAMPLES, [kind]).file()).to_rgba_f32(),
            expected
        );
    }
}

#[test]
fn other_extra_samples_are_named() {
    let unspecified = |last| pixel(8, &[1, 2, 3, last]).with(EXTRA_SAMPLES, [0]);
    for (page, warning, alpha) in [
        (unspecified(9), "taken for alpha", 9),
        (unspecified(0), "left out", 255),
        (unspecified(9).with_value(34377, Value::Bytes(b"8BIM".into())), "left out", 255),
        (pixel(8, &[1, 2, 3, 7, 8, 9]).with(EXTRA_SAMPLES, [0, 2, 0]), "2 channels", 8),
    ] {
        assert_eq!(open_warned(&page.file(), warning).to_rgba8(), [1, 2, 3, alpha]);
    }
}

#[test]
fn palettes_of_8_and_16_bits_are_read_with_their_alpha() {
    let page = |gain: u64| {
        let map = [0, 200, 0, 0, 0, 100, 0, 0, 0, 255, 0, 0].map(|level| level * gain);
        pixel(2, &[1, 2]).with(PHOTOMETRIC, [3]).with(COLOR_MAP, map).with(EXTRA_SAMPLES, [2])
    };
    for gain in [1, 256, 257] {
        let photo = open(&page(gain).file());
        assert_eq!((photo.depth(), photo.to_rgba8()), (Depth::Eight, vec![200, 100, 255, 170]), "{gain}");
    }
    assert_eq!(open(&page(11).file()).to_rgba16(), [2200, 1100, 2805, 43690]);
}

#[test]
fn black_and_white_are_where_the_file_has_them() {
    let row = |bits, samples: [i64; 3]| Page::new([3, 1], bits, samples.map(|sample| sample as u64));
    assert_eq!(greys(&open(&row(4, [0, 5, 15]).with(PHOTOMETRIC, [0]).file())), [255, 170, 0]);
    assert_eq!(rgba(pixel(8, &[55, 9]).with(PHOTOMETRIC, [0])), [200, 200, 200, 9]);
    let signed = |bits, samples| row(bits, samples).with(SAMPLE_FORMAT, [2]);
    assert_eq!(greys(&open(&signed(16, [-32768, 0, 32767]).file())), [0, 128, 255]);
    assert_eq!(greys(&open(&signed(12, [-2048, 0, 2047]).file())), [0, 128, 255]);
    assert_eq!(greys(&open(&by_imagemagick(signed(8, [0, 100, 255])).file())), [0, 100, 255]);
    assert_eq!(greys(&open_warned(&signed(32, [0, 257, 65535]).file(), "65535")), [0, 1, 255]);
    assert_eq!(open_warned(&floats(&[200.0]).file(), "outside").to_rgba_f32(), [200.0, 200.0, 200.0, 1.0]);
}

#[test]
fn floats_are_light_unless_their_writer_or_their_profile_says_otherwise() {
    let profile = |gamma| Value::Bytes(moxcms::ColorProfile::new_gray_with_gamma(gamma).encode().unwrap());
    for (page, depth) in [
        (floats(&[0.2]), Depth::Float),
        (floats(&[0.2]).with_value(ICC_PROFILE, profile(1.0)), Depth::Float),
        (floats(&[0.2]).with_value(ICC_PROFILE, profile(2.2)), Depth::Sixteen),
        (by_imagemagick(floats(&[0.2])), Depth::Sixteen),
        (by_imagemagick(floats(&[0.2, 0.2, 7.0])), Depth::Float),
    ] {
        let photo = open(&page.file());
        assert_eq!((photo.depth(), greys(&photo)[0]), (depth, if depth == Depth::Float { 124 } else { 51 }));
    }
}

#[test]
fn inks_and_lab_become_srgb() {
    let cmyk = pixel(8, &[255, 0, 51, 51, 7]).with(PHOTOMETRIC, [5]).with(EXTRA_SAMPLES, [2]);
    assert_eq!(rgba(cmyk), [0, 204, 163, 7]);
    // Under D50, sRGB's (200, 100, 50) has L* 54.22, a* 38.17 and b* 46.19, and its blue 29.57, 68.29, −112.03.
    let lab = |photometric, [l, a, b]: [f64; 3], zero: f64| {
        let samples =
            [l * 655.35, (a + zero) * 256.0, (b + zero) * 256.0].map(|value| value.round() as i64 as u64);
        rgba(pixel(16, &samples).with(PHOTOMETRIC, [photometric]))
    };
    for (photometric, zero) in [(8, 0.0), (9, 128.0)] {
        assert_eq!(lab(photometric, [54.22, 38.17, 46.19], zero), [200, 100, 50, 255]);
        assert_eq!(lab(photometric, [29.57, 68.29, -112.03], zero), [0, 0, 255, 255]);
    }
}

#[test]
fn ycbcr_follows_its_ranges_and_its_subsampling() {
    let studio =
        Value::Rationals([16, 235, 128, 240, 128, 240].into_iter().flat_map(|end| [end, 1]).collect());
    let page = |samples| pixel(8, samples).with(PHOTOMETRIC, [6]).with(530, [1, 1]);
    assert_eq!(rgba(page(&[124, 86, 182])), [200, 100, 50, 255]);
    assert_eq!(rgba(page(&[235, 128, 128]).with_value(532, studio)), [255; 4]);
    // Blocks of 2×2 are the default. The second is half outside the picture, and has more red.
    let blocks = vec![10, 20, 40, 50, 128, 128, 30, 0, 60, 0, 128, 138];
    let photo = open(&Page::new([3, 2], 8, [0; 18]).with(PHOTOMETRIC, [6]).encoded(1, blocks).file());
    assert_eq!(greys(&photo), [10, 20, 44, 40, 50, 74]);
}
