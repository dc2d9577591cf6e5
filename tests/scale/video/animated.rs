//! GIF, APNG and WebP, which need no ffmpeg.

use std::io::Cursor;

use image::codecs::gif::GifDecoder;
use image::codecs::png::PngDecoder;
use image::codecs::webp::{WebPDecoder, WebPEncoder};
use image::{AnimationDecoder, ExtendedColorType, RgbaImage};

use super::IDENTITY;
use crate::scale::listing;
use crate::support::{Folder, Run};

/// Frames, each with its milliseconds.
type Film = Vec<(RgbaImage, u32)>;

/// Plain greys of 40, 80, 120 and so on, with delays in hundredths of a second. It is played once.
pub(super) fn write_gif(folder: &Folder, name: &str, delays: &[u16]) {
    let palette: Vec<u8> = (1..=6).flat_map(|step| [40 * step; 3]).collect();
    let mut encoder = gif::Encoder::new(Vec::new(), 16, 16, &palette).unwrap();
    for (index, &delay) in (0..).zip(delays) {
        let frame = gif::Frame::from_indexed_pixels(16, 16, [index; 256], None);
        encoder.write_frame(&gif::Frame { delay, ..frame }).unwrap();
    }
    folder.write(name, encoder.into_inner().unwrap());
}

fn film<'a>(decoder: impl AnimationDecoder<'a>) -> Film {
    let timed = |frame: image::Frame| {
        let (above, below) = frame.delay().numer_denom_ms();
        (frame.into_buffer(), above / below)
    };
    decoder.into_frames().map(|frame| timed(frame.unwrap())).collect()
}

pub(super) fn gif_frames(folder: &Folder, name: &str) -> Film {
    film(GifDecoder::new(Cursor::new(folder.read(name))).unwrap())
}

fn apng_frames(folder: &Folder, name: &str) -> Film {
    film(PngDecoder::new(Cursor::new(folder.read(name))).unwrap().apng().unwrap())
}

fn greys(film: &Film) -> Vec<(u8, u32)> {
    film.iter().map(|(frame, delay)| (frame.get_pixel(0, 0).0[0], *delay)).collect()
}

/// With no ffmpeg on the PATH.
#[track_caller]
fn warp(folder: &Folder, arguments: &str) -> String {
    let mut command = folder.command(&format!("warp {arguments} {IDENTITY}"));
    let run: Run = command.env("PATH", folder.path("")).output().unwrap().into();
    assert_eq!(run.status, Some(0), "{arguments}: {}", run.stderr);
    run.stderr
}

#[test]
fn delays_and_the_number_of_plays_are_kept() {
    let folder = Folder::new();
    write_gif(&folder, "in.gif", &[10, 0, 3, 100]);
    for name in ["a.gif", "a.png", "a.webp"] {
        assert!(!warp(&folder, &format!("in.gif -o {name}")).contains("warning"));
    }
    let webp = || WebPDecoder::new(Cursor::new(folder.read("a.webp"))).unwrap();
    for film in [gif_frames(&folder, "a.gif"), apng_frames(&folder, "a.png"), film(webp())] {
        assert_eq!(greys(&film), [(40, 100), (80, 100), (120, 30), (160, 1000)]);
    }
    assert!(matches!(webp().loop_count(), image::metadata::LoopCount::Finite(plays) if plays.get() == 1));
}

#[test]
fn numbered_frames_and_keys_put_held_frames_on_a_beat() {
    let folder = Folder::new();
    write_gif(&folder, "in.gif", &[10, 20, 30]);
    assert!(warp(&folder, "in.gif -o out/").contains("a beat of 10 a second"));
    let level = |name: &String| folder.image(&format!("out/{name}")).into_rgb8().get_pixel(0, 0).0[0];
    assert_eq!(listing(&folder, "out").iter().map(level).collect::<Vec<_>>(), [40, 80, 80, 120, 120, 120]);
    warp(&folder, "in.gif --key strength=0:1 -o keyed.gif");
    assert_eq!(greys(&gif_frames(&folder, "keyed.gif")), [40, 80, 80, 120, 120, 120].map(|grey| (grey, 100)));
    assert!(warp(&folder, "in.gif --fps 100 -o fast.gif").contains("50 frames a second"));
    let fast = greys(&gif_frames(&folder, "fast.gif"));
    assert!(fast.len() == 30 && fast.iter().all(|&(_, delay)| delay == 20), "{fast:?}");
}

#[test]
fn an_animation_that_becomes_a_still_is_named_and_one_in_a_batch_stays_a_film() {
    let folder = Folder::new();
    write_gif(&folder, "a.gif", &[10, 20]);
    write_gif(&folder, "still.gif", &[10]);
    warp(&folder, "a.gif -o b.webp");
    warp(&folder, "a.gif -o c.png");
    for input in ["a.gif", "b.webp", "c.png"] {
        assert!(warp(&folder, &format!("{input} -o out.jpg")).contains("only its first frame"), "{input}");
    }
    assert!(!warp(&folder, "a.gif b.webp still.gif -o out/").contains("warning"));
    assert_eq!(listing(&folder, "out"), ["a.png", "b.webp", "still.png"]);
    assert_eq!(greys(&apng_frames(&folder, "out/a.png")), [(40, 100), (80, 200)]);
}

