//! Video through ffmpeg, frame sequences, and the cube of space and time.

mod animated;
#[cfg(unix)]
mod builds;
mod color;
mod timing;

use std::process::Command;

use image::{Rgb, RgbImage};
use serde_json::Value;

use super::{difference, frames, listing, still};
use crate::support::{BACKENDS, Folder};

/// The flags of a warp that changes no pixel.
const IDENTITY: &str = "--split 0.5,0.5 --filter nearest --backend cpu";

fn run(folder: &Folder, program: &str, arguments: &str) -> Vec<u8> {
    let mut command = Command::new(program);
    command.args(["-v", "error"]).args(shlex::split(arguments).unwrap()).current_dir(folder.path(""));
    let output = command.output().expect("these tests need ffmpeg, which tests/run installs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn streams(folder: &Folder, name: &str) -> Value {
    let report = run(folder, "ffprobe", &format!("-count_frames -show_streams -of json 'file:{name}'"));
    serde_json::from_slice::<Value>(&report).unwrap()["streams"].take()
}

fn folder_with_clip() -> Folder {
    let folder = Folder::new();
    let sources = "-f lavfi -i testsrc=size=64x48:rate=30000/1001:duration=0.4 -f lavfi -i sine=duration=0.4";
    run(&folder, "ffmpeg", &format!("{sources} -pix_fmt yuv420p clip.mp4"));
    folder
}

/// Copies an MP4 with another display matrix, which starts 40 bytes into the fields of its track's header.
fn set_matrix(folder: &Folder, from: &str, to: &str, [a, b, c, d]: [i32; 4]) {
    let mut bytes = folder.read(from);
    let matrix = bytes.windows(4).position(|word| word == b"tkhd").unwrap() + 44;
    bytes[matrix..][..20]
        .copy_from_slice([a, b, 0, c, d].map(|entry| (entry << 16).to_be_bytes()).as_flattened());
    folder.write(to, bytes);
}

#[test]
fn mp4_and_webm_show_the_frames_in_their_colours() {
    let folder = Folder::new();
    let job = "animate sierpinski --size 64x48 --background '#c03020' --frames 4 --fps 24 --backend cpu";
    let numbered = frames(&folder, job);
    // Windows has no colon in a name, but one in every full path.
    let awkward = if cfg!(windows) { "-a& %b;.mp4" } else { "-a: $b;.mp4" };
    for (name, codec) in [(awkward, "h264"), ("ü 1.webm", "vp9")] {
        folder.ok(&format!("{job} '--output={name}'"));
        let video = &streams(&folder, name)[0];
        assert_eq!(
            [&video["codec_name"], &video["nb_read_frames"], &video["r_frame_rate"]],
            [codec, "4", "24/1"]
        );
        let bytes =
            run(&folder, "ffmpeg", &format!("-i 'file:{name}' -frames:v 1 -f rawvideo -pix_fmt rgb24 -"));
        let first = RgbImage::from_raw(64, 48, bytes).unwrap();
        assert!(difference(&first, &numbered[0]) < 0.5 * difference(&first, &numbered[1]));
        assert!(
            first
                .get_pixel(0, 0)
                .0
                .iter()
                .zip([0xc0, 0x30, 0x20])
                .all(|(level, own)| level.abs_diff(own) < 5)
        );
    }
    assert!(folder.ok("animate fern --size 33x31 --frames 2 -o odd.mp4").stderr.contains("even width"));
}

#[test]
fn a_warped_video_keeps_its_rate_and_its_sound() {
    let folder = folder_with_clip();
    let sound = |name: &str| run(&folder, "ffmpeg", &format!("-i {name} -map 0:a -c copy -f data -"));
    folder.ok("warp clip.mp4 --split 0.4,0.6 -o out.mp4");
    let video = &streams(&folder, "out.mp4")[0];
    assert_eq!([&video["nb_read_frames"], &video["r_frame_rate"]], ["12", "30000/1001"]);
    assert!(sound("out.mp4") == sound("clip.mp4") && sound("out.mp4").len() > 1000);
    folder.ok("warp clip.mp4 --split 0.4,0.6 -o out.webm");
    assert_eq!(streams(&folder, "out.webm")[1]["codec_name"], "opus");
    (1..=2).for_each(|number| {
        drop(folder.ok(&format!("warp clip.mp4 --split 0.4,0.6 --shard {number}/2 -o {number}")))
    });
    folder.ok("merge 1 2 --sound clip.mp4 -o merged.mp4");
    super::assert_same(&folder, "out.mp4", "merged.mp4", "a video in shards");
}

#[test]
fn each_frame_is_warped_as_a_picture_would_be() {
    let folder = folder_with_clip();
    folder.ok("warp clip.mp4 --split 0.5,0.5 --filter nearest -o plain/f%d.png");
    assert_eq!(listing(&folder, "plain").len(), 12);
    for backend in BACKENDS {
        let film = frames(&folder, &format!("warp clip.mp4 --preset bilinear --backend {backend}"));
        assert!(
            film[9] == still(&folder, &format!("warp plain/f10.png --preset bilinear --backend {backend}"))
        );
    }
    // Keyframes go by the footage's own seconds, and f10 follows f9.
    folder.write(
        "keys.toml",
        "[warp]\nsplit = [0.5, 0.5]\n[[keyframe]]\ntime = 2\nwarp.split = [0.25, 0.75]\n",
    );
    for input in ["plain/f%d.png", "plain"] {
        let film = frames(&folder, &format!("warp {input} --to keys.toml --fps 9 --backend cpu"));
        assert!(film[9] == still(&folder, "warp plain/f10.png --split 0.375,0.625 --backend cpu"), "{input}");
    }
}

#[test]
fn a_video_that_lies_on_its_side_comes_out_upright() {
    let folder = folder_with_clip();
    set_matrix(&folder, "clip.mp4", "side.mp4", [0, 1, -1, 0]);
    let [plain, side] =
        ["clip", "side"].map(|name| frames(&folder, &format!("warp {name}.mp4 --split 0.5,0.5")).remove(0));
    assert!(difference(&image::imageops::rotate90(&plain), &side) < 3.0);
}

#[test]
fn a_cube_moves_time_as_it_moves_space_within_any_budget() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("in")).unwrap();
    for frame in 0..20 {
        let picture = RgbImage::from_fn(40, 30, |x, y| Rgb([6 * x as u8, 8 * y as u8, 10 * frame]));
        picture.save(folder.path(&format!("in/{frame}.png"))).unwrap();
    }
    // Under split 0.4 the centre of frame 8, 0.425, has the address 1000110…, which in base 2 is 0.547 and
    // lies in frame 10. The other frames and axes go likewise.
    let film = frames(&folder, "warp in/%d.png --split 0.4,0.4,0.4 --filter nearest --backend cpu");
    assert_eq!([3, 8, 12].map(|frame| film[frame].get_pixel(0, 0).0[2] / 10), [5, 10, 14]);
    assert_eq!(film[0].get_pixel(16, 17).0[..2], [6 * 21, 8 * 13]);
    let general = frames(
        &folder,
        "warp in/%d.png --split 0.4,0.4,0.4 --filter nearest --method per-pixel --backend gpu",
    );
    assert!(film.iter().zip(&general).all(|(one, other)| difference(one, other) < 1.0));
    for backend in BACKENDS {
        let job = format!("warp in/%d.png --cube --grid 2x2x2 --jitter 0.6 --backend {backend}");
        let whole = frames(&folder, &job);
        assert!(whole == frames(&folder, &format!("{job} --memory 150K")));
        assert!(
            whole[10].pixels().any(|pixel| pixel.0[2] != whole[10].get_pixel(0, 0).0[2]),
            "a frame mixes times"
        );
    }
    folder.fails(
        "warp in/%d.png --split 0.4,0.4,0.4 --size 4000 --memory 100M -o a.gif",
        1,
        &["needs --memory"],
    );
}

