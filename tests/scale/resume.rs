//! Jobs that are killed, or that run out of disk, go on and end with the same bytes.

use std::process::Stdio;
use std::time::Duration;

use super::{assert_same, folder_with_flame, listing};
use crate::support::{BACKENDS, Folder};

/// Runs a job, and kills it as soon as it has changed the file `saved` and that has `least` bytes.
pub fn kill_once_saved(folder: &Folder, job: &str, saved: &str, least: u64) {
    let state = || folder.path(saved).metadata().ok().map(|file| (file.len(), file.modified().unwrap()));
    let (before, mut child) = (state(), folder.command(job).stderr(Stdio::null()).spawn().unwrap());
    while state().is_none_or(|now| Some(now) == before || now.0 < least) {
        assert!(child.try_wait().unwrap().is_none(), "frond {job} ended before it saved {saved}");
        std::thread::sleep(Duration::from_micros(300));
    }
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success(), "frond {job} was not killed in time");
}

#[test]
fn a_job_killed_between_tiles_resumes() {
    let folder = folder_with_flame();
    let job = "render flame.toml --size 64x320 --samples 20 --backend cpu --tile 64";
    for (file, flags) in [("png", ""), ("tif", ""), ("npy", ""), ("shard", "--shard 1/1")] {
        let (one, out) = (format!("one.{file}"), format!("out.{file}"));
        folder.ok(&format!("{job} {flags} --no-resume -o {one}"));
        let (job, journal) = (format!("{job} {flags} -o {out}"), format!("{out}.resume/journal"));
        folder.write(&out, "older");
        kill_once_saved(&folder, &job, &journal, 1);
        // As if the kill had come in the middle of a record.
        folder.write(&journal, [folder.read(&journal), vec![2; 45]].concat());
        kill_once_saved(&folder, &job, &journal, 1);
        assert_eq!(folder.text(&out), "older");
        assert!(folder.ok(&job).stderr.contains("resuming after"));
        assert_same(&folder, &one, &out, &job);
    }
    assert!(listing(&folder, "").iter().all(|name| !name.contains("resume") && !name.starts_with('.')));
}

#[test]
fn a_job_killed_within_a_tile_resumes() {
    let folder = Folder::new();
    for backend in BACKENDS {
        for flags in ["--method chaos --size 64x32 --samples 12000", "--size 96x32 --tile 32 --samples 8000"]
        {
            let job = format!("render fern {flags} --backend {backend} --checkpoint 0 -o out.png");
            folder.ok(&format!("render fern {flags} --backend {backend} -o one.png"));
            for _ in 0..3 {
                kill_once_saved(&folder, &job, "out.png.resume/checkpoint", 1);
            }
            assert!(folder.ok(&job).stderr.contains("resuming from"));
            assert_same(&folder, "one.png", "out.png", &job);
        }
    }
}

#[cfg(unix)]
#[test]
fn a_job_that_runs_out_of_room_resumes_with_other_tiles() {
    let folder = Folder::new();
    let job = "render carpet --size 300 --samples 2 --backend cpu";
    for file in ["png", "dzi"] {
        // Past a limit on the size of files, writes fail as they do on a full disk.
        let script = format!("trap '' XFSZ; ulimit -f 60; exec \"$0\" {job} --tile 32 -o out.{file}");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_frond")]).current_dir(folder.path(""));
        let crate::support::Run { status, stderr, .. } = shell.output().unwrap().into();
        assert!(
            status == Some(1) && stderr.contains("cannot write") && stderr.contains("again to go on"),
            "{stderr}"
        );
        assert!(folder.ok(&format!("{job} --tile 100 -o out.{file}")).stderr.contains("resuming after"));
        folder.ok(&format!("{job} -o one.{file}"));
    }
    assert_same(&folder, "one.png", "out.png", job);
    for tile in ["9/0_0.png", "9/1_1.png", "5/0_0.png"] {
        assert_same(&folder, &format!("one_files/{tile}"), &format!("out_files/{tile}"), job);
    }
}

#[test]
fn another_jobs_work_is_neither_used_nor_lost_unasked() {
    let folder = Folder::new();
    let job = "render fern --method chaos --size 64 --samples 1e5 --backend cpu --checkpoint 0 -o out.png";
    kill_once_saved(&folder, job, "out.png.resume/checkpoint", 1);
    folder.fails("render dragon --size 32 -o out.png", 1, &["out.png.resume", "another job", "--restart"]);
    assert!(folder.path("out.png.resume/checkpoint").exists());
    folder.ok("render dragon --size 32 --restart -o out.png");
    folder.ok("render dragon --size 32 -o one.png");
    assert_same(&folder, "one.png", "out.png", "after --restart");
    assert_eq!(listing(&folder, ""), ["one.png", "out.png"]);

    std::fs::create_dir(folder.path("out.png.resume")).unwrap();
    folder.write("out.png.resume/letter.txt", "mine");
    folder.fails("render dragon --size 32 --restart -o out.png", 1, &["not its own"]);
    assert_eq!(listing(&folder, "out.png.resume"), ["letter.txt"]);
}

#[test]
fn a_second_run_is_refused_while_the_first_has_the_output() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("out.png.resume")).unwrap();
    // Longer than any job's own text, which must replace all of it.
    folder.write("out.png.resume/job", [b'x'; 20_000]);
    let job = "render fern --method chaos --size 64 --samples 1e5 --backend cpu --checkpoint 0 -o out.png";
    let first = std::fs::File::options().write(true).open(folder.path("out.png.resume/job")).unwrap();
    first.lock().unwrap();
    folder.fails(job, 1, &["another frond is writing"]);
    // A process that another test is starting may share the handle for a moment.
    #[cfg(unix)]
    first.unlock().unwrap();
    drop(first);
    kill_once_saved(&folder, job, "out.png.resume/checkpoint", 1);
    // The lock of a killed process may linger.
    let left = std::fs::File::open(folder.path("out.png.resume/job")).unwrap();
    left.lock().unwrap();
    serde_json::from_reader::<_, serde_json::Value>(left).unwrap();
}
