//! What goes wrong gets one clear message, and loses nothing.

use crate::support::{Folder, Run};

#[test]
fn bad_files_are_named_with_the_cause() {
    let folder = Folder::new();
    folder.fails("render missing.ifs", 1, &["cannot read missing.ifs"]);
    folder.fails("render frn", 1, &["did you mean `fern`?"]);
    folder.fails("render fern -o nowhere/a.png", 1, &["nowhere/a.png", "folder does not exist"]);
    let cases = [
        ("", "empty.ifs"),
        ("0.5 0 0 0.5 0 0\n0.5 0 0 O.5 1 0\n", "line 2"),
        ("[[map]]\nafine = [0.5, 0, 0, 0.5, 0, 0]\n", "did you mean `affine`?"),
        ("format = 2\n", "update frond"),
        ("2 0 0 2 0 0\n1.5 0 0 1.5 1 0\n", "no attractor"),
        ("\u{0}\u{1}\u{2}binary", "not text"),
    ];
    for (text, cause) in cases {
        folder.write("empty.ifs", text);
        let run = folder.fails("render empty.ifs -q -o a.png", 1, &["error: empty.ifs", cause]);
        assert_eq!(run.stderr.lines().count(), 1, "{}", run.stderr);
    }
    assert!(!folder.path("a.png").exists());
}

#[test]
fn wrong_usage_ends_with_status_2() {
    let folder = Folder::new();
    for (flags, word) in [
        ("--size 0x10", "1920x1080"),
        ("--size 999999", "size"),
        ("--span -1", "span"),
        ("--center 1", "comma"),
        ("--samples 0", "samples"),
        ("--palette embr", "ember"),
        ("-o a.xyz", ".png"),
        ("--background transparent -o a.jpg", "transparent"),
    ] {
        folder.fails(&format!("render fern {flags}"), 2, &[word]);
    }
}

#[test]
fn a_failure_leaves_the_older_file_whole() {
    let folder = Folder::new();
    folder.ok("render fern --size 16 -o a.png");
    let before = folder.read("a.png");
    folder.fails("render fern --method lookahead -o a.png", 1, &["map 1"]);
    folder.fails("render a.png --size 32 -o ./a.png", 2, &["--overwrite-input"]);
    folder.fails("render a.png --size 32", 2, &["--overwrite-input"]);
    assert!(folder.read("a.png") == before);
    assert_eq!(folder.path("").read_dir().unwrap().count(), 1);
}

#[test]
fn a_blank_or_starved_picture_is_never_silent() {
    let folder = Folder::new();
    for method in ["chaos", "stratified", "escape", "photocopy"] {
        let run = folder
            .ok(&format!("render fern --size 16 --center 90,90 --span 9 --method {method} -q -o a.png"));
        assert!(run.stderr.starts_with("warning: the picture is blank"), "{}", run.stderr);
    }
    let run = folder.ok("render sierpinski --size 64 --center 0,0 --span 0.05 --method chaos -o a.png");
    assert!(run.stderr.contains("use --method stratified"), "{}", run.stderr);
}

#[test]
fn with_no_adapter_auto_takes_the_cpu_and_gpu_fails() {
    let folder = Folder::new();
    let run = |backend: &str| -> Run {
        let mut command = folder.command(&format!("render fern --size 16 --backend {backend}"));
        command.env("WGPU_ADAPTER_NAME", "no such adapter").output().unwrap().into()
    };
    let (auto, gpu) = (run("auto"), run("gpu"));
    assert!(auto.status == Some(0) && auto.stderr.contains("since there is no graphics adapter"), "{auto:?}");
    assert!(gpu.status == Some(1) && gpu.stderr.contains("--backend cpu"), "{gpu:?}");
    assert!(folder.ok("devices").stdout.contains("buffers up to"));
}

#[cfg(target_os = "linux")]
#[test]
fn too_little_memory_is_an_error_and_no_abort() {
    let folder = Folder::new();
    let script = "ulimit -v 700000 && exec \"$0\" render fern --size 9000 --samples 0.01 --method chaos --backend cpu --threads 2 -o a.npy";
    let mut shell = std::process::Command::new("sh");
    let run: Run = shell
        .args(["-c", script, env!("CARGO_BIN_EXE_frond")])
        .current_dir(folder.path(""))
        .output()
        .unwrap()
        .into();
    assert!(run.status == Some(1) && run.stderr.contains("too little memory"), "{run:?}");
}
