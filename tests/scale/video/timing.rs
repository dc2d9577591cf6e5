//! Frames keep their times, and sound its step.

use serde_json::Value;

use super::animated::write_gif;
use super::{IDENTITY, run};
use crate::scale::assert_same;
use crate::support::Folder;

/// What a player makes of a file, in milliseconds from its start.
struct Played {
    starts: Vec<f64>,
    end: f64,
}

fn played(folder: &Folder, name: &str) -> Played {
    let entries = "-show_entries frame=best_effort_timestamp_time:format=start_time,duration";
    let report = run(folder, "ffprobe", &format!("-select_streams v {entries} -of json {name}"));
    let report: Value = serde_json::from_slice(&report).unwrap();
    let time = |value: &Value| 1000.0 * value.as_str().unwrap().parse::<f64>().unwrap();
    let (frames, zero) = (report["frames"].as_array().unwrap(), time(&report["format"]["start_time"]));
    Played {
        starts: frames.iter().map(|frame| time(&frame["best_effort_timestamp_time"]) - zero).collect(),
        end: time(&report["format"]["duration"]),
    }
}

#[track_caller]
fn assert_times(found: &[f64], expected: &[f64], name: &str) {
    let is_near = found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() <= 1.0);
    assert!(is_near && found.len() == expected.len(), "{name}: {found:?}, not {expected:?}");
}

#[test]
fn every_film_that_is_written_is_read_back_with_its_frames_and_their_times() {
    let folder = Folder::new();
    write_gif(&folder, "0.gif", &[10, 3, 7, 10, 100]);
    // Each is made from the one before. A video gets a copy of its held last frame.
    let names = ["0.gif", "1.png", "2.webp", "3.mp4", "4.webm", "5.mov", "6.mkv", "7.gif"];
    for [from, to] in names.array_windows() {
        folder.ok(&format!("warp {from} {IDENTITY} -o {to}"));
    }
    for name in ["3.mp4", "7.gif"] {
        let Played { starts, end } = played(&folder, name);
        assert_times(
            &[&starts[..], &[end]].concat(),
            &[0.0, 100.0, 130.0, 200.0, 300.0, 1200.0, 1300.0],
            name,
        );
    }
    let film = super::animated::gif_frames(&folder, "7.gif");
    for ((frame, _), level) in film.iter().zip([40, 80, 120, 160, 200, 200]) {
        assert!(frame.pixels().all(|pixel| pixel.0[1].abs_diff(level) < 5), "{level}");
    }
}

#[test]
fn shards_keep_uneven_times() {
    let folder = Folder::new();
    write_gif(&folder, "in.gif", &[10, 30, 20]);
    folder.ok(&format!("warp in.gif {IDENTITY} -o one.png"));
    (1..=2).for_each(|number| {
        drop(folder.ok(&format!("warp in.gif {IDENTITY} --shard {number}/2 -o {number}")))
    });
    folder.ok("merge 1 2 -o merged.png");
    assert_same(&folder, "one.png", "merged.png", "uneven frames in shards");
}

/// A beep begins 0.4 s into the sound.
const BEEP: &str = "-f lavfi -i \"aevalsrc='gte(t,0.4)*sin(6000*t)':d=0.8:s=48000\"";

/// When the beep begins, in milliseconds after the first frame.
fn beep(folder: &Folder, name: &str) -> f64 {
    let first = |stream: &str| {
        let entries = "-show_entries frame=best_effort_timestamp_time -of default=nw=1:nk=1";
        let times = run(folder, "ffprobe", &format!("-select_streams {stream} {entries} {name}"));
        1000.0 * str::from_utf8(&times).unwrap().lines().next().unwrap().parse::<f64>().unwrap()
    };
    let sound = run(folder, "ffmpeg", &format!("-i {name} -map 0:a -f s8 -"));
    let loud = sound.iter().position(|&sample| sample.cast_signed().unsigned_abs() > 40).unwrap();
    first("a") + loud as f64 / 48.0 - first("v")
}

#[test]
fn sound_stays_in_step_with_uneven_frames_that_start_late() {
    let folder = Folder::new();
    let pictures = "-f lavfi -i testsrc=s=32x32:r=25:d=0.8";
    let uneven = "-vf \"select='eq(n,5)+eq(n,6)+eq(n,12)+gt(n,17)'\"";
    run(
        &folder,
        "ffmpeg",
        &format!("{pictures} {BEEP} {uneven} -pix_fmt yuv420p -c:v libx264 -bf 0 -c:a aac in.mkv"),
    );
    // A broadcast's clock starts at 1.4 s.
    run(&folder, "ffmpeg", "-i in.mkv -c copy in.ts");
    for (input, output) in [("in.mkv", "out.mp4"), ("in.ts", "out.mkv")] {
        folder.ok(&format!("warp {input} {IDENTITY} -o {output}"));
        let starts = played(&folder, output).starts;
        let apart: Vec<f64> = starts.iter().map(|start| start - starts[0]).collect();
        assert_times(&apart, &[0.0, 40.0, 280.0, 520.0, 560.0], output);
        let beep = beep(&folder, output);
        assert!((beep - 200.0).abs() < 2.0, "{output}: {beep}");
    }
}

#[test]
fn what_an_edit_list_has_cut_off_stays_cut_off() {
    let folder = Folder::new();
    let pictures = "-f lavfi -i testsrc=s=32x32:r=25:d=0.8";
    run(&folder, "ffmpeg", &format!("{pictures} {BEEP} -pix_fmt yuv420p whole.mp4"));
    run(&folder, "ffmpeg", "-ss 0.28 -i whole.mp4 -c copy in.mp4");
    folder.ok(&format!("warp in.mp4 {IDENTITY} -o out.mkv"));
    let (Played { starts, end }, beep) = (played(&folder, "out.mkv"), beep(&folder, "out.mkv"));
    // Sound is decoded in packets of 21 ms.
    assert!(
        starts.len() == 13 && (end - 520.0).abs() < 22.0 && (beep - 120.0).abs() < 2.0,
        "{starts:?} {end} {beep}"
    );
}

#[test]
fn even_frames_stay_even_beside_copied_sound() {
    let folder = super::folder_with_clip();
    folder.ok(&format!("warp clip.mp4 {IDENTITY} -o out.mkv"));
    let starts = played(&folder, "out.mkv").starts;
    let even: Vec<f64> = (0..12).map(|frame| starts[0] + f64::from(frame) * 1001.0 / 30.0).collect();
    assert_times(&starts, &even, "out.mkv");
}
