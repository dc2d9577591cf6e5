//! Orientation and colour, however a file states them.

use std::io::{Cursor, Write};
use std::sync::Mutex;

use frond::Photo;
use image::codecs::webp::WebPEncoder;
use image::{ColorType, DynamicImage, ImageEncoder};

use super::{UNCHANGED, gradient};
use crate::support::Folder;

/// EXIF data whose orientation, a SHORT or a LONG, turns a picture to the right.
const TURN_RIGHT: [&[u8]; 2] = [
    b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0",
    b"II*\0\x08\0\0\0\x01\0\x12\x01\x04\0\x01\0\0\0\x06\0\0\0\0\0\0\0",
];

/// A picture, with what its reader said.
pub(super) struct Heard {
    pub photo: Photo,
    pub warnings: String,
}

struct Listener(Mutex<String>);

impl frond::Observer for Listener {
    fn warning(&self, text: &str) {
        self.0.lock().unwrap().push_str(text);
    }
}

impl Heard {
    #[track_caller]
    pub fn open(folder: &Folder, name: &str) -> Self {
        let listener = Listener(Mutex::default());
        let photo = Photo::open_with(folder.path(name), &listener).unwrap();
        Self { photo, warnings: listener.0.into_inner().unwrap() }
    }
}

/// sRGB's curve.
pub(super) fn light(value: f32) -> f32 {
    if value > 0.04045 { ((value + 0.055) / 1.055).powf(2.4) } else { value / 12.92 }
}

#[track_caller]
pub(super) fn assert_near(found: [f32; 3], expected: [f32; 3], tolerance: f32) {
    assert!((0..3).all(|at| (found[at] - expected[at]).abs() <= tolerance), "{found:?}, not {expected:?}");
}

/// The light of a file's first pixel, as an EXR gets it.
pub(super) fn first_light(folder: &Folder, name: &str) -> [f32; 3] {
    Photo::open(folder.path(name)).unwrap().save(folder.path("light.exr")).unwrap();
    folder.image("light.exr").to_rgb32f().get_pixel(0, 0).0
}

fn chunk(kind: &str, data: &[u8]) -> Vec<u8> {
    let body = [kind.as_bytes(), data].concat();
    [&(data.len() as u32).to_be_bytes()[..], &body, &crc32fast::hash(&body).to_be_bytes()].concat()
}

fn scaled(kind: &str, numbers: &[u32]) -> Vec<u8> {
    chunk(kind, &numbers.iter().flat_map(|number| number.to_be_bytes()).collect::<Vec<u8>>())
}

fn deflated(start: &str, data: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(start.as_bytes().to_vec(), Default::default());
    encoder.write_all(data).and_then(|()| encoder.finish()).unwrap()
}

/// A PNG with chunks before its pixels and after them.
fn png_with(picture: &DynamicImage, before: &[u8], after: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    picture.write_to(Cursor::new(&mut bytes), image::ImageFormat::Png).unwrap();
    let end = bytes.len() - 12;
    [&bytes[..33], before, &bytes[33..end], after, &bytes[end..]].concat()
}

#[test]
fn exif_turns_a_picture_wherever_it_lies() {
    let (folder, picture) = (Folder::new(), gradient(ColorType::Rgb8));
    for exif in TURN_RIGHT.into_iter().flat_map(|exif| [exif.to_vec(), [b"Exif\0\0", exif].concat()]) {
        let mut webp = Vec::new();
        let mut encoder = WebPEncoder::new_lossless(&mut webp);
        encoder.set_exif_metadata(exif.clone()).unwrap();
        picture.write_with_encoder(encoder).unwrap();
        let digits: String = exif.iter().map(|byte| format!("{byte:02x}")).collect();
        let text =
            deflated("Raw profile type exif\0\0", format!("\nexif\n{:8}\n{digits}\n", exif.len()).as_bytes());
        let own = chunk("eXIf", &exif);
        let pngs = [
            png_with(&picture, &own, &[]),
            png_with(&picture, &[], &own),
            png_with(&picture, &chunk("zTXt", &text), &[]),
        ];
        for (case, file) in pngs.into_iter().chain([webp]).enumerate() {
            folder.write("in", file);
            assert!(
                Photo::open(folder.path("in")).unwrap().to_rgba8() == *picture.rotate90().to_rgba8(),
                "{case}"
            );
        }
    }
}

