//! A video's colours, alpha and shape. The inputs' signals are worked out here, from the standards.

use image::{Rgba, RgbaImage};

use super::{IDENTITY, folder_with_clip, run, streams};
use crate::scale::{difference, frames};
use crate::support::Folder;

/// Red's and blue's shares of luma.
const BT601: [f64; 2] = [0.299, 0.114];
const BT709: [f64; 2] = [0.2126, 0.0722];
const BT2020: [f64; 2] = [0.2627, 0.0593];

/// Linear sRGB in other primaries, by rows.
const TO_BT2020: [[f64; 3]; 3] =
    [[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.088, 0.8956]];
const TO_P3: [[f64; 3]; 3] = [[0.8225, 0.1775, 0.0], [0.0332, 0.9668, 0.0], [0.0171, 0.0724, 0.9105]];

const COLORS: [[u8; 3]; 4] = [[32, 96, 192], [208, 80, 32], [48, 160, 64], [118; 3]];

fn light(color: [u8; 3], matrix: [[f64; 3]; 3]) -> [f64; 3] {
    let linear = color.map(|level| ((f64::from(level) / 255.0 + 0.055) / 1.055).powf(2.4));
    matrix.map(|row| row.iter().zip(linear).map(|(entry, light)| entry * light).sum())
}

/// The signals of light whose white, 1, is BT.2408's 203 cd/m².
fn pq(light: f64) -> f64 {
    let power = (light * 0.0203).powf(2610.0 / 16384.0);
    ((3424.0 + 77216.0 * power) / (4096.0 + 76544.0 * power)).powf(2523.0 / 32.0)
}

fn hlg(light: f64) -> f64 {
    let scene = (light * 0.203).powf(1.0 / 1.2);
    if scene <= 1.0 / 12.0 {
        (3.0 * scene).sqrt()
    } else {
        0.178_832_77 * (12.0 * scene - 0.284_668_92).ln() + 0.559_910_73
    }
}

/// What frond makes of a 10-bit video with a stripe for each signal, and what it says. `tags` are the matrix, the
/// primaries, the transfer function and the range.
fn read_stripes(signals: &[[f64; 3]], [kr, kb]: [f64; 2], tags: [&str; 4]) -> (Vec<[u8; 3]>, String) {
    let (folder, [matrix, primaries, transfer, range]) = (Folder::new(), tags);
    let (black, luma_span, chroma_span) =
        if range == "pc" { (0.0, 1023.0, 1023.0) } else { (64.0, 876.0, 896.0) };
    let levels = |&[red, green, blue]: &[f64; 3]| {
        let luma = kr * red + (1.0 - kr - kb) * green + kb * blue;
        let chroma = |own: f64, share: f64| 512.0 + chroma_span * (own - luma) / (2.0 - 2.0 * share);
        [black + luma_span * luma, chroma(blue, kb), chroma(red, kr)]
            .map(|level| (level.round() as u16).to_le_bytes())
    };
    let plane = |plane: usize| signals.iter().flat_map(move |signal| levels(signal)[plane].repeat(32));
    folder.write("raw", (0..3).flat_map(plane).collect::<Vec<u8>>());
    let options = format!(
        "-colorspace {matrix} -color_primaries {primaries} -color_trc {transfer} -color_range {range}"
    );
    let raw = format!("-f rawvideo -pix_fmt yuv444p10le -s 8x{} {options} -i raw", 4 * signals.len());
    run(&folder, "ffmpeg", &format!("{raw} {options} -c:v ffv1 in.mkv"));
    let said = folder.ok(&format!("warp in.mkv {IDENTITY} -o f%d.png")).stderr;
    let frame = folder.image("f1.png").into_rgb8();
    ((0..signals.len() as u32).map(|stripe| frame.get_pixel(4, 4 * stripe + 2).0).collect(), said)
}

#[track_caller]
fn assert_colors(found: &[[u8; 3]], case: &str) {
    let is_near =
        found.as_flattened().iter().zip(COLORS.as_flattened()).all(|(one, own)| one.abs_diff(*own) <= 2);
    assert!(is_near, "{case}: {found:?}");
}