#[test]
fn a_cut_animation_is_read_as_far_as_it_goes() {
    let folder = Folder::new();
    write_gif(&folder, "whole.gif", &[10, 20, 30]);
    let bytes = folder.read("whole.gif");
    folder.write("cut.gif", &bytes[..bytes.len() - 12]);
    assert!(warp(&folder, "cut.gif -o out.png").contains("cut.gif is damaged or cut short"));
    assert_eq!(greys(&apng_frames(&folder, "out.png")), [(40, 100), (80, 200)]);
}

#[test]
fn an_interlaced_gif_that_ends_in_a_long_run_is_read_as_a_still_and_as_a_film() {
    let folder = Folder::new();
    for height in 5..10 {
        // The second row that is stored is the first of the second pass, or the second of the first.
        let stored: Vec<u8> = (0..height).flat_map(|row| [u8::from(row == 1); 9]).collect();
        let frame =
            gif::Frame { interlaced: true, ..gif::Frame::from_indexed_pixels(9, height, stored, None) };
        let mut encoder = gif::Encoder::new(Vec::new(), 9, height, &[0, 0, 0, 255, 255, 255]).unwrap();
        (0..2).for_each(|_| encoder.write_frame(&frame).unwrap());
        folder.write("in.gif", encoder.into_inner().unwrap());
        assert!(!warp(&folder, "in.gif -o f%d.png").contains("damaged"));
        let white = |(_, y, pixel): (u32, u32, &image::Luma<u8>)| (pixel.0 == [255]).then_some(y);
        let rows: Vec<u32> =
            folder.image("f2.png").into_luma8().enumerate_pixels().filter_map(white).collect();
        assert_eq!(rows, [if height > 8 { 8 } else { 4 }; 9]);
    }
    warp(&folder, "in.gif -o still.bmp");
    assert_eq!(folder.image("still.bmp").into_rgb8(), folder.image("f1.png").into_rgb8());
}

const RED: [u8; 4] = [255, 0, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
const HALF_GREEN: [u8; 4] = [0, 255, 0, 128];
const CLEAR: [u8; 4] = [0; 4];

/// On a canvas of 4×2: red; blue on the right half, which is then cleared; nothing; and half a green over all.
/// Each is its left edge, its colour, and whether it is cleared.
const PATCHES: [(u32, [u8; 4], bool); 4] =
    [(0, RED, false), (2, BLUE, true), (0, CLEAR, false), (0, HALF_GREEN, false)];

/// At 16 bits, after a picture that is no frame.
fn patched_apng() -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 4, 2);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_depth(png::BitDepth::Sixteen);
    encoder.set_animated(PATCHES.len() as u32, 0).unwrap();
    encoder.set_sep_def_img(true).unwrap();
    let mut writer = encoder.write_header().unwrap();
    writer.write_image_data(&[255; 64]).unwrap();
    writer.set_blend_op(png::BlendOp::Over).unwrap();
    for (left, color, is_cleared) in PATCHES {
        writer.reset_frame_position().unwrap();
        writer.set_frame_dimension(4 - left, 2).and_then(|()| writer.set_frame_position(left, 0)).unwrap();
        writer
            .set_dispose_op(if is_cleared { png::DisposeOp::Background } else { png::DisposeOp::None })
            .unwrap();
        let pixel = color.map(|level| [level; 2]);
        writer.write_image_data(&pixel.as_flattened().repeat(8 - 2 * left as usize)).unwrap();
    }
    writer.finish().unwrap();
    bytes
}

fn patched_webp() -> Vec<u8> {
    let chunk = |name: &[u8], data: &[u8]| [name, &(data.len() as u32).to_le_bytes(), data].concat();
    let mut chunks =
        [b"WEBP".into(), chunk(b"VP8X", &[0x12, 0, 0, 0, 3, 0, 0, 1, 0, 0]), chunk(b"ANIM", &[0; 6])]
            .concat();
    for (left, color, is_cleared) in PATCHES {
        let (mut still, pixels) = (Vec::new(), color.repeat(8 - 2 * left as usize));
        WebPEncoder::new_lossless(&mut still).encode(&pixels, 4 - left, 2, ExtendedColorType::Rgba8).unwrap();
        let head = [left / 2, 0, 3 - left, 1, 50].map(|number| [number as u8, 0, 0]);
        chunks.extend(chunk(b"ANMF", &[head.as_flattened(), &[is_cleared.into()], &still[12..]].concat()));
    }
    chunk(b"RIFF", &chunks)
}

#[test]
fn frames_are_blended_and_disposed_of() {
    let folder = Folder::new();
    for (name, bytes) in [("in.png", patched_apng()), ("in.webp", patched_webp())] {
        folder.write(name, bytes);
        warp(&folder, &format!("{name} -o f%d.png"));
        let halves = |frame: u32| {
            let picture = folder.image(&format!("f{frame}.png")).into_rgba8();
            [0, 3].map(|x| picture.get_pixel(x, 1).0)
        };
        let expected = [[RED, RED], [RED, BLUE], [RED, CLEAR], [[127, 128, 0, 255], HALF_GREEN]];
        assert_eq!([1, 2, 3, 4].map(halves), expected, "{name}");
    }
}