#[test]
fn png_s_colour_chunks_are_carried_or_applied() {
    let folder = Folder::new();
    let rgb = |color: [u8; 3]| DynamicImage::from(image::RgbImage::from_pixel(1, 1, color.into()));
    let grey = DynamicImage::from(image::GrayImage::from_pixel(1, 1, [51].into()));
    let (linear, usual) = (scaled("gAMA", &[100_000]), scaled("gAMA", &[45_455]));
    let p3 = scaled("cHRM", &[31_270, 32_900, 68_000, 32_000, 26_500, 69_000, 15_000, 6_000]);
    let grey_profile = moxcms::ColorProfile::new_gray_with_gamma(2.0).encode().unwrap();
    // Display P3's red, in linear sRGB.
    let red = [1.2249, -0.0421, -0.0196];
    for (case, (picture, chunks, expected)) in [
        (rgb([51; 3]), usual.clone(), [light(0.2); 3]),
        (rgb([51; 3]), linear.clone(), [0.2; 3]),
        (grey.clone(), linear.clone(), [0.2; 3]),
        (grey, chunk("iCCP", &deflated("grey\0\0", &grey_profile)), [0.04; 3]),
        (rgb([51; 3]), [linear.clone(), chunk("sRGB", &[0])].concat(), [light(0.2); 3]),
        (rgb([255, 0, 0]), [usual, p3].concat(), red),
        (rgb([255, 0, 0]), [linear, chunk("cICP", &[12, 13, 0, 1])].concat(), red),
        // PQ's 148/255 is 202 nits, and HLG's 191/255 is just short of three quarters.
        (rgb([148; 3]), chunk("cICP", &[9, 16, 0, 1]), [0.9972; 3]),
        (rgb([191; 3]), chunk("cICP", &[9, 18, 0, 1]), [0.995; 3]),
    ]
    .into_iter()
    .enumerate()
    {
        folder.write("in.png", png_with(&picture, &chunks, &[]));
        let photo = Photo::open(folder.path("in.png")).unwrap();
        for name in ["in.png", "a.png", "a.tif", "a.webp"] {
            if name != "in.png" {
                photo.save(folder.path(name)).unwrap();
            }
            // A WebP has no grey, so a grey profile is applied, and the result rounded.
            let is_applied = name == "a.webp" && !picture.color().has_color();
            assert!(
                is_applied || Heard::open(&folder, name).photo.to_rgba8() == *picture.to_rgba8(),
                "{case} {name}"
            );
            assert_near(first_light(&folder, name), expected, 2e-3);
        }
    }
}

/// A BMP of 32 bits, with one column of two pixels. `more` lengthens its header, and `after` follows the pixels.
fn bmp(alphas: [u8; 2], more: &[u8], after: &[u8]) -> Vec<u8> {
    let header = 40 + more.len() as u32;
    let words = [0, 0, 14 + header, header, 1, 2, 32 << 16 | 1, 0, 8, 0, 0, 0, 0].map(u32::to_le_bytes);
    [b"BM", words.as_flattened(), more, &[0, 0, 0, alphas[1], 76, 251, 117, alphas[0]], after].concat()
}

#[test]
fn a_bmp_s_spare_byte_is_alpha_unless_it_is_all_zero_and_its_profile_is_read() {
    let folder = Folder::new();
    for (stored, [top, bottom]) in [([128, 0], [128, 0]), ([0, 0], [255, 255])] {
        folder.write("in.bmp", bmp(stored, &[], &[]));
        assert_eq!(Heard::open(&folder, "in.bmp").photo.to_rgba8(), [117, 251, 76, top, 0, 0, 0, bottom]);
    }
    let (profile, mut more) = (moxcms::ColorProfile::new_display_p3().encode().unwrap(), [0; 84]);
    more[16..20].copy_from_slice(b"DEBM");
    more[72..80].copy_from_slice([132, profile.len() as u32].map(u32::to_le_bytes).as_flattened());
    folder.write("in.bmp", bmp([0; 2], &more, &profile));
    // This green of Display P3 is sRGB's purest.
    assert_near(first_light(&folder, "in.bmp"), [0.0, 1.0, 0.0], 0.02);
    assert!(folder.ok(&format!("warp in.bmp {UNCHANGED} -o a.npy")).stderr.contains("profile is left out"));
}
