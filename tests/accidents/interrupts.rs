//! An interrupt leaves nothing behind but work that can be resumed.

use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use super::tree;
use crate::support::Folder;

const SIGINT: i32 = 2;
const SIGTERM: i32 = 15;

/// A job of many bands, which would run for minutes.
const LONG: &str =
    "render carpet --size 64x200000 --span 1e-3 --samples 2000 --tile 16 --backend cpu --threads 1";

/// Starts frond from a shell that has run `setup`, with no signal ignored before that.
fn start(folder: &Folder, setup: &str, job: &str) -> Child {
    let mut shell = Command::new("env");
    shell.args(cfg!(target_os = "linux").then_some("--default-signal"));
    shell.args(["sh", "-c", &format!("{setup} exec \"$0\" {job}"), env!("CARGO_BIN_EXE_frond")]);
    shell.current_dir(folder.path("")).stderr(Stdio::piped()).spawn().unwrap()
}

/// Waits until the job has put bytes into a file whose name ends in `end`.
fn wait_for(folder: &Folder, child: &mut Child, end: &str) {
    let is_it = |(path, length): (&PathBuf, &Option<u64>)| {
        length.is_some_and(|length| length > 0 || end == ".part") && path.to_str().unwrap().ends_with(end)
    };
    // A file that only tries the folder is gone at the second look.
    let mut before = Vec::new();
    loop {
        let files = tree(&folder.path(""));
        let now: Vec<PathBuf> =
            files.iter().filter(|file| is_it(*file)).map(|(path, _)| path.clone()).collect();
        if now.iter().any(|path| before.contains(path)) {
            return;
        }
        assert!(child.try_wait().unwrap().is_none(), "the job ended before it wrote {end}");
        std::thread::sleep(Duration::from_millis(20));
        before = now;
    }
}

fn send(child: &Child, signal: i32) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

fn interrupt(folder: &Folder, job: &str, once_there_is: &str, signal: i32) -> Output {
    let mut child = start(folder, "", job);
    wait_for(folder, &mut child, once_there_is);
    send(&child, signal);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.signal(), Some(signal), "{job}: {output:?}");
    output
}

#[test]
fn a_job_that_does_not_resume_leaves_the_folder_as_it_was() {
    let film = "animate fern --size 32 --frames 1000000 --backend cpu --threads 1";
    for (job, output, sign, signal) in [
        (LONG, "a.png", ".part", SIGINT),
        (LONG, "a.tif", ".part", SIGTERM),
        (LONG, "a.dzi", "0_0.png", SIGINT),
        (LONG, "a.hist", "journal", SIGTERM),
        (film, "a.gif", ".part", SIGINT),
        (film, "a.mp4", ".part", SIGTERM),
    ] {
        let folder = Folder::new();
        folder.write(output, "older");
        let before = tree(&folder.path(""));
        // ffmpeg has ended too by the time that standard error is closed.
        interrupt(&folder, &format!("{job} --no-resume -o {output}"), sign, signal);
        assert_eq!(tree(&folder.path("")), before, "{output}");
    }
}

#[test]
fn a_job_that_resumes_leaves_its_work_and_says_where() {
    let (folder, job) = (Folder::new(), format!("{LONG} -o a.png"));
    let said = |output: Output| String::from_utf8(output.stderr).unwrap();
    assert!(said(interrupt(&folder, &job, ".part", SIGINT)).contains("kept in a.png.resume"));
    let left: Vec<PathBuf> = tree(&folder.path("")).into_keys().collect();
    assert_eq!(left, ["a.png.resume", "a.png.resume/job", "a.png.resume/journal"].map(Path::new));
    assert!(said(interrupt(&folder, &job, ".part", SIGTERM)).contains("resuming after"));
}

#[test]
fn a_folder_that_got_no_output_goes_too() {
    let folder = Folder::new();
    let mut child =
        start(&folder, "", "render fern --all --samples 1e6 --backend cpu --threads 1 -o new/out/");
    while !folder.path("new/out").exists() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(5));
    }
    send(&child, SIGINT);
    assert_eq!(child.wait().unwrap().signal(), Some(SIGINT));
    assert!(tree(&folder.path("")).is_empty());
}

#[cfg(target_os = "linux")]
#[test]
fn a_hangup_ends_a_job_unless_it_was_started_as_nohup_starts_it() {
    const SIGHUP: i32 = 1;
    for (setup, fatal) in [("", SIGHUP), ("trap '' HUP;", SIGTERM)] {
        let folder = Folder::new();
        let mut child = start(&folder, setup, &format!("{LONG} --no-resume -o a.png"));
        wait_for(&folder, &mut child, ".part");
        [SIGHUP, SIGTERM].into_iter().for_each(|signal| send(&child, signal));
        assert_eq!(child.wait().unwrap().signal(), Some(fatal));
        assert!(tree(&folder.path("")).is_empty());
    }
}
