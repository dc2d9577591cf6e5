//! The forms of film that need nothing installed, and films in shards and after a kill.

use std::io::Cursor;

use image::codecs::{gif::GifDecoder, png::PngDecoder};
use image::{AnimationDecoder, DynamicImage, Frame};

use super::resume::kill_once_saved;
use super::{assert_same, difference, frames, listing};
use crate::support::{BACKENDS, Folder, Run};

const JOB: &str = "animate levy dragon --size 40x34 --samples 8 --frames 6 --backend cpu";

fn without_ffmpeg(folder: &Folder, arguments: &str) -> Run {
    folder.command(arguments).env("PATH", folder.path("")).output().unwrap().into()
}

fn milliseconds(film: &[Frame]) -> f64 {
    film.iter().map(|frame| std::time::Duration::from(frame.delay()).as_secs_f64() * 1000.0).sum()
}

#[test]
fn gif_and_apng_hold_the_numbered_frames() {
    let folder = Folder::new();
    let numbered = frames(&folder, JOB);
    assert_eq!(listing(&folder, "frames")[..2], ["0001.png", "0002.png"]);
    for name in ["a.gif", "a.png"] {
        assert_eq!(without_ffmpeg(&folder, &format!("{JOB} -o {name}")).status, Some(0));
    }
    let apng = PngDecoder::new(Cursor::new(folder.read("a.png")))
        .unwrap()
        .apng()
        .unwrap()
        .into_frames()
        .collect_frames()
        .unwrap();
    let gif =
        GifDecoder::new(Cursor::new(folder.read("a.gif"))).unwrap().into_frames().collect_frames().unwrap();
    for (film, tolerance) in [(apng, 0.0), (gif, 1.0)] {
        assert_eq!((film.len(), milliseconds(&film).round()), (6, 200.0));
        for (frame, numbered) in film.into_iter().zip(&numbered) {
            let frame = DynamicImage::from(frame.into_buffer()).into_rgb8();
            assert!(difference(&frame, numbered) <= tolerance && frame.get_pixel(0, 0).0 == [0; 3]);
        }
    }
    folder.ok(&format!("{JOB} --background transparent -o clear.gif"));
    assert_eq!(folder.image("clear.gif").into_rgba8().get_pixel(0, 0).0[3], 0);
    folder.ok(&format!("{JOB} -o out/f%02d.exr"));
    folder.ok(&format!("{JOB} -o 'out/g###.jpg'"));
    assert_eq!([5, 6].map(|index| listing(&folder, "out")[index].clone()), ["f06.exr", "g001.jpg"]);
}

#[test]
fn a_missing_ffmpeg_is_reported_before_any_frame() {
    let folder = Folder::new();
    let run = without_ffmpeg(&folder, "animate fern --size 4000 --seconds 1000 -o a.mp4");
    assert!(
        run.status == Some(1) && run.stderr.contains("install ffmpeg") && !run.stderr.contains("using"),
        "{run:?}"
    );
    folder.fails("animate fern -o a.avi", 2, &[".webm"]);
    assert!(listing(&folder, "").is_empty());
}

#[test]
fn shards_of_frames_merge_into_one_runs_film() {
    let folder = Folder::new();
    for (backend, files) in BACKENDS.into_iter().zip([&["png"][..], &["gif", "mp4"]]) {
        let job = format!(
            "animate levy dragon --size 32 --samples 4 --frames 5 --motion-blur 1 --blur-steps 2 --backend {backend}"
        );
        for number in 1..=2 {
            folder.ok(&format!("{job} --shard {number}/2 -o {number}.shard"));
        }
        for file in files {
            folder.ok(&format!("{job} -o one.{file}"));
            folder.ok(&format!("merge 2.shard 1.shard -o merged.{file}"));
            assert_same(&folder, &format!("one.{file}"), &format!("merged.{file}"), &job);
        }
    }
    folder.ok("animate levy koch --size 32 --samples 4 --frames 5 --backend cpu --shard 2/2 -o 2.shard");
    folder.fails("merge 1.shard 2.shard -o a.gif", 1, &["belongs to another job"]);
}

#[test]
fn a_killed_film_resumes() {
    let folder = Folder::new();
    let job = "animate dragon --size 32 --samples 400 --frames 24 --backend cpu";
    folder.ok(&format!("{job} -o one.gif"));
    kill_once_saved(&folder, &format!("{job} -o out.gif"), "out.gif.resume/journal", 4000);
    assert!(folder.ok(&format!("{job} -o out.gif")).stderr.contains("resuming after"));
    assert_same(&folder, "one.gif", "out.gif", job);
    assert_eq!(listing(&folder, ""), ["one.gif", "out.gif"]);
}