#[test]
fn hdr_keeps_its_colours_with_white_near_white_and_highlights_above() {
    for (transfer, signal) in [("arib-std-b67", hlg as fn(f64) -> f64), ("smpte2084", pq)] {
        let lights =
            COLORS.map(|color| light(color, TO_BT2020)).into_iter().chain([[1.0; 3], [2.0; 3], [4.9; 3]]);
        let signals: Vec<[f64; 3]> = lights.map(|light| light.map(signal)).collect();
        let (found, said) = read_stripes(&signals, BT2020, ["bt2020nc", "bt2020", transfer, "tv"]);
        assert_colors(&found, transfer);
        let [white, brighter, peak] = [4, 5, 6].map(|stripe| found[stripe][1]);
        assert!(white.abs_diff(237) <= 1 && white + 8 < brighter && brighter < peak, "{transfer}: {found:?}");
        assert!(said.contains("warning: in.mkv is HDR"), "{said}");
    }
}

#[test]
fn matrices_ranges_and_primaries_are_followed() {
    let plain = COLORS.map(|color| color.map(|level| f64::from(level) / 255.0));
    let wide = COLORS.map(|color| light(color, TO_P3).map(|light| 1.055 * light.powf(1.0 / 2.4) - 0.055));
    for (signals, shares, tags) in [
        (plain, BT601, ["smpte170m", "smpte170m", "smpte170m", "tv"]),
        (wide, BT709, ["bt709", "smpte432", "bt709", "pc"]),
    ] {
        let (found, said) = read_stripes(&signals, shares, tags);
        assert_colors(&found, tags[1]);
        assert!(!said.contains("warning"), "{said}");
    }
}

#[test]
fn alpha_is_kept_or_named_and_every_container_is_tagged() {
    let folder = Folder::new();
    let picture = RgbaImage::from_fn(32, 16, |x, _| Rgba([208, 80, 32, [0, 90, 180, 255][x as usize / 8]]));
    (1..=2).for_each(|frame| picture.save(folder.path(&format!("in{frame}.png"))).unwrap());
    let names = ["in%d.png", "a.webm", "b.mov", "c.mkv", "out%d.png"];
    for [from, to] in names.array_windows() {
        assert!(!folder.ok(&format!("warp {from} {IDENTITY} -o {to}")).stderr.contains("warning"), "{to}");
    }
    let result = folder.image("out2.png").into_rgba8();
    for x in [12, 20, 28] {
        let [found, own] = [&result, &picture].map(|picture| picture.get_pixel(x, 8).0);
        assert!(found.iter().zip(own).all(|(found, own)| found.abs_diff(own) <= 4), "{found:?}");
    }
    assert!(folder.ok(&format!("warp in%d.png {IDENTITY} -o d.mp4")).stderr.contains("no alpha"));
    for name in ["a.webm", "b.mov", "c.mkv", "d.mp4"] {
        let video = &streams(&folder, name)[0];
        let tags = ["color_space", "color_primaries", "color_transfer", "color_range"].map(|tag| &video[tag]);
        assert_eq!(tags, ["bt709", "bt709", "bt709", "tv"], "{name}");
    }
}

#[test]
fn a_mirrored_video_of_wide_pixels_is_shown_as_a_player_shows_it() {
    let folder = folder_with_clip();
    run(&folder, "ffmpeg", "-i clip.mp4 -frames:v 1 -an -vf scale=32:48,setsar=2 -crf 1 narrow.mp4");
    let plain = frames(&folder, &format!("warp clip.mp4 {IDENTITY}")).remove(0);
    super::set_matrix(&folder, "narrow.mp4", "mirrored.mp4", [0, 1, 1, 0]);
    let shown = frames(&folder, &format!("warp mirrored.mp4 {IDENTITY}")).remove(0);
    let turned = image::imageops::rotate90(&plain);
    assert!(
        difference(&shown, &image::imageops::flip_horizontal(&turned)) < 0.5 * difference(&shown, &turned)
    );
}

#[test]
fn fields_are_not_left_as_combs() {
    let folder = Folder::new();
    // Every field is lighter than the one before.
    let fields =
        "color=s=16x16:r=50:d=0.12,geq=lum=40+30*N:cb=128:cr=128,tinterlace=interleave_top,setfield=tff";
    run(
        &folder,
        "ffmpeg",
        &format!("-f lavfi -i '{fields}' -flags +ilme+ildct -c:v mpeg2video -q:v 1 in.mkv"),
    );
    let film = frames(&folder, &format!("warp in.mkv {IDENTITY}"));
    let [upper, lower] = [8, 9].map(|y| film[1].get_pixel(8, y).0[0]);
    assert!(film.len() == 3 && upper.abs_diff(lower) < 5, "{upper} and {lower}");
}
