//! Builds of ffmpeg that are old, lack codecs or start slowly. A script stands before the real one.

use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use super::{IDENTITY, folder_with_clip, streams};
use crate::scale::listing;
use crate::support::{Folder, Run};

/// frond, with an `ffmpeg` that is a shell script. The script can run the real one.
fn with_ffmpeg(folder: &Folder, script: &str, arguments: &str) -> Command {
    // Another thread's child could still hold a file that this process wrote, and it could not be run then.
    folder.write("script", format!("#!/bin/sh\nPATH=${{PATH#*:}}\n{script}\n"));
    std::fs::set_permissions(folder.path("script"), PermissionsExt::from_mode(0o755)).unwrap();
    assert!(
        Command::new("cp")
            .args(["script", "ffmpeg"])
            .current_dir(folder.path(""))
            .status()
            .unwrap()
            .success()
    );
    let mut command = folder.command(arguments);
    command.env("PATH", format!("{}:{}", folder.path("").display(), std::env::var("PATH").unwrap()));
    command
}

fn without(folder: &Folder, codecs: &str, arguments: &str) -> Run {
    let script = format!(
        "case \"$*\" in *coders) ffmpeg \"$@\" | grep -Ev '{codecs}' ;; *) exec ffmpeg \"$@\" ;; esac"
    );
    with_ffmpeg(folder, &script, arguments).output().unwrap().into()
}

#[test]
fn the_libraries_tell_a_version_that_is_too_old() {
    let folder = Folder::new();
    let script = "printf 'ffmpeg version N-99000-gabc Copyright\\nlibavformat    58. 45.100 / 58. 45.100\\n'";
    let run: Run = with_ffmpeg(&folder, script, "animate fern -o a.mp4").output().unwrap().into();
    assert!(
        run.status == Some(1) && run.stderr.contains("N-99000-gabc is too old; install ffmpeg 4.4"),
        "{run:?}"
    );
}

#[test]
fn missing_codecs_are_replaced_or_named() {
    let folder = folder_with_clip();
    let job = format!("warp clip.mp4 {IDENTITY} -o");
    for (codecs, name, stream, codec) in
        [("264", "a.mp4", 0, "mpeg4"), ("libopus|libvorbis", "a.webm", 1, "opus")]
    {
        let run = without(&folder, codecs, &format!("{job} {name}"));
        assert_eq!(run.status, Some(0), "{run:?}");
        assert_eq!(streams(&folder, name)[stream]["codec_name"], codec);
    }
    let run = without(&folder, "libvpx", &format!("{job} b.webm"));
    assert!(run.status == Some(1) && run.stderr.contains("no encoder libvpx-vp9"), "{run:?}");
    super::run(&folder, "ffmpeg", "-i clip.mp4 -frames:v 1 -an -pix_fmt yuva420p clear.webm");
    let run = without(&folder, "libvpx", &format!("warp clear.webm {IDENTITY} -o a.gif"));
    assert!(run.status == Some(0) && run.stderr.contains("has alpha, which is lost"), "{run:?}");
}

#[test]
fn an_interrupt_ends_an_encoder_that_has_yet_to_open_its_file() {
    let folder = Folder::new();
    // As ffmpeg does, the script makes its output once its input ends.
    let script = "case \"$*\" in *pipe:0*) for last; do :; done; echo $$ >started
        while read -r _; do :; done; : >\"${last#file:}\" ;; *) exec ffmpeg \"$@\" ;; esac";
    let job = "animate sierpinski --size 16 --frames 1000000 --no-resume --backend cpu --threads 1 -o a.mp4";
    let mut frond = with_ffmpeg(&folder, script, job).stderr(Stdio::null()).spawn().unwrap();
    let encoder = loop {
        match std::fs::read_to_string(folder.path("started")) {
            Ok(id) if id.ends_with('\n') => break id,
            _ => assert!(frond.try_wait().unwrap().is_none()),
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    };
    let signal = |signal: &str, id: &str| {
        Command::new("sh").args(["-c", &format!("kill -{signal} {id}")]).output().unwrap().status.success()
    };
    assert!(signal("TERM", &frond.id().to_string()) && !frond.wait().unwrap().success());
    assert!(!signal("0", &encoder), "the encoder outlived frond");
    assert_eq!(listing(&folder, ""), ["ffmpeg", "script", "started"]);
}