#[test]
fn what_is_no_sound_video_is_refused() {
    let folder = folder_with_clip();
    folder.write("cut.mp4", &folder.read("clip.mp4")[..2000]);
    folder.fails("warp cut.mp4 --split 0.4,0.6 -o a.mp4", 1, &["cut.mp4 is damaged"]);
    // A playlist would have other files read.
    folder.write("list.mp4", "ffconcat version 1.0\nfile clip.mp4\n");
    folder.fails("warp list.mp4 --split 0.4,0.6 -o a.mp4", 1, &["list.mp4", "no video"]);
    folder.fails("warp clip.mp4 --split 0.4,0.6 -o clip.mp4", 2, &["--overwrite-input"]);
    folder.fails("warp none%d.png --split 0.4,0.6 -o a.mp4", 1, &["no frames"]);
    for (name, side) in [("s1.png", 8), ("s2.png", 10)] {
        RgbImage::new(side, side).save(folder.path(name)).unwrap();
    }
    folder.fails("warp s1.png s2.png --split 0.4,0.6 -o a.mp4", 1, &["s2.png is not 8×8"]);
    folder.fails("warp s%d.png --split 0.4,0.6 -o s%d.png", 2, &["--overwrite-input"]);
    assert_eq!(listing(&folder, ""), ["clip.mp4", "cut.mp4", "list.mp4", "s1.png", "s2.png"]);
}
